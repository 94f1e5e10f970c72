// Streams delimited tables, whether a program wrote them or a spreadsheet saved them.
// It cuts out and cleans every cell. scan.ts is the quick reader of tables that foxtail wrote.
import { badFile, type InputError } from '../../errors.ts';
import type { ByteRange } from '../../files/ranges.ts';
import { readLines, SMALL_BLOCK_BYTES } from '../../files/text.ts';
import { findLayout, type Layout } from './layout.ts';
import { NumberReader } from './numbers.ts';
import { cutAt, cutInto, needsCare, normaliseColumn, splitCells } from './split.ts';

export { normaliseColumn };

const MAX_LINES_IN_ROW = 100;

export interface Row {
  cells: string[];
  /** From 1, as an editor shows it. */
  line: number;
}

/** How far a table has been read. */
interface Place {
  line: number;
  /** The lines so far of a row whose quoted cell is still open. */
  open: string[];
}

export class Table {
  readonly path: string;
  /** As the file spells them. */
  readonly columns: string[];
  readonly #keys: string[];
  readonly #layout: Layout;
  readonly #numbers: NumberReader;
  readonly #ranges?: ByteRange[];

  private constructor(path: string, layout: Layout, ranges?: ByteRange[]) {
    this.#ranges = ranges;
    this.path = path;
    this.columns = layout.columns;
    this.#keys = layout.columns.map(normaliseColumn);
    const { columns, delimiter, headerLine, hasRowNames = false, lines } = layout;
    // One shape for every table, so that V8 keeps the code that it has compiled.
    this.#layout = { columns, delimiter, headerLine, hasRowNames, lines };
    this.#numbers = new NumberReader(layout.delimiter);
  }

  /**
   * Finds the header, which is the first row to hold one of `keyColumns`. With `ranges`, the table
   * is those bytes of the file, the header's first.
   */
  static async open(
    path: string,
    keyColumns: readonly string[],
    ranges?: ByteRange[],
  ): Promise<Table> {
    const table = await Table.tryOpen(path, keyColumns, ranges);
    if (table) return table;
    const cause = `no header row with a column named ${keyColumns.join(' or ')} was found`;
    throw badFile(path, cause, 'Check that this is the right file, and that it has its header.');
  }

  static withoutHeader(path: string, columns: string[], delimiter: string): Table {
    return new Table(path, { columns, delimiter, headerLine: 0 });
  }

  static async tryOpen(
    path: string,
    keyColumns: readonly string[],
    ranges?: ByteRange[],
  ): Promise<Table | undefined> {
    const layout = await findLayout(path, keyColumns, ranges?.slice(0, 1));
    return layout && new Table(path, layout, ranges);
  }

  /** The index of the first of these columns that the table has, or -1. */
  find(...names: string[]): number {
    for (const key of names.map(normaliseColumn)) {
      const index = this.#keys.indexOf(key);
      if (index < 0) continue;
      if (this.#keys.lastIndexOf(key) === index) return index;
      throw badFile(this.path, `two columns are named ${key}`, 'Rename or remove one.');
    }
    return -1;
  }

  require(...names: string[]): number {
    const index = this.find(...names);
    if (index >= 0) return index;
    const cause = `the column ${names.join(' or ')} is missing`;
    throw badFile(this.path, cause, `Its columns are: ${this.columns.join(', ')}.`);
  }

  /** A cell as a number; NaN where it is missing (NA or empty). Anything else is refused. */
  number(row: Row, column: number): number {
    const text = row.cells[column] ?? '';
    const value = this.#numbers.read(text, column);
    if (typeof value === 'number') return value;
    const cause = `${this.columns[column]} is "${text}", ${value}`;
    throw this.badRow(row, cause, 'Use a decimal point and no thousands separator.');
  }

  badRow(row: Pick<Row, 'line'>, cause: string, remedy: string): InputError {
    return badFile(`${this.path}, line ${row.line}`, cause, remedy);
  }

  /**
   * The rows in batches. Blank rows are passed over, and so is a repeat of the header, which
   * `cat` leaves in joined tables. A row of the wrong width is refused unless `ragged` is set.
   */
  async *rows({ ragged = false } = {}): AsyncGenerator<Row[]> {
    const place: Place = { line: 0, open: [] };
    for await (const lines of this.#lines()) yield this.#rowsOf(lines, place, ragged);
    this.#checkClosed(place);
  }

  /**
   * Visits the rows of `rows` more quickly, as one object serves all those that a program
   * wrote. So `visit` must keep neither the row nor its array of cells.
   */
  async forEachRow(visit: (row: Row) => void): Promise<void> {
    const place: Place = { line: 0, open: [] };
    for await (const lines of this.#lines(SMALL_BLOCK_BYTES)) {
      // A decimal comma bears on the rows above it in its batch, so such a batch is read whole.
      const isPlain =
        place.open.length === 0 && !this.#layout.hasRowNames && !lines.some(needsCare);
      if (isPlain) this.#visitPlain(lines, place, visit);
      else for (const row of this.#rowsOf(lines, place, false)) visit(row);
    }
    this.#checkClosed(place);
  }

  #lines(blockBytes?: number): AsyncIterable<string[]> | string[][] {
    return this.#layout.lines
      ? [this.#layout.lines]
      : readLines(this.path, { blockBytes, ranges: this.#ranges });
  }

  #visitPlain(lines: string[], place: Place, visit: (row: Row) => void): void {
    const { delimiter, headerLine } = this.#layout;
    const row: Row = { cells: [...this.columns], line: 0 };
    for (const text of lines) {
      const fits = place.line >= headerLine && cutInto(row.cells, text, delimiter);
      if (fits && this.#isData(row.cells)) {
        row.line = ++place.line;
        visit(row);
      } else for (const other of this.#rowsOf([text], place, false)) visit(other);
    }
  }

  #rowsOf(lines: string[], place: Place, ragged: boolean): Row[] {
    const { delimiter, headerLine, hasRowNames } = this.#layout;
    const batch: Row[] = [];
    for (const text of lines) {
      const line = ++place.line;
      if (line <= headerLine) continue;
      const { open } = place;
      const plain = open.length === 0 && !hasRowNames && this.#plainCells(text);
      if (plain) {
        batch.push({ cells: plain, line });
        continue;
      }
      const whole = open.length === 0 ? text : [...open, text].join('\n');
      const cells = splitCells(whole, delimiter);
      if (!cells) {
        if (open.push(text) > MAX_LINES_IN_ROW) this.#checkClosed(place);
        continue;
      }
      const row = { cells, line: line - open.length };
      if (open.length > 0) place.open = [];
      if (cells.every((cell) => cell === '')) continue;
      if (cells.every((cell, index) => cell === this.columns[index])) continue;
      if (hasRowNames) cells.shift();
      this.#numbers.observe(whole, cells);
      if (!ragged && cells.length !== this.columns.length) this.#checkWidth(row);
      batch.push(row);
    }
    return batch;
  }

  /** The short way, for a row such as programs write. Undefined for any other. */
  #plainCells(text: string): string[] | undefined {
    if (needsCare(text)) return undefined;
    const cells = cutAt(text, this.#layout.delimiter);
    return this.#isData(cells) && cells.length === this.columns.length ? cells : undefined;
  }

  #isData(cells: string[]): boolean {
    return cells[0] !== '' && cells[0] !== this.columns[0];
  }

  #checkClosed({ line, open }: Place): void {
    if (open.length === 0) return;
    const row = { line: line - open.length + 1 };
    throw this.badRow(row, 'a quoted cell is never closed', 'Add or remove the quote.');
  }

  /** Spreadsheets add and drop empty cells at the ends of rows; only the others count. */
  #checkWidth(row: Row): void {
    const { cells } = row;
    const surplus = [...cells.slice(this.columns.length), ...this.columns.slice(cells.length)];
    if (surplus.every((cell) => cell === '')) return;
    throw this.badRow(
      row,
      `the row has ${cells.length} cells and the header has ${this.columns.length}`,
      'The file may be cut off or edited: copy it again, or mend the row.',
    );
  }
}
