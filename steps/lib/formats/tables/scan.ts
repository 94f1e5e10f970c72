// Reads foxtail's own TSV tables at a fraction of a microsecond a row. Only the cells that are
// asked for are cut out, and each row knows its place in the file, so it can be found again.
// Tables that a person may have saved go through read.ts, which forgives more and is slower.
import { parse } from 'csv-parse/sync';
import { badFile } from '../../errors.ts';
import type { ByteRange } from '../../files/ranges.ts';
import { readBytes, SMALL_BLOCK_BYTES } from '../../files/text.ts';
import { unguardFormula } from './cells.ts';

/** Far above any row that foxtail writes. */
const MAX_ROW_BYTES = 16 * 1024 * 1024;
export const RERUN = 'The file may be cut off or edited: run foxtail again.';

/** The text of a cell that `Row.raw` gave. */
export function textOf(raw: string): string {
  return unguardFormula(Buffer.from(raw, 'latin1').toString());
}

/**
 * A cursor on one row. Bytes are held as Latin-1, one character each, so that string indices
 * are file offsets; `text` decodes a cell.
 */
export class Row {
  /** The row's bytes are [start, end) of the file, after any gunzipping. */
  start = 0;
  end = 0;
  readonly #path: string;
  #source = '';
  /** Cell i is [edges[i], edges[i + 1] - 1) of the source. */
  readonly #edges: number[] = [];
  #quoted: string[] | undefined;
  #width = 0;

  constructor(path: string) {
    this.#path = path;
  }

  get width(): number {
    return this.#width;
  }

  moveTo(source: string, from: number, to: number, hasQuote: boolean): void {
    this.#source = source;
    this.#quoted = hasQuote ? this.#unquote(source.slice(from, to)) : undefined;
    let count = 0;
    for (let at = from; at <= to; at = source.indexOf('\t', at) + 1 || Infinity) {
      this.#edges[count++] = at;
    }
    this.#edges[count] = to + 1;
    this.#width = this.#quoted?.length ?? count;
  }

  /** The cell as it is stored: right for ASCII words, and a cheap key for any other text. */
  raw(column: number): string {
    if (this.#quoted) return this.#quoted[column]!;
    return this.#source.slice(this.#edges[column]!, this.#edges[column + 1]! - 1);
  }

  text(column: number): string {
    return textOf(this.raw(column));
  }

  /** NaN for NA. Anything else that is no number is refused. */
  number(column: number): number {
    const cell = this.raw(column);
    const value = cell === '' ? NaN : Number(cell);
    if (!Number.isNaN(value) || cell === 'NA' || cell === '') return value;
    if (cell === 'Inf' || cell === '-Inf') return cell === 'Inf' ? Infinity : -Infinity;
    throw badFile(this.#path, `"${this.text(column)}" stands where a number should`, RERUN);
  }

  texts(): string[] {
    return Array.from({ length: this.#width }, (_, column) => this.text(column));
  }

  #unquote(line: string): string[] {
    try {
      return parse(line, { delimiter: '\t', record_delimiter: '\n' })[0] ?? [];
    } catch {
      throw badFile(this.#path, 'a row has a stray quote', RERUN);
    }
  }
}

/** Where the row that starts at `from` ends, if it has quotes: a quoted cell may hold line ends. */
function endOfQuotedRow(source: string, from: number): number {
  let isOpen = false;
  for (let at = from; at < source.length; at++) {
    if (source[at] === '"') isOpen = !isOpen;
    else if (source[at] === '\n' && !isOpen) return at;
  }
  return -1;
}

/** Visits the whole rows of `source`, which starts at `offset`, and returns the bytes used. */
export function visitRows(source: string, offset: number, row: Row, visit: () => void): number {
  let from = 0;
  let nextQuote = source.indexOf('"');
  for (;;) {
    let to = source.indexOf('\n', from);
    const hasQuote = nextQuote >= 0 && nextQuote < to;
    if (hasQuote) to = endOfQuotedRow(source, from);
    if (to < 0) return from;
    if (hasQuote) nextQuote = source.indexOf('"', to);
    row.moveTo(source, from, to, hasQuote);
    row.start = offset + from;
    row.end = offset + to + 1;
    visit();
    from = to + 1;
  }
}

export interface Header {
  names: string[];
  /** The index of a column that must be there. */
  column: (name: string) => number;
}

function headerOf(path: string, names: string[]): Header {
  const column = (name: string): number => {
    // A sheet's own columns come first in the merged table, and may repeat a name of ours.
    const index = names.lastIndexOf(name);
    if (index < 0) throw badFile(path, `the column ${name} is missing`, RERUN);
    return index;
  };
  return { names, column };
}

/** Gets the header, and returns the function that gets each row after it. */
type Prepare<Value> = (header: Header) => (row: Row) => Value;

/** Pauses after each block of the file. */
async function* scanBlocks(
  path: string,
  prepare: Prepare<void>,
  ranges?: ByteRange[],
): AsyncGenerator<void> {
  const row = new Row(path);
  let visit: ((row: Row) => void) | undefined;
  let width = 0;
  const onRow = (): void => {
    if (!visit) {
      width = row.width;
      visit = prepare(headerOf(path, row.texts()));
    } else if (row.width === width) visit(row);
    else throw badFile(path, `a row has ${row.width} cells and the header has ${width}`, RERUN);
  };

  let rest: Buffer = Buffer.alloc(0);
  let offset = 0;
  for await (const block of readBytes(path, { blockBytes: SMALL_BLOCK_BYTES, ranges })) {
    const bytes = Buffer.concat([rest, block]);
    const used = visitRows(bytes.toString('latin1'), offset, row, onRow);
    offset += used;
    rest = bytes.subarray(used);
    if (rest.length > MAX_ROW_BYTES) throw badFile(path, 'a row is longer than 16 MiB', RERUN);
    yield;
  }
  if (rest.length > 0 || !visit) throw badFile(path, 'the last row has no end', RERUN);
}

/** With `ranges`, the table is those bytes of the file, the header's first. */
export async function scanTable(
  path: string,
  prepare: Prepare<void>,
  ranges?: ByteRange[],
): Promise<void> {
  const blocks = scanBlocks(path, prepare, ranges);
  while (!(await blocks.next()).done);
}

/** What is made of each row, in batches, so that two tables can be read in step. */
export async function* mapTable<Value>(
  path: string,
  prepare: Prepare<Value>,
): AsyncGenerator<Value[]> {
  const batch: Value[] = [];
  const blocks = scanBlocks(path, (header) => {
    const valueOf = prepare(header);
    return (row) => void batch.push(valueOf(row));
  });
  try {
    while (!(await blocks.next()).done) yield batch.splice(0);
  } finally {
    await blocks.return(undefined);
  }
}

/** Looks a row's cell up by its text, decoding each different cell only once. */
export function lookupBy<Value>(
  column: number,
  resolve: (text: string, row: Row) => Value,
): (row: Row) => Value {
  const known = new Map<string, Value>();
  return (row) => {
    const key = row.raw(column);
    const found = known.get(key);
    if (found !== undefined || known.has(key)) return found as Value;
    const value = resolve(row.text(column), row);
    // A copy, since a slice would keep its whole block alive.
    known.set(Buffer.from(key, 'latin1').toString('latin1'), value);
    return value;
  };
}
