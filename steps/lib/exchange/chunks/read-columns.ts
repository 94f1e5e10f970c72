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

type RowWriter = (
  read: Read,
  row: number,
  columns: (Column | undefined)[],
  start: (field: number) => Column,
) => void;

/** Source text that is true if `value` is to be stored. NaN never is. */
function testOf(blank: Field['blank']): string {
  if (typeof blank === 'string') return blank ? `value !== '${blank}'` : 'value';
  return `value === value && value !== ${blank}`;
}

const storeOf = ({ name, blank }: Field, field: number): string =>
  `value = read.${name};
  if (${testOf(blank)}) (columns[${field}] ??= start(${field}))[row] = value;`;

// A line for each field of `newRead` is several times as fast as a loop over them, as V8 then knows
// each one's place and type. No input goes into the text.
const writeRow = new Function(
  'read, row, columns, start',
  ['let value;', ...FIELDS.map(storeOf)].join('\n'),
) as RowWriter;

/** Takes each read apart as it comes, so that the read itself dies young. */
export class ColumnBuilder {
  length = 0;
  readonly #capacity: number;
  readonly #columns = FIELDS.map((): Column | undefined => undefined);
  readonly #start = (field: number): Column => blankColumn(FIELDS[field]!, this.#capacity);

  constructor(capacity = BATCH_ROWS) {
    this.#capacity = capacity;
  }

  /** True if the batch is now full, and must be taken. */
  add(read: Read): boolean {
    writeRow(read, this.length, this.#columns, this.#start);
    return ++this.length === this.#capacity;
  }

  /** Gives the reads so far, and starts again. */
  take(): ReadColumns {
    const batch = columnsOf((field, index) => {
      const isHeld = ALWAYS_HELD.some((name) => name === field.name);
      const column = this.#columns[index] ?? (isHeld ? blankColumn(field, this.length) : undefined);
      return column?.length === this.length ? column : column?.slice(0, this.length);
    });
    this.#columns.fill(undefined);
    this.length = 0;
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

/** As a 32-bit integer, a whole number is stored in place and needs no box on the heap. */
const loadOf = ({ name, blank }: Field, field: number): string =>
  typeof blank === 'string'
    ? `if ((column = columns[${field}])) read.${name} = column[row];`
    : `if ((column = columns[${field}]) && (value = column[row]) === value)
        read.${name} = Object.is(value | 0, value) ? value | 0 : value;`;

const readRow = new Function(
  'read, row, columns',
  ['let column, value;', ...FIELDS.map(loadOf)].join('\n'),
) as (read: Read, row: number, columns: (Column | undefined)[]) => void;

/** The batch's rows from `start` up to `end`, or all of them. */
export function toReads(batch: ReadColumns, start = 0, end = Infinity): Read[] {
  const columns = FIELDS.map(({ name }) => batch[name]);
  const reads: Read[] = [];
  for (let row = start; row < end && row < batch.name.length; row++) {
    const read = newRead(batch.name[row]!);
    readRow(read, row, columns);
    reads.push(read);
  }
  return reads;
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
