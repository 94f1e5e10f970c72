// The only stage that touches raw signal: cuts the candidate windows of one chunk.
import { setImmediate } from 'node:timers/promises';
import type { TailDesign } from '../lib/design/design.ts';
import { ColumnStore } from '../lib/exchange/chunks/read-columns.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import {
  isLegacy,
  streamChunk,
  writeColumns,
  type RawExample,
} from '../lib/exchange/chunks/reads-file.ts';
import type { ChunkInfo, ChunkStream } from '../lib/exchange/chunks/reads-file.ts';
import {
  WINDOWS_FORMAT,
  type Windows,
  type WindowsInfo,
} from '../lib/exchange/chunks/windows-file.ts';
import { badFile, InputError } from '../lib/errors.ts';
import { writeStream } from '../lib/exchange/ipc/stream.ts';
import { borrowing } from '../lib/kernels/borrow.ts';
import type { Route } from '../lib/exchange/results/sample.ts';
import { DamagedSignalError, READS_A_TURN, type SignalFile } from '../lib/formats/signal/source.ts';
import { readManifest } from '../lib/exchange/model-manifest.ts';
import { PoreCaller } from '../lib/pore/caller.ts';
import { poreOf } from '../lib/pore/parameters.ts';
import { ExampleSample } from '../lib/tail/examples.ts';
import { FLANK_LENGTH } from '../lib/tail/sliding.ts';
import { detectorWindows, slidingWindows, type Window } from './candidates.ts';
import { applyDesign } from './design.ts';
import { measureTail } from './measure-tail.ts';
import { portionsOf } from './portions.ts';
import { callWithPore, noteOverrun, poreExample, signalOf, toNumbers } from './pore.ts';
import { WindowBatches } from './window-batches.ts';

export interface ExtractOptions {
  chunk: string;
  signal: string[];
  route: Route;
  /** Without it, the pore route has its default parameters. */
  modelDir?: string;
  basecallGroup: string;
  tails: string;
  windows: string;
}

interface Extraction extends Pick<ExtractOptions, 'chunk' | 'route' | 'basecallGroup'> {
  info: ChunkInfo;
  designs: TailDesign[];
  done?: Pick<Set<Read>, 'has'>;
  windows: WindowBatches;
  examples: ExampleSample<RawExample>;
  readsWithoutMoves: number;
  caller: PoreCaller;
}

function checkRow(read: Read, file: SignalFile): void {
  const id = (read.parentId || read.name).toLowerCase();
  if (read.signalRow < file.readCount && file.readId(read.signalRow) === id) return;
  const remedy = "Give the chunk's files in order. If the file has changed, start the run again.";
  throw badFile(file.path, `read ${id} is no longer where the index found it`, remedy);
}

function cutWindows(read: Read, file: SignalFile, extraction: Extraction): Window[] {
  const { info, route, basecallGroup } = extraction;
  if (info.tailSource === 'foxtail') measureTail(read, file, basecallGroup);
  if (read.tailType === 'unidentified') read.reason = 'not_oriented';
  if (read.reason) return [];

  const row = read.signalRow;
  const { caller, designs } = extraction;
  const pore = poreOf(file.describe(row).run, read.tailType);
  const signal = applyDesign(read, signalOf(read, file), { designs, caller, pore });
  if (route === 'pore') {
    const fit = callWithPore(caller, read, signal, pore);
    if (fit && read.candidates) {
      extraction.examples.offer(read.name, () => poreExample(read.name, signal, fit));
    }
    return [];
  }
  noteOverrun(read, signal, caller.model(pore));

  const flank = route === 'sliding' ? FLANK_LENGTH : 0;
  const offset = Math.max(0, read.tailStart - flank);
  const end = flank ? Math.min(file.describe(row).sampleCount, read.tailEnd + flank) : read.tailEnd;
  const samples = signal.read(offset, end);

  const legacy = isLegacy(info.tailSource) ? { moves: file.moves(row, basecallGroup) } : undefined;
  if (legacy && !legacy.moves) extraction.readsWithoutMoves++;
  const windows =
    route === 'sliding'
      ? slidingWindows(samples, offset, read)
      : detectorWindows(samples, read, legacy);

  if (windows.length > 0) {
    extraction.examples.offer(read.name, () => ({
      name: read.name,
      offset,
      samples: toNumbers(samples),
    }));
  } else if (route === 'sliding') {
    // Not one window fits, so nothing was looked at and the read is not blank.
    read.reason = 'bad_coordinates';
  }
  return windows;
}

function windowsOf(read: Read, file: SignalFile, extraction: Extraction): Window[] {
  checkRow(read, file);
  try {
    return cutWindows(read, file, extraction);
  } catch (error) {
    if (!(error instanceof DamagedSignalError)) throw error;
    read.reason = 'damaged_signal';
    return [];
  }
}

function extractRead(read: Read, file: SignalFile, extraction: Extraction): void {
  const windows = windowsOf(read, file, extraction);
  read.windowCount = windows.length;
  read.head = read.rear = '';
  const tailType = extraction.route === 'sliding' ? read.tailType : '';
  for (const window of windows) extraction.windows.add(window, tailType);
}

function extractSome(reads: Read[], file: SignalFile, extraction: Extraction): void {
  const { info, chunk, done } = extraction;
  for (const read of reads) {
    if (info.library === 'cdna' && !read.tailType) {
      throw badFile(chunk, 'this cDNA chunk is not oriented', 'Run the orient stage on it first.');
    }
    if (!done?.has(read)) borrowing(extractRead, read, file, extraction);
  }
}

/** What is found goes to these two, in order and a batch at a time. */
export interface Outlets {
  reads(reads: Read[]): void;
  windows(windows: Windows): void | Promise<void>;
}

/** Reads that are among `done` only pass through. */
export async function extractReads(
  stream: ChunkStream,
  options: Omit<ExtractOptions, 'tails' | 'windows'>,
  outlets: Outlets,
  done?: Pick<Set<Read>, 'has'>,
): Promise<NonNullable<ChunkInfo['extracted']>> {
  const { info } = stream;
  const { chunk, signal, route, basecallGroup, modelDir } = options;
  if (signal.length !== info.signalFiles.length) {
    throw new InputError(`${chunk} needs these files as --signal: ${info.signalFiles.join(', ')}.`);
  }
  const examples = new ExampleSample<RawExample>();
  const windows = new WindowBatches();
  const extraction: Extraction = {
    chunk,
    route,
    basecallGroup,
    info,
    designs: info.tailDesigns ?? [],
    caller: new PoreCaller(modelDir ? readManifest(modelDir).pore : undefined),
    done,
    examples,
    windows,
    readsWithoutMoves: 0,
  };
  for await (const { file, reads } of portionsOf(stream, signal)) {
    for (let first = 0; first < reads.length; first += READS_A_TURN) {
      await setImmediate();
      extractSome(reads.slice(first, first + READS_A_TURN), file, extraction);
      for (const full of windows.takeFull()) await outlets.windows(full);
    }
    outlets.reads(reads);
  }
  await outlets.windows(windows.takeRest());
  return { route, readsWithoutMoves: extraction.readsWithoutMoves, examples: examples.values() };
}

/** Where remote signal lies is of no use to the later stages. */
export function writeTails(
  path: string,
  info: ChunkInfo,
  extracted: ChunkInfo['extracted'],
  tails: ColumnStore,
): Promise<void> {
  return writeColumns(path, { ...info, remoteFiles: undefined, extracted }, tails.batches());
}

export async function extractChunk(options: ExtractOptions): Promise<void> {
  const stream = streamChunk(options.chunk);
  const { info } = stream;
  const windowsInfo: WindowsInfo = { sample: info.sample, name: info.name };
  const tails = new ColumnStore();
  const extracted = await writeStream(options.windows, WINDOWS_FORMAT, windowsInfo, (write) =>
    extractReads(stream, options, { reads: (reads) => tails.add(reads), windows: write }),
  );
  await writeTails(options.tails, info, extracted, tails);
}
