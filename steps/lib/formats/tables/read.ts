// Streams delimited tables, whether a program wrote them or a spreadsheet saved them.
// It cuts out and cleans every cell. scan.ts is the quick reader of tables that foxtail wrote.
import { badFile, type InputError } from '../../errors.ts';
import { readLines } from '../../files/text.ts';
import { findLayout, type Layout } from './layout.ts';
import { NumberReader } from './numbers.ts';
import { cutAt, NEEDS_CARE, normaliseColumn, splitCells } from './split.ts';

export { normaliseColumn };

const MAX_LINES_IN_ROW = 100;

export interface Row {
  cells: string[];
  /** From 1, as an editor shows it. */
  line: number;
}

export class Table {
  readonly path: string;
  /** As the file spells them. */
  readonly columns: string[];
  readonly #keys: string[];
  readonly #layout: Layout;
  readonly #numbers: NumberReader;

  private constructor(path: string, layout: Layout) {
    this.path = path;
    this.columns = layout.columns;
    this.#keys = layout.columns.map(normaliseColumn);
    this.#layout = layout;
    this.#numbers = new NumberReader(layout.delimiter);
  }

  /** Finds the header, which is the first row to hold one of `keyColumns`. */
  static async open(path: string, keyColumns: readonly string[]): Promise<Table> {
    const table = await Table.tryOpen(path, keyColumns);
    if (table) return table;
    const cause = `no header row with a column named ${keyColumns.join(' or ')} was found`;
    throw badFile(path, cause, 'Check that this is the right file, and that it has its header.');
  }

  static withoutHeader(path: string, columns: string[], delimiter: string): Table {
    return new Table(path, { columns, delimiter, headerLine: 0 });
  }

  static async tryOpen(path: string, keyColumns: readonly string[]): Promise<Table | undefined> {
    const layout = await findLayout(path, keyColumns);
    return layout && new Table(path, layout);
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
    let line = 0;
    let open: string[] = [];
    const { delimiter, headerLine, hasRowNames, lines: worksheet } = this.#layout;
    for await (const lines of worksheet ? [worksheet] : readLines(this.path)) {
      const batch: Row[] = [];
      for (const text of lines) {
        if (++line <= headerLine) continue;
        const plain = open.length === 0 && !hasRowNames && this.#plainCells(text);
        if (plain) {
          batch.push({ cells: plain, line });
          continue;
        }
        const whole = open.length === 0 ? text : [...open, text].join('\n');
        const cells = splitCells(whole, delimiter);
        if (!cells) {
          if (open.push(text) > MAX_LINES_IN_ROW) throw this.#openQuote(line - open.length + 1);
          continue;
        }
        const row = { cells, line: line - open.length };
        if (open.length > 0) open = [];
        if (cells.every((cell) => cell === '')) continue;
        if (cells.every((cell, index) => cell === this.columns[index])) continue;
        if (hasRowNames) cells.shift();
        this.#numbers.observe(whole, cells);
        if (!ragged && cells.length !== this.columns.length) this.#checkWidth(row);
        batch.push(row);
      }
      yield batch;
    }
    if (open.length > 0) throw this.#openQuote(line - open.length + 1);
  }

  /** The short way, for a row such as programs write. Undefined for any other. */
  #plainCells(text: string): string[] | undefined {
    if (NEEDS_CARE.test(text)) return undefined;
    const cells = cutAt(text, this.#layout.delimiter);
    const isData = cells[0] !== '' && cells[0] !== this.columns[0];
    return isData && cells.length === this.columns.length ? cells : undefined;
  }

  #openQuote(line: number): InputError {
    return this.badRow({ line }, 'a quoted cell is never closed', 'Add or remove the quote.');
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
