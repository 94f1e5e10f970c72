// The files that stages hand each other: Arrow IPC streams, written and read a batch at a time.
import {
  AsyncByteQueue,
  Field,
  RecordBatch,
  RecordBatchReader,
  RecordBatchStreamWriter,
  Schema,
  Struct,
  makeData,
} from 'apache-arrow';
import { closeSync, openSync, readSync } from 'node:fs';
import { badFile, explainOpenFailure, InputError } from '../../errors.ts';
import { AtomicFile } from '../../files/atomic.ts';
import { arrowType, decodeColumn, encodeColumn, type Column, type ColumnType } from './columns.ts';

const FORMAT_VERSION = '1';
const KEYS = { kind: 'foxtail:kind', version: 'foxtail:format_version', info: 'foxtail:info' };
const READ_BYTES = 1024 * 1024;

export type Layout = Record<string, ColumnType>;
export type Batch<Columns extends Layout> = { [Name in keyof Columns]: Column<Columns[Name]> };

export interface StreamFormat<Columns extends Layout> {
  /** What the file holds, such as "windows". */
  kind: string;
  columns: Columns;
  /** Those that a file must have, if it may lack the others. */
  required?: readonly string[];
}

/** Hands each piece straight on, where Arrow's own queue would keep them all. */
class Sink extends AsyncByteQueue {
  readonly #accept: (bytes: Uint8Array) => void;

  constructor(accept: (bytes: Uint8Array) => void) {
    super();
    this.#accept = accept;
  }

  override write(bytes: Uint8Array): void {
    this.#accept(bytes);
  }
}

/** `info` is any JSON value that describes the whole stream. */
export function encodeStream<Columns extends Layout>(
  { kind, columns }: StreamFormat<Columns>,
  info: unknown,
  accept: (bytes: Uint8Array) => void,
): { write: (batch: Batch<Columns>) => void; finish: () => void } {
  const types = Object.entries(columns);
  const fields = types.map(([name, type]) => new Field(name, arrowType(type)));
  const metadata = new Map([
    [KEYS.kind, kind],
    [KEYS.version, FORMAT_VERSION],
    [KEYS.info, JSON.stringify(info)],
  ]);
  const schema = new Schema(fields, metadata);
  const writer = new RecordBatchStreamWriter().reset(new Sink(accept), schema);
  return {
    write(batch) {
      const children = types.map(([name, type]) => encodeColumn(type, batch[name]!));
      const { length } = children[0]!;
      const rows = makeData({ type: new Struct(fields), length, children });
      if (length > 0) writer.write(new RecordBatch(schema, rows));
    },
    finish: () => void writer.finish(),
  };
}

/** Writes the batches that `fill` gives; the file appears only if it succeeds. */
export async function writeStream<Columns extends Layout, Result>(
  path: string,
  format: StreamFormat<Columns>,
  info: unknown,
  fill: (write: (batch: Batch<Columns>) => void) => Result | Promise<Result>,
): Promise<Result> {
  const file = new AtomicFile(path);
  try {
    const { write, finish } = encodeStream(format, info, (bytes) => file.write(bytes));
    const result = await fill(write);
    finish();
    file.commit();
    return result;
  } finally {
    file.discard();
  }
}

function* readBlocks(path: string): Generator<Uint8Array> {
  let descriptor: number;
  try {
    descriptor = openSync(path, 'r');
  } catch (error) {
    throw explainOpenFailure(path, error);
  }
  try {
    for (;;) {
      const block = Buffer.allocUnsafeSlow(READ_BYTES);
      const filled = readSync(descriptor, block);
      if (filled === 0) return;
      yield block.subarray(0, filled);
    }
  } finally {
    closeSync(descriptor);
  }
}

function notOurs(path: string, kind: string): InputError {
  const cause = `this is not a whole ${kind} file of format version ${FORMAT_VERSION}`;
  return badFile(path, cause, 'Run the earlier stages again with this version of foxtail.');
}

function openReader(path: string, kind: string, blocks: Iterable<Uint8Array>): RecordBatchReader {
  try {
    const reader = RecordBatchReader.from(blocks).open();
    const { metadata } = reader.schema;
    if (metadata.get(KEYS.kind) === kind && metadata.get(KEYS.version) === FORMAT_VERSION) {
      return reader;
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
  }
  throw notOurs(path, kind);
}

/** The `info` that the stream was written with; its type is trusted, not checked. */
export function readStreamInfo<Info>(path: string, { kind }: { kind: string }): Info {
  const blocks = readBlocks(path);
  try {
    return JSON.parse(openReader(path, kind, blocks).schema.metadata.get(KEYS.info)!) as Info;
  } finally {
    blocks.return(undefined);
  }
}

/** The batches of the file at `path`, or of `blocks` if they are given. */
export function* readStream<Columns extends Layout>(
  path: string,
  { kind, columns, required }: StreamFormat<Columns>,
  blocks: Iterable<Uint8Array> = readBlocks(path),
): Generator<Batch<Columns>> {
  const reader = openReader(path, kind, blocks);
  const names = reader.schema.fields.map((field) => field.name);
  const wanted = Object.entries(columns).filter(
    ([name]) => names.includes(name) || (required?.includes(name) ?? true),
  );
  try {
    for (const { data } of reader) {
      if (data.length === 0) continue;
      const decoded = wanted.map(([name, type]) => [
        name,
        decodeColumn(type, data.children[names.indexOf(name)]!),
      ]);
      yield Object.fromEntries(decoded) as Batch<Columns>;
    }
  } catch {
    throw notOurs(path, kind);
  }
}
