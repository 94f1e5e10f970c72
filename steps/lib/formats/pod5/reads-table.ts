// The reads table of schemas v0 to v7, one batch in memory at a time.
import { DataType, Vector, type Data } from 'apache-arrow';
import { countLeading } from '../../bisect.ts';
import { checkRange, type ByteRange, type ByteSource } from '../../files/ranges.ts';
import { UUID_BYTES } from '../uuid.ts';
import type { ArrowFile, Columns } from './arrow-file.ts';
import { READ_DEFAULTS, type ReadFields } from './records.ts';

/** Before schema v3 these are fields of structs. */
const STRUCT_FIELDS = new Map<string, [column: string, field: string]>([
  ['channel', ['pore', 'channel']],
  ['well', ['pore', 'well']],
  ['pore_type', ['pore', 'pore_type']],
  ['calibration_offset', ['calibration', 'offset']],
  ['calibration_scale', ['calibration', 'scale']],
  ['end_reason', ['end_reason', 'name']],
  ['end_reason_forced', ['end_reason', 'forced']],
  ['run_info', ['run_info', 'acquisition_id']],
]);
const REQUIRED = ['signal', 'calibration_offset', 'calibration_scale', 'end_reason', 'run_info'];

type CellReader = (row: number) => unknown;

/** Arrow's own way to a value costs more than decoding a hundred samples. */
function holdsPlainNumbers({ type, values, nullCount }: Data): boolean {
  return nullCount === 0 && (DataType.isInt(type) || values instanceof Float32Array);
}

function cellReader(columns: Columns, name: string): CellReader | undefined {
  const [column, field] = STRUCT_FIELDS.get(name) ?? [name, name];
  const structs = columns.get(column);
  if (structs?.dictionary && DataType.isStruct(structs.dictionary.type)) {
    const values = structs.dictionary.getChild(field);
    return values ? (row) => values.get(structs.values[row]) : undefined;
  }
  // In v7 the 16-bit column is 0 for a channel that does not fit.
  const data = (name === 'channel' && columns.get('channel_32bit')) || columns.get(name);
  if (!data) return undefined;
  if (holdsPlainNumbers(data)) return (row) => data.values[row];
  const vector = new Vector([data]);
  if (!data.dictionary || data.nullCount > 0) return (row) => vector.get(row);
  // A few texts serve all rows, and are slow to decode.
  const decoded = new Map<unknown, unknown>();
  return (row) => {
    const key: unknown = data.values[row];
    if (!decoded.has(key)) decoded.set(key, vector.get(row));
    return decoded.get(key);
  };
}

export class ReadBatch {
  readonly #columns: Columns;
  readonly #firstRow: number;
  readonly #readers = new Map<string, CellReader | undefined>();
  readonly #ids: Uint8Array;
  readonly #signal: Data;

  constructor(columns: Columns, firstRow: number) {
    this.#columns = columns;
    this.#firstRow = firstRow;
    this.#ids = columns.get('read_id')!.values;
    this.#signal = columns.get('signal')!;
    const missing = REQUIRED.find((name) => !this.#reader(name));
    if (missing) throw new Error(`the reads table has no column ${missing}`);
  }

  id(row: number): Uint8Array {
    const start = (row - this.#firstRow) * UUID_BYTES;
    return this.#ids.subarray(start, start + UUID_BYTES);
  }

  /** Rows of the signal table, in the order of their samples. */
  signalRows(row: number): number[] {
    const { valueOffsets, children } = this.#signal;
    const end = valueOffsets[row - this.#firstRow + 1];
    const rows: number[] = [];
    for (let index = valueOffsets[row - this.#firstRow]; index < end; index++) {
      rows.push(Number(children[0]!.values[index]));
    }
    return rows;
  }

  /** Undefined before schema v2. */
  sampleCount(row: number): number | undefined {
    const count = this.#cell('num_samples', row);
    return count === undefined ? undefined : Number(count);
  }

  acquisitionId(row: number): string {
    return String(this.#cell('run_info', row));
  }

  field<Name extends keyof ReadFields>(name: Name, row: number): ReadFields[Name] {
    const cell = this.#cell(name, row) ?? READ_DEFAULTS[name];
    const value = typeof cell === 'bigint' ? Number(cell) : cell;
    if (typeof value === typeof READ_DEFAULTS[name]) return value as ReadFields[Name];
    throw new Error(`the column ${name} is of the wrong type`);
  }

  #reader(name: string): CellReader | undefined {
    const known = this.#readers.get(name);
    if (known || this.#readers.has(name)) return known;
    this.#readers.set(name, cellReader(this.#columns, name));
    return this.#readers.get(name);
  }

  #cell(name: string, row: number): unknown {
    return this.#reader(name)?.(row - this.#firstRow) ?? undefined;
  }
}

export function hasUuidColumn(table: ArrowFile): boolean {
  const type = table.field('read_id')?.type;
  return DataType.isFixedSizeBinary(type) && type.byteWidth === UUID_BYTES;
}

export class ReadsTable {
  readonly rowCount: number;
  readonly #file: ByteSource;
  readonly #table: ArrowFile;
  /** The first row of each batch, then the row count. Batches may differ in size. */
  readonly #starts = [0];
  #current: { start: number; end: number; batch: ReadBatch } | undefined;

  constructor(file: ByteSource, table: ArrowFile) {
    this.#file = file;
    this.#table = table;
    const signalType = table.field('signal')?.type;
    if (!hasUuidColumn(table) || String(signalType) !== 'List<Uint64>') {
      throw new Error('the reads table lacks its read_id or signal column');
    }
    file.expect?.(table.places().map(({ header }) => header));
    for (let index = 0; index < table.batchCount; index++) {
      this.#starts.push(this.#starts[index]! + table.rowCount(index));
    }
    this.rowCount = this.#starts.at(-1)!;
    checkRange('the read count', { offset: 0, length: this.rowCount * UUID_BYTES }, file.size);
  }

  /** Reads this one column, and no other, from disk. */
  readIds(): Uint8Array {
    const ids = new Uint8Array(this.rowCount * UUID_BYTES);
    const columns = Array.from({ length: this.#table.batchCount }, (_, index) =>
      this.#table.buffer(this.#table.batch(index), 'read_id', 1),
    );
    this.#file.expect?.(columns);
    for (const [index, { offset, length }] of columns.entries()) {
      const start = this.#starts[index]! * UUID_BYTES;
      const target = ids.subarray(start, this.#starts[index + 1]! * UUID_BYTES);
      if (length < target.length) throw new Error('a batch has too few read ids');
      this.#file.fill(target, offset);
    }
    return ids;
  }

  batchRanges(): ByteRange[] {
    return this.#table.places().map(({ body }) => body);
  }

  batchOf(row: number): ReadBatch {
    const current = this.#current;
    if (current && row >= current.start && row < current.end) return current.batch;
    const index = countLeading(this.#table.batchCount, (at) => this.#starts[at]! <= row) - 1;
    const [start = 0, end = 0] = this.#starts.slice(index, index + 2);
    this.#current = { start, end, batch: new ReadBatch(this.#table.columns(index), start) };
    return this.#current.batch;
  }
}
