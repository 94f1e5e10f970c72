// One streaming pass over a sample's reads: into chunks, or aside with the reason.
import { mkdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Read } from '../lib/exchange/chunks/read.ts';
import { writeColumns, writeReads, type ChunkInfo } from '../lib/exchange/chunks/reads-file.ts';
import {
  ASIDE_FILE,
  chunkFile,
  SPLIT_SUMMARY_FILE,
  type PlannedChunk,
  type SplitSummary,
} from '../lib/exchange/chunks/split-summary.ts';
import { InputError } from '../lib/errors.ts';
import { writeJson } from '../lib/files/json.ts';
import { log } from '../lib/log.ts';
import type { splitOptions } from '../lib/options/calling.ts';
import type { OptionValues } from '../lib/options/declare.ts';
import type { ReadRequest } from '../lib/inputs/reads/source.ts';
import { Census, CoordinateCheck } from './census.ts';
import { groupIntoChunks, type ReadGroup } from './chunking.ts';
import { readDecisions } from './decisions.ts';
import { openInputs, signalOnlyInput, type Input } from './inputs.ts';
import { profileSample } from './profile.ts';
import { makeRouter } from './router.ts';
import { SignalCatalogue } from './signal-catalogue.ts';
import { ReadSorter } from './sorter.ts';
import { inputWarnings } from './warnings.ts';

export interface SplitOptions extends OptionValues<typeof splitOptions> {
  sample: string;
  /** A file or folder for each run. */
  reads: string[];
  barcodes: string[];
  index: string[];
  outdir: string;
}

function checkOptions({ reads, findTails, excludeRejected, decisions }: SplitOptions): void {
  if (reads.length === 0 && !findTails) {
    throw new InputError('Give --reads, or --find-tails to work from the signal alone.');
  }
  if (excludeRejected && !decisions) throw new InputError('--exclude-rejected needs --decisions.');
}

/** Hands every read of every file to `use`, and gives the warnings about tail coordinates. */
async function readAll(
  inputs: Input[],
  request: ReadRequest,
  census: Census,
  use: (read: Read) => void,
): Promise<string[]> {
  const checks = new Map<string, CoordinateCheck>();
  for (const input of inputs) {
    const check = new CoordinateCheck();
    if (input.tailSource === 'dorado' && !request.findTails) checks.set(input.path, check);
    for await (const reads of input.reads({ ...request, barcode: input.barcode }, census)) {
      for (const read of reads) {
        check.add(read);
        use(read);
      }
      if (check.isHopeless) CoordinateCheck.verdict(checks);
    }
  }
  return CoordinateCheck.verdict(checks);
}

async function writeChunks(
  groups: Iterable<ReadGroup>,
  shared: Omit<ChunkInfo, 'name' | 'signalFiles'>,
  outdir: string,
): Promise<PlannedChunk[]> {
  const chunks: PlannedChunk[] = [];
  for (const { batches, readCount, files } of groups) {
    const name = `chunk-${String(chunks.length + 1).padStart(5, '0')}`;
    const signal = files.map(({ origin }) => origin);
    const info = { ...shared, name, signalFiles: signal.map((origin) => basename(origin)) };
    await writeColumns(join(outdir, chunkFile(name)), info, batches);
    chunks.push({ name, reads: readCount, signal });
  }
  return chunks;
}

export async function splitSample(options: SplitOptions): Promise<SplitSummary> {
  const { sample, outdir, findTails } = options;
  checkOptions(options);
  const catalogue = new SignalCatalogue(options.index);
  const { inputs, skippedFiles } = await openInputs(options);
  if (options.reads.length === 0) inputs.push(signalOnlyInput(catalogue));
  const { warnings, ...profile } = profileSample(inputs, catalogue, options);
  const { library, tailSource, aligned } = profile;

  const census = new Census();
  const decisionOf = options.decisions ? await readDecisions(options.decisions) : undefined;
  const route = makeRouter(
    catalogue,
    { ...options, library, tailSource, aligned },
    census,
    decisionOf,
  );
  mkdirSync(outdir, { recursive: true });
  const sorter = new ReadSorter(outdir);
  let chunks: PlannedChunk[];
  try {
    const coordinateWarnings = await writeReads(join(outdir, ASIDE_FILE), null, (setAside) =>
      readAll(inputs, { library, findTails }, census, (read) => {
        if (!route(read)) return;
        if (read.reason) setAside(read);
        else sorter.add(read);
      }),
    );
    warnings.push(...coordinateWarnings);
    const signalFiles = catalogue.files.map(({ origin }) => origin);
    census.check(sample, options.reads, signalFiles);
    const groups = groupIntoChunks(sorter.sorted(), catalogue.files, options.partSize);
    chunks = await writeChunks(groups, { sample, library, tailSource }, outdir);
  } finally {
    sorter.close();
  }

  const { dorado: doradoVersions } = profile.chemistry;
  warnings.push(
    ...[...skippedFiles, ...catalogue.skippedFiles].map((fault) => `Skipped ${fault}`),
    ...inputWarnings({ census, catalogue, library, doradoVersions, hasDecisions: !!decisionOf }),
  );
  for (const warning of warnings) log.warn(`${sample}: ${warning}`);

  const summary: SplitSummary = {
    formatVersion: 1,
    sample,
    ...profile,
    reads: census.reads,
    splitReads: census.splitReads,
    skippedRecords: Object.fromEntries(census.skipped),
    warnings,
    chunks,
  };
  writeJson(join(outdir, SPLIT_SUMMARY_FILE), summary);
  return summary;
}
