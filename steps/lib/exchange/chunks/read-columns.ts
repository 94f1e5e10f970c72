// Many reads as one array a field: the form in which they are stored, and cheapest to hold and sort.
// Most fields serve one kind of run alone, so a field that is blank in every read has no array.
import type { Batch, Layout } from '../ipc/stream.ts';
import { newRead, type Read } from './read.ts';

type EveryColumn = { [Name in keyof Read]: Read[Name] extends string ? string[] : Float64Array };
export const ALWAYS_HELD = ['name', 'signalFile', 'signalRow'] as const;
export type ReadColumns = Partial<EveryColumn> & Pick<EveryColumn, (typeof ALWAYS_HELD)[number]>;
type Column = string[] | Float64Array;

interface Field {
  name: keyof Read;
  blank: string | number;
}

const FIELDS = Object.entries(newRead('')).map(([name, blank]) => ({ name, blank }) as Field);

const layoutOfFields = (fields: Field[]): Layout =>
  Object.fromEntries(
    fields.map(({ name, blank }) => [name, typeof blank === 'string' ? 'text' : 'number']),
  );

export const READ_LAYOUT = layoutOfFields(FIELDS);

/** The columns that any of these batches has. */
export function layoutOf(batches: ReadColumns[]): Layout {
  const all = [toColumns([]), ...batches];
  return layoutOfFields(FIELDS.filter(({ name }) => all.some((batch) => batch[name])));
}

export const BATCH_ROWS = 4096;

function blankColumn({ blank }: Field, length: number): Column {
  return typeof blank === 'string'
    ? new Array<string>(length).fill(blank)
    : new Float64Array(length).fill(blank);
}

function columnsOf(make: (field: Field, index: number) => Column | undefined): ReadColumns {
  const entries = FIELDS.map((field, index) => [field.name, make(field, index)]);
  return Object.fromEntries(entries) as ReadColumns;
}

/** With a blank column for each of `layout` that the batch lacks. */
export function filledTo(layout: Layout, batch: ReadColumns): Batch<Layout> {
  return columnsOf((field) =>
    layout[field.name] ? (batch[field.name] ?? blankColumn(field, batch.name.length)) : undefined,
  );
}

type OpenColumns = (Column | undefined)[];

function storeOf({ name, blank }: Field, index: number): string {
  const isFilled = Number.isNaN(blank) ? 'value === value' : `value !== ${JSON.stringify(blank)}`;
  return `value = read.${name}; if (${isFilled}) (columns[${index}] ?? open(${index}))[row] = value;`;
}

// A line for each field of `newRead` is several times as fast as a loop over them, as V8 then knows
// each one's place and type. No input goes into the text.
const writeRow = new Function(
  'read, row, columns, open',
  ['let value;', ...FIELDS.map(storeOf)].join('\n'),
) as (read: Read, row: number, columns: OpenColumns, open: (index: number) => Column) => void;

/** Takes each read apart as it comes, so that the read itself dies young. */
export class ColumnBuilder {
  length = 0;
  readonly #capacity: number;
  /** In the order of the fields. Each is made when a read first fills its field. */
  readonly #columns: OpenColumns = FIELDS.map(() => undefined);
  readonly #open = (index: number): Column =>
    (this.#columns[index] = blankColumn(FIELDS[index]!, this.#capacity));

  constructor(capacity = BATCH_ROWS) {
    this.#capacity = capacity;
  }

  /** True if the batch is now full, and must be taken. */
  add(read: Read): boolean {
    writeRow(read, this.length, this.#columns, this.#open);
    return ++this.length === this.#capacity;
  }

  /** Gives the reads so far, and starts again. */
  take(): ReadColumns {
    const { length } = this;
    const batch = columnsOf((field, index) => {
      const column = this.#columns[index];
      if (column) return length < column.length ? column.slice(0, length) : column;
      const isHeld = ALWAYS_HELD.some((name) => name === field.name);
      return isHeld ? blankColumn(field, length) : undefined;
    });
    this.length = 0;
    this.#columns.fill(undefined);
    return batch;
  }
}

/** Holds any number of reads, as batches of columns. */
export class ColumnStore {
  readonly #builder = new ColumnBuilder();
  readonly #batches: ReadColumns[] = [];

  add(reads: readonly Read[]): void {
    for (const read of reads) if (this.#builder.add(read)) this.#batches.push(this.#builder.take());
  }

  batches(): ReadColumns[] {
    return [...this.#batches, this.#builder.take()];
  }
}

export function toColumns(reads: readonly Read[]): ReadColumns {
  const builder = new ColumnBuilder(reads.length);
  for (const read of reads) builder.add(read);
  return builder.take();
}

function loadOf({ name, blank }: Field, index: number): string {
  // As a 32-bit integer, a whole number is stored in place and needs no box on the heap.
  const store =
    typeof blank === 'string'
      ? `read.${name} = value;`
      : `if (Object.is(value | 0, value)) read.${name} = value | 0;
         else if (value === value) read.${name} = value;`;
  return `if ((column = columns[${index}]) !== undefined) { value = column[row]; ${store} }`;
}

/** The reverse of `writeRow`, onto a blank read. */
const readRow = new Function(
  'read, row, columns',
  ['let column, value;', ...FIELDS.map(loadOf), 'return read;'].join('\n'),
) as (read: Read, row: number, columns: OpenColumns) => Read;

export function toReads(batch: ReadColumns): Read[] {
  const columns = FIELDS.map(({ name }) => batch[name]);
  return batch.name.map((name, row) => readRow(newRead(name), row, columns));
}

/** For each row wanted: which part holds it, and its row there. */
export interface Picks {
  parts: Uint32Array;
  rows: Uint32Array;
}

// Text and numbers have a function each, so that V8 compiles each for one kind of array.
function pickTexts(sources: (string[] | undefined)[], picks: Picks, blank: string): string[] {
  const { parts, rows } = picks;
  const column = new Array<string>(rows.length);
  for (let at = 0; at < rows.length; at++) column[at] = sources[parts[at]!]?.[rows[at]!] ?? blank;
  return column;
}

function pickNumbers(sources: (Float64Array | undefined)[], picks: Picks, blank: number): Column {
  const { parts, rows } = picks;
  const column = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) {
    const source = sources[parts[at]!];
    column[at] = source ? source[rows[at]!]! : blank;
  }
  return column;
}

export function pickRows(parts: ReadColumns[], picks: Picks): ReadColumns {
  return columnsOf(({ name, blank }) => {
    const sources = parts.map((part) => part[name]);
    if (!sources.some(Boolean)) return undefined;
    return typeof blank === 'string'
      ? pickTexts(sources as (string[] | undefined)[], picks, blank)
      : pickNumbers(sources as (Float64Array | undefined)[], picks, blank);
  });
}

export function sliceRows(columns: ReadColumns, start: number, end: number): ReadColumns {
  if (start === 0 && end === columns.name.length) return columns;
  return columnsOf(({ name }) => columns[name]?.slice(start, end));
}
