// Reads on disk: a chunk, the same chunk after a later stage, or the reads that split set aside.
import {
  encodeStream,
  readStream,
  readStreamInfo,
  writeStream,
  type Batch,
  type Layout,
} from '../ipc/stream.ts';
import type { Route } from '../results/sample.ts';
import type { Library } from '../sheet/sample.ts';
import { newRead, type Read } from './read.ts';

/** What gave the tails' coordinates; "foxtail" is the built-in finder. */
export type TailSource = 'dorado' | 'nanopolish' | 'tailfindr' | 'lachesis' | 'foxtail';

/** The published method treats these two differently from Dorado, in small ways. */
export function isLegacy(source: TailSource): boolean {
  return source === 'nanopolish' || source === 'tailfindr';
}

export interface ChunkInfo {
  sample: string;
  /** Such as chunk-00001. */
  name: string;
  library: Library;
  tailSource: TailSource;
  /** The names of the files that `Read.signalFile` counts. */
  signalFiles: string[];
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
}

const FIELDS = Object.entries(newRead('')).map(([name, blank]) => ({
  name: name as keyof Read,
  isText: typeof blank === 'string',
}));
export const READS_KIND = 'reads';
const FORMAT = {
  kind: READS_KIND,
  columns: Object.fromEntries(
    FIELDS.map(({ name, isText }) => [name, isText ? 'text' : 'number']),
  ) as Layout,
};
const BATCH_ROWS = 4096;

type AnyField = Record<keyof Read, unknown>;

function toBatch(reads: readonly Read[]): Batch<Layout> {
  // Taking a read's values all at once is several times faster than looking each up by its key.
  if (reads[0] && Object.keys(reads[0]).some((name, field) => name !== FIELDS[field]?.name)) {
    throw new Error('A read was not made by newRead');
  }
  const rows = reads.map((read) => Object.values(read) as unknown[]);
  const columns = FIELDS.map(({ name, isText }, field) => {
    if (isText) return [name, rows.map((values) => values[field])];
    const column = new Float64Array(rows.length);
    for (let row = 0; row < rows.length; row++) column[row] = rows[row]![field] as number;
    return [name, column];
  });
  return Object.fromEntries(columns) as Batch<Layout>;
}

function fromBatch(batch: Batch<Layout>): Read[] {
  const reads = (batch.name as string[]).map((name) => newRead(name));
  const blank = newRead('');
  for (const { name } of FIELDS) {
    const column = batch[name]!;
    for (let row = 0; row < reads.length; row++) {
      // Most cells are blank, and a store by a varying key is the slow part.
      if (!Object.is(column[row], blank[name])) (reads[row] as AnyField)[name] = column[row];
    }
  }
  return reads;
}

/** Writes the reads that `fill` adds, in batches. */
export function writeReads<Result>(
  path: string,
  info: ChunkInfo | null,
  fill: (add: (read: Read) => void) => Result | Promise<Result>,
): Promise<Result> {
  return writeStream(path, FORMAT, info, async (write) => {
    const pending: Read[] = [];
    const result = await fill((read) => {
      if (pending.push(read) === BATCH_ROWS) write(toBatch(pending.splice(0)));
    });
    write(toBatch(pending));
    return result;
  });
}

export function* readReads(path: string, blocks?: Uint8Array[]): Generator<Read> {
  for (const batch of readStream(path, FORMAT, blocks)) yield* fromBatch(batch);
}

export function encodeReads(reads: readonly Read[]): Buffer {
  const pieces: Uint8Array[] = [];
  const { write, finish } = encodeStream(FORMAT, null, (bytes) => pieces.push(bytes));
  write(toBatch(reads));
  finish();
  return Buffer.concat(pieces);
}

export interface Chunk {
  info: ChunkInfo;
  reads: Read[];
}

export function readChunk(path: string): Chunk {
  return { info: readStreamInfo<ChunkInfo>(path, FORMAT), reads: [...readReads(path)] };
}

export function writeChunk(path: string, { info, reads }: Chunk): Promise<void> {
  return writeReads(path, info, (add) => reads.forEach(add));
}
