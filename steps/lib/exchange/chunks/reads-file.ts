// Reads on disk: a chunk, the same chunk after a later stage, or the reads that split set aside.
import type { TailDesign } from '../../design/design.ts';
import type { RemotePod5 } from '../../formats/pod5/mapped.ts';
import { encodeStream, readStream, readStreamInfo, writeStream } from '../ipc/stream.ts';
import type { FittedStep, Route } from '../results/sample.ts';
import type { Library } from '../sheet.ts';
import { ALWAYS_HELD, filledTo, layoutOf, READ_LAYOUT } from './read-columns.ts';
import {
  ColumnBuilder,
  ColumnStore,
  sliceRows,
  toReads,
  type ReadColumns,
} from './read-columns.ts';
import type { Read } from './read.ts';

/** What gave the tails' coordinates; "foxtail" is the built-in finder. */
export type TailSource = 'dorado' | 'nanopolish' | 'tailfindr' | 'lachesis' | 'foxtail';

/** The published method treats these two differently from Dorado, in small ways. */
export function isLegacy(source: TailSource): boolean {
  return source === 'nanopolish' || source === 'tailfindr';
}

/** With this, a chunk fetches its own signal and no other byte of the file. */
export interface RemoteChunkFile extends RemotePod5 {
  /** Of the chunk's reads, by row. */
  layouts: Record<number, string>;
}

export interface ChunkInfo {
  sample: string;
  /** Such as chunk-00001. */
  name: string;
  library: Library;
  tailSource: TailSource;
  tailDesigns?: TailDesign[];
  /** The names of the files that `Read.signalFile` counts. */
  signalFiles: string[];
  /** For those of them that are read in place, by their number. Extract drops it. */
  remoteFiles?: Record<number, RemoteChunkFile>;
  /** Added by extract. */
  extracted?: {
    route: Route;
    /** Legacy reads whose file held no move table. */
    readsWithoutMoves: number;
    examples: RawExample[];
  };
}

/** The raw tail of a read that the report may draw, with any flanks. */
export interface RawExample {
  name: string;
  /** Where `samples` starts in the read's signal. */
  offset: number;
  samples: number[];
  /** On the pore route, in the units of `samples`. */
  path?: FittedStep[];
}

export const READS_KIND = 'reads';
const FORMAT = { kind: READS_KIND, columns: READ_LAYOUT, required: ALWAYS_HELD };

/** Writes the reads that `fill` adds, in batches. With no end in sight, it needs every column. */
export function writeReads<Result>(
  path: string,
  info: ChunkInfo | null,
  fill: (add: (read: Read) => void) => Result | Promise<Result>,
): Promise<Result> {
  return writeStream(path, FORMAT, info, async (write) => {
    const pending = new ColumnBuilder();
    const flush = (): void => write(filledTo(READ_LAYOUT, pending.take()));
    const result = await fill((read) => {
      if (pending.add(read)) flush();
    });
    flush();
    return result;
  });
}

export function writeColumns(path: string, info: ChunkInfo, batches: ReadColumns[]): Promise<void> {
  const columns = layoutOf(batches);
  return writeStream(path, { ...FORMAT, columns }, info, (write) => {
    for (const batch of batches) write(filledTo(columns, batch));
  });
}

/** The batches of the file at `path`, or of `blocks` if they are given. */
export function readColumns(path: string, blocks?: Uint8Array[]): Iterable<ReadColumns> {
  return readStream(path, FORMAT, blocks) as Iterable<ReadColumns>;
}

/** Where the signal of each read lies, without the cost of decoding its texts. */
export function readPlaces(path: string): Iterable<Pick<ReadColumns, 'signalFile' | 'signalRow'>> {
  const columns = { signalFile: 'number', signalRow: 'number' } as const;
  return readStream(path, { kind: READS_KIND, columns });
}

/** Few enough that reads which are made together die young. */
export const READS_AT_ONCE = 256;

export function* readBatches(path: string): Generator<Read[]> {
  for (const batch of readColumns(path)) {
    for (let row = 0; row < batch.name.length; row += READS_AT_ONCE) {
      yield toReads(sliceRows(batch, row, row + READS_AT_ONCE));
    }
  }
}

export function encodeColumns(batch: ReadColumns): Buffer {
  const pieces: Uint8Array[] = [];
  const format = { ...FORMAT, columns: layoutOf([batch]) };
  const { write, finish } = encodeStream(format, null, (bytes) => pieces.push(bytes));
  write(batch);
  finish();
  return Buffer.concat(pieces);
}

export interface Chunk {
  info: ChunkInfo;
  reads: Read[];
}

/** A chunk whose reads are made as they are asked for, so that they are never all held. */
export interface ChunkStream {
  info: ChunkInfo;
  batches: Iterable<Read[]>;
}

export function streamChunk(path: string): ChunkStream {
  return { info: readStreamInfo<ChunkInfo>(path, FORMAT), batches: readBatches(path) };
}

export function readChunk(path: string): Chunk {
  const { info, batches } = streamChunk(path);
  const reads: Read[] = [];
  // Joined by concat, so long an array would become a dictionary.
  for (const batch of batches) for (const read of batch) reads.push(read);
  return { info, reads };
}

export function writeChunk(path: string, { info, reads }: Chunk): Promise<void> {
  const store = new ColumnStore();
  store.add(reads);
  return writeColumns(path, info, store.batches());
}
