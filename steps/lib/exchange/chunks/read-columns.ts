// Many reads as one array a field: the form in which they are stored, and cheapest to hold and sort.
import type { Layout } from '../ipc/stream.ts';
import { newRead, type Read } from './read.ts';

export type ReadColumns = {
  [Name in keyof Read]: Read[Name] extends string ? string[] : Float64Array;
};
type Column = string[] | Float64Array;
type AnyField = Record<keyof Read, unknown>;

const FIELDS = Object.entries(newRead('')).map(([name, blank]) => ({
  name: name as keyof Read,
  blank: blank as string | number,
  isText: typeof blank === 'string',
}));

export const READ_LAYOUT = Object.fromEntries(
  FIELDS.map(({ name, isText }) => [name, isText ? 'text' : 'number']),
) as Layout;

/** Few enough that reads made for one batch die young. */
export const BATCH_ROWS = 4096;

function columnsOf(make: (field: (typeof FIELDS)[number], index: number) => Column): ReadColumns {
  const entries = FIELDS.map((field, index) => [field.name, make(field, index)]);
  return Object.fromEntries(entries) as ReadColumns;
}

export function toColumns(reads: readonly Read[]): ReadColumns {
  if (reads[0] && Object.keys(reads[0]).some((name, field) => name !== FIELDS[field]?.name)) {
    throw new Error('A read was not made by newRead');
  }
  const { length } = reads;
  const texts = FIELDS.map(({ isText }) => (isText ? new Array<string>(length).fill('') : []));
  const numbers = FIELDS.map(({ isText }) => new Float64Array(isText ? 0 : length));
  for (let row = 0; row < length; row++) {
    const read = reads[row]!;
    let field = 0;
    // Within for...in, V8 loads each field by its place, with no look-up of its key.
    for (const name in read) {
      const value = read[name as keyof Read];
      if (typeof value !== 'string') numbers[field]![row] = value;
      else if (value !== '') texts[field]![row] = value;
      field++;
    }
  }
  return columnsOf(({ isText }, field) => (isText ? texts : numbers)[field]!);
}

// Most cells are blank, and a store by a varying key is the slow part. Here and below, text and
// numbers have a function each, so that V8 compiles each for one kind of array.
function fillTexts(reads: AnyField[], name: keyof Read, column: string[], blank: string): void {
  for (let row = 0; row < reads.length; row++) {
    if (column[row] !== blank) reads[row]![name] = column[row];
  }
}

function fillNumbers(reads: AnyField[], name: keyof Read, column: Float64Array): void {
  for (let row = 0; row < reads.length; row++) {
    if (!Number.isNaN(column[row])) reads[row]![name] = column[row];
  }
}

export function toReads(columns: ReadColumns): Read[] {
  const reads = columns.name.map((name) => newRead(name));
  for (const { name, blank } of FIELDS) {
    if (typeof blank !== 'string') fillNumbers(reads, name, columns[name] as Float64Array);
    else if (name !== 'name') fillTexts(reads, name, columns[name] as string[], blank);
  }
  return reads;
}

/** For each row wanted: which part holds it, and its row there. */
export interface Picks {
  parts: Uint32Array;
  rows: Uint32Array;
}

function pickTexts(sources: string[][], { parts, rows }: Picks): string[] {
  const column = new Array<string>(rows.length);
  for (let at = 0; at < rows.length; at++) column[at] = sources[parts[at]!]![rows[at]!]!;
  return column;
}

function pickNumbers(sources: Float64Array[], { parts, rows }: Picks): Float64Array {
  const column = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) column[at] = sources[parts[at]!]![rows[at]!]!;
  return column;
}

export function pickRows(parts: ReadColumns[], picks: Picks): ReadColumns {
  return columnsOf(({ name, isText }) => {
    const sources = parts.map((part) => part[name]);
    return isText
      ? pickTexts(sources as string[][], picks)
      : pickNumbers(sources as Float64Array[], picks);
  });
}

export function sliceRows(columns: ReadColumns, start: number, end: number): ReadColumns {
  if (start === 0 && end === columns.name.length) return columns;
  return columnsOf(({ name }) => columns[name].slice(start, end));
}
