// Streams rows into an Arrow IPC file, a batch at a time.
import {
  DataType,
  makeData,
  RecordBatch,
  RecordBatchFileWriter,
  Schema,
  Struct,
  util,
  Vector,
  type Data,
  type Dictionary,
  type Field,
} from 'apache-arrow';
import { Message } from 'apache-arrow/ipc/metadata/message';

export type ByteSink = (bytes: Uint8Array) => void;
export type ArrowRow = Record<string, unknown>;

/** apache-arrow's own writer queues its output for an asynchronous reader. */
class DirectWriter extends RecordBatchFileWriter {
  readonly #sink: ByteSink;

  constructor(sink: ByteSink) {
    super();
    this.#sink = sink;
  }

  protected override _write(chunk: unknown): this {
    const bytes = util.toUint8Array(chunk as Uint8Array);
    this.#sink(bytes);
    this._position += bytes.length;
    return this;
  }

  /** The format wants the schema at the start too, and the library leaves it out. */
  protected override _writeSchema(schema: Schema): this {
    return super._writeSchema(schema)._writeMessage(Message.from(schema));
  }
}

function offsetsOf(cells: { length: number }[]): Int32Array {
  const offsets = new Int32Array(cells.length + 1);
  cells.forEach((cell, row) => (offsets[row + 1] = offsets[row]! + cell.length));
  return offsets;
}

/** Arrow's builders do this too, several times slower. */
function makeColumn(type: DataType, cells: unknown[]): Data {
  const { length } = cells;
  if (DataType.isBool(type)) return makeData({ type, length, data: util.packBools(cells) });
  if (DataType.isFixedSizeBinary(type)) {
    return makeData({ type, length, data: Buffer.concat(cells as Uint8Array[]) });
  }
  if (DataType.isUtf8(type)) {
    const texts = (cells as string[]).map((text) => Buffer.from(text));
    return makeData({ type, length, valueOffsets: offsetsOf(texts), data: Buffer.concat(texts) });
  }
  if (DataType.isLargeBinary(type)) {
    const parts = cells as Uint8Array[];
    const valueOffsets = BigInt64Array.from(offsetsOf(parts), BigInt);
    return makeData({ type, length, valueOffsets, data: Buffer.concat(parts) });
  }
  if (DataType.isList(type) || DataType.isMap(type)) {
    const lists = (cells as Iterable<unknown>[]).map((cell) => [...cell]);
    const child = makeColumn(type.children[0]!.type, lists.flat());
    return makeData({ type, length, valueOffsets: offsetsOf(lists), child } as never);
  }
  if (DataType.isStruct(type)) {
    const column = (index: number): unknown[] => cells.map((cell) => (cell as unknown[])[index]);
    const children = type.children.map((field, index) => makeColumn(field.type, column(index)));
    return makeData({ type, length, children });
  }
  const isWide = type.ArrayType === BigUint64Array || type.ArrayType === BigInt64Array;
  const data = type.ArrayType.from(isWide ? (cells as number[]).map(BigInt) : cells);
  return makeData({ type, length, data } as never);
}

/** A text column whose new values go out as delta dictionaries. */
class GrowingDictionary {
  readonly #keys = new Map<string, number>();
  readonly #parts: Data[] = [];

  column(type: Dictionary, cells: string[]): Data {
    const fresh = [...new Set(cells)].filter((text) => !this.#keys.has(text));
    for (const text of fresh) this.#keys.set(text, this.#keys.size);
    if (this.#keys.size > 2 ** 15) throw new Error('A POD5 column holds at most 32,768 labels');
    if (fresh.length > 0) this.#parts.push(makeColumn(type.dictionary, fresh));
    const data = Int16Array.from(cells, (text) => this.#keys.get(text)!);
    return makeData({ type, length: cells.length, data, dictionary: new Vector([...this.#parts]) });
  }
}

export class ArrowTableWriter {
  rowCount = 0;
  readonly #schema: Schema;
  readonly #batchRows: number;
  readonly #writer: DirectWriter;
  readonly #dictionaries: GrowingDictionary[];
  #pending: ArrowRow[] = [];

  constructor(fields: Field[], metadata: Map<string, string>, batchRows: number, sink: ByteSink) {
    this.#schema = new Schema(fields, metadata);
    this.#batchRows = batchRows;
    this.#dictionaries = fields.map(() => new GrowingDictionary());
    this.#writer = new DirectWriter(sink).reset(undefined, this.#schema);
  }

  /** Gives the row's number. */
  add(row: ArrowRow): number {
    if (this.#pending.push(row) === this.#batchRows) this.#flush();
    return this.rowCount++;
  }

  finish(): void {
    if (this.#pending.length > 0) this.#flush();
    this.#writer.finish();
  }

  #flush(): void {
    const { fields } = this.#schema;
    const children = fields.map(({ name, type }, index) => {
      const cells = this.#pending.map((row) => row[name]);
      if (!DataType.isDictionary(type)) return makeColumn(type, cells);
      return this.#dictionaries[index]!.column(type, cells as string[]);
    });
    const data = makeData({ type: new Struct(fields), length: this.#pending.length, children });
    this.#writer.write(new RecordBatch(this.#schema, data));
    this.#pending = [];
  }
}
