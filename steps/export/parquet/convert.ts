// One of foxtail's tables as a Parquet file, a row group at a time.
import { ByteWriter, ParquetWriter, schemaFromColumnData } from 'hyparquet-writer';
import { badFile } from '../../lib/errors.ts';
import { AtomicFile } from '../../lib/files/atomic.ts';
import { RERUN, scanTable, type Row } from '../../lib/formats/tables/scan.ts';
import { VERSION } from '../../lib/package.ts';
import { typeOfColumn, type ColumnType } from './types.ts';

const GROUP_ROWS = 32_768;
/** A sheet with many columns makes the merged table wide. */
const GROUP_CELLS = 1_500_000;
const DICTIONARY = 'RLE_DICTIONARY' as const;
const NEEDS_DECODING = /^'|[\x80-\xff]/;
/** These hardly repeat, while all other text is worth a dictionary. */
const READ_NAMES = ['readname', 'read_id', 'signal_read_id'];
/** These are never missing, so NA is a name. */
const NAME_COLUMNS = ['readname', 'read_id', 'sample_name'];

type Value = string | Buffer | number | boolean | null;

interface Column {
  name: string;
  type: ColumnType;
  data: Value[];
  read: (row: Row) => Value;
}

/** Most columns repeat the row above, and then the same string serves again. */
function textReader(at: number, name: string): Column['read'] {
  const missing = NAME_COLUMNS.includes(name) ? undefined : 'NA';
  let [stored, value]: [string | undefined, Value] = [undefined, null];
  return (row) => {
    const cell = row.raw(at);
    if (cell === stored) return value;
    stored = cell;
    value =
      cell === missing || cell === '' ? null : NEEDS_DECODING.test(cell) ? row.text(at) : cell;
    return value;
  };
}

function cellReader(path: string, at: number, name: string, type: ColumnType): Column['read'] {
  const refuse = (row: Row): never => {
    throw badFile(path, `"${row.text(at)}" cannot stand in the column ${name}`, RERUN);
  };
  if (type === 'STRING') {
    const textOf = textReader(at, name);
    if (!READ_NAMES.includes(name)) return textOf;
    // Buffers share a pool; the library's own encoding takes memory afresh for each name.
    return (row) => {
      const text = textOf(row);
      return typeof text === 'string' ? Buffer.from(text) : text;
    };
  }
  if (type === 'BOOLEAN') {
    const truths = new Map(Object.entries({ TRUE: true, FALSE: false, NA: null }));
    return (row) => (truths.has(row.raw(at)) ? (truths.get(row.raw(at)) as Value) : refuse(row));
  }
  return (row) => {
    const value = row.number(at);
    if (Number.isNaN(value)) return null;
    return type === 'DOUBLE' || value === (value | 0) ? value : refuse(row);
  };
}

/** The sheet's columns are text, and may repeat a name of ours. */
function columnsOf(path: string, names: string[]): Column[] {
  // Only the merged tables have them, and there they stand before `readname`.
  const firstOwn = names.includes('prediction_C') ? names.lastIndexOf('readname') : 0;
  return names.map((given, at) => {
    const type = at < firstOwn ? 'STRING' : typeOfColumn(given);
    const name = at < names.lastIndexOf(given) ? `${given}_in_sheet` : given;
    return { name, type, data: [], read: cellReader(path, at, name, type) };
  });
}

class ParquetFile {
  readonly #file: AtomicFile;
  readonly #bytes = new ByteWriter();
  readonly #writer: ParquetWriter;
  readonly #columns: Column[];
  readonly #groupRows: number;
  #rows = 0;

  constructor(file: AtomicFile, columns: Column[]) {
    this.#file = file;
    this.#columns = columns;
    this.#groupRows = Math.min(GROUP_ROWS, Math.ceil(GROUP_CELLS / columns.length));
    const columnData = columns.map(({ name, type }) => ({ name, type, data: [], nullable: true }));
    this.#writer = new ParquetWriter({
      writer: this.#bytes,
      schema: schemaFromColumnData({ columnData }),
      createdBy: `foxtail version ${VERSION}`,
    });
  }

  add(row: Row): void {
    for (const { data, read } of this.#columns) data.push(read(row));
    if (++this.#rows === this.#groupRows) this.#writeGroup();
  }

  commit(): void {
    if (this.#rows > 0) this.#writeGroup();
    void this.#writer.finish();
    this.#flush();
    this.#file.commit();
  }

  #writeGroup(): void {
    // The least and greatest text would be kept to the end, each with its block of the table.
    const columnData = this.#columns.map(({ name, type, data }) => ({
      name,
      data,
      statistics: type !== 'STRING',
      encoding: type === 'STRING' && !READ_NAMES.includes(name) ? DICTIONARY : undefined,
    }));
    void this.#writer.write({ columnData, rowGroupSize: this.#groupRows });
    for (const column of this.#columns) column.data = [];
    this.#rows = 0;
    this.#flush();
  }

  /** The writer counts the file's bytes apart from its place in the buffer. */
  #flush(): void {
    this.#file.write(new Uint8Array(this.#bytes.buffer, 0, this.#bytes.index));
    this.#bytes.index = 0;
  }
}

export async function convertTable(table: string, path: string): Promise<void> {
  const file = new AtomicFile(path);
  try {
    let parquet: ParquetFile | undefined;
    await scanTable(table, ({ names }) => {
      const opened = (parquet = new ParquetFile(file, columnsOf(table, names)));
      return (row) => opened.add(row);
    });
    parquet!.commit();
  } finally {
    file.discard();
  }
}
