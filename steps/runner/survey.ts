// Opens every input file before any heavy work, so that all the bad ones are named at once.
import { join } from 'node:path';
import { INDEX_FORMAT, type SignalIndexInfo } from '../lib/exchange/chunks/signal-index.ts';
import { badFile } from '../lib/errors.ts';
import { refuseBadFiles, tryEach } from '../lib/files/bad-files.ts';
import { findFiles, findOtherFiles } from '../lib/files/find.ts';
import { readStreamInfo } from '../lib/exchange/ipc/stream.ts';
import { findReadFiles, findUnreadFiles } from '../lib/inputs/reads/folder.ts';
import { openReadSource } from '../lib/inputs/reads/open.ts';
import { sortUnread } from '../lib/inputs/unread-files.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { SIGNAL_FILE_PATTERN } from '../lib/formats/signal/open.ts';
import { shareOut } from '../lib/remote/sharing.ts';
import type { StoredFile } from '../lib/remote/stores/store.ts';
import type { RunContext } from './context.ts';
import type { PreparedModel } from './models.ts';
import type { RemoteSignal } from './remote.ts';
import { fingerprint } from './workspace.ts';

const FILES_PER_INDEX = 50;
/** A few local files are shared out too, so that every thread has some. */
const INDEXES_WANTED = 8;

export interface SurveyedSample {
  sample: Sample;
  readFiles: string[];
  /** What the index stage wrote. */
  indexes: string[];
  /** What else the folders of signal hold. */
  otherFiles: string[];
  /** The files, beside reads or signal, that split will warn of. */
  suspectFiles: string[];
  faults: string[];
  /** If the library is known before split. */
  model?: PreparedModel;
}

function findSignalFiles(paths: string[]): string[] {
  const empty = paths.find((path) => findFiles([path], SIGNAL_FILE_PATTERN).length === 0);
  if (empty) throw badFile(empty, 'this folder holds no .pod5 or .fast5 file', 'Check the path.');
  return findFiles(paths, SIGNAL_FILE_PATTERN);
}

/** `states` change when the files do. */
async function indexFiles(
  signal: string[],
  states: unknown[],
  { pool, workspace }: RunContext,
): Promise<string> {
  const indexIn = (folder: string): string => join(folder, 'index.arrow');
  // The faults are kept in the index, to be reported together with those of the other files.
  const { folder } = await workspace.step('index', states, (folder) =>
    pool.run('index', { signal, origins: [], output: indexIn(folder), skipBadFiles: true }),
  );
  return indexIn(folder);
}

function inBatches<Item>(items: Item[], batches = 1): Item[][] {
  const size = Math.min(FILES_PER_INDEX, Math.ceil(items.length / batches) || 1);
  return Array.from({ length: Math.ceil(items.length / size) }, (_, batch) =>
    items.slice(batch * size, (batch + 1) * size),
  );
}

async function surveySample(
  sample: Sample,
  remote: RemoteSignal,
  remoteGroups: StoredFile[][],
  context: RunContext,
): Promise<SurveyedSample> {
  const readFiles: string[] = [];
  const suspectFiles: string[] = [];
  for (const reads of sample.runs.flatMap((run) => run.reads ?? [])) {
    const files = await findReadFiles(reads);
    readFiles.push(...files);
    suspectFiles.push(...(await findUnreadFiles(reads, files)).suspect);
  }
  const signalPaths = [...new Set(sample.runs.flatMap(({ signal }) => signal || []))];
  const { results: libraries, faults } = await tryEach(
    readFiles,
    async (path) => (await openReadSource(path)).library,
  );
  // Where the library is known already, a bad model is found now too.
  const library = sample.library ?? libraries.find(Boolean);
  const model =
    library && signalPaths.length > 0 ? await context.models.forLibrary(library) : undefined;

  const signalFiles = findSignalFiles(signalPaths.filter((path) => !remote.has(path)));
  const otherFiles = signalPaths.flatMap(
    (path) =>
      remote.get(path)?.others ?? findOtherFiles(path, findFiles([path], SIGNAL_FILE_PATTERN)),
  );
  suspectFiles.push(...sortUnread('signal', otherFiles).suspect);
  const indexes = await Promise.all([
    ...inBatches(signalFiles, INDEXES_WANTED).map((paths) =>
      indexFiles(paths, paths.map(fingerprint), context),
    ),
    ...remoteGroups
      .flatMap((group) => inBatches(group))
      .map((stored) =>
        indexFiles(
          stored.map(({ location }) => location),
          stored,
          context,
        ),
      ),
  ]);
  const infos = indexes.map((path) => readStreamInfo<SignalIndexInfo>(path, INDEX_FORMAT));
  faults.push(...infos.flatMap(({ skipped }) => skipped));
  return { sample, readFiles, indexes, otherFiles, suspectFiles, faults, model };
}

export async function surveySamples(
  samples: Sample[],
  remote: RemoteSignal,
  context: RunContext,
): Promise<Map<Sample, SurveyedSample>> {
  const groups = shareOut(
    samples.map(({ runs }) => runs.flatMap(({ signal }) => remote.get(signal)?.files ?? [])),
  );
  const surveyed = await Promise.all(
    samples.map((sample, index) => surveySample(sample, remote, groups[index]!, context)),
  );
  const faults = new Set(surveyed.flatMap((one) => one.faults));
  refuseBadFiles([...faults], context.options.skipBadFiles);
  return new Map(surveyed.map((one) => [one.sample, one]));
}
