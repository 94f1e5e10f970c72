// Turns rows of cells into blocks of TSV text.
import { stringify } from 'csv-stringify/sync';
import { guardFormula } from './cells.ts';
import { LONGEST_DECIMAL, writeDecimal } from './digits.ts';

/** `undefined` and NaN are written as NA, and other values as R reads them. */
export type Cell = string | number | boolean | undefined;

const FIRST_CAPACITY = 4096;
const FLUSH_BYTES = 256 * 1024;
const [TAB, LINE_END, SPACE, QUOTE, LAST_ASCII] = [0x09, 0x0a, 0x20, 0x22, 0x7f];
const NEEDS_CARE = /^['=+\-@]|["\t\r\n]/;
const STARTS_FORMULA = Uint8Array.from({ length: LAST_ASCII + 1 }, (_, code) =>
  Number(NEEDS_CARE.test(String.fromCharCode(code))),
);

/** Every aligned read has a strand. */
const isSign = (text: string): boolean => text === '+' || text === '-';

function formatCell(cell: Cell): string {
  if (typeof cell === 'string') {
    // csv-stringify costs microseconds a cell, so it sees only those that may need quoting.
    if (isSign(cell) || !NEEDS_CARE.test(cell)) return cell;
    return stringify([[guardFormula(cell)]], { delimiter: '\t', eof: false, quoted_match: /\r/ });
  }
  if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE';
  if (cell === undefined || Number.isNaN(cell)) return 'NA';
  return Number.isFinite(cell) ? String(cell) : cell > 0 ? 'Inf' : '-Inf';
}

export function formatRow(cells: readonly Cell[]): string {
  let line = formatCell(cells[0]);
  for (let index = 1; index < cells.length; index++) line += `\t${formatCell(cells[index])}`;
  return `${line}\n`;
}

/** Where plain ASCII text ends once it is copied to `at`; -1 for any text that may need care. */
function copyPlain(text: string, bytes: Buffer, at: number): number {
  const { length } = text;
  if (length > 0 && STARTS_FORMULA[text.charCodeAt(0)] === 1 && !isSign(text)) return -1;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code < SPACE || code === QUOTE || code > LAST_ASCII) return -1;
    bytes[at + index] = code;
  }
  return at + length;
}

/** Cells go straight into bytes: joining them as strings costs twice as much. */
export class RowWriter {
  readonly #accept: (block: Buffer) => void;
  #bytes = Buffer.allocUnsafeSlow(FIRST_CAPACITY);
  #used = 0;
  /** Where the last row lies in `#bytes`, which a flush leaves as they are. */
  #rowStart = 0;
  #rowEnd = 0;

  /** `accept` gets whole rows, in bytes that the next rows will overwrite. */
  constructor(accept: (block: Buffer) => void) {
    this.#accept = accept;
  }

  write(cells: readonly Cell[]): void {
    this.#rowStart = this.#used;
    this.#add(cells[0]);
    for (let index = 1; index < cells.length; index++) this.#add(cells[index]);
    this.#endRow();
  }

  /** Writes the row that `other` has just written, with these cells after it. */
  writeExtended(other: RowWriter, cells: readonly Cell[]): void {
    this.#rowStart = this.#used;
    this.#reserve(other.#rowEnd - other.#rowStart);
    this.#used += other.#bytes.copy(this.#bytes, this.#used, other.#rowStart, other.#rowEnd);
    this.#bytes[this.#used - 1] = TAB;
    for (const cell of cells) this.#add(cell);
    this.#endRow();
  }

  flush(): void {
    if (this.#used > 0) this.#accept(this.#bytes.subarray(0, this.#used));
    this.#used = 0;
  }

  /** Adds the cell and a tab. */
  #add(cell: Cell): void {
    let end = -1;
    if (typeof cell === 'number') {
      this.#reserve(LONGEST_DECIMAL + 1);
      end = writeDecimal(cell, this.#bytes, this.#used);
    }
    if (end < 0) end = this.#writeText(cell);
    this.#bytes[end] = TAB;
    this.#used = end + 1;
  }

  /** Gives where the text ends, and leaves room for a tab there. */
  #writeText(cell: Cell): number {
    const text = typeof cell === 'string' ? cell : formatCell(cell);
    this.#reserve(text.length + 1);
    const end = copyPlain(text, this.#bytes, this.#used);
    if (end >= 0) return end;
    const formatted = formatCell(cell);
    this.#reserve(Buffer.byteLength(formatted) + 1);
    return this.#used + this.#bytes.write(formatted, this.#used);
  }

  #endRow(): void {
    this.#bytes[this.#used - 1] = LINE_END;
    this.#rowEnd = this.#used;
    if (this.#used >= FLUSH_BYTES) this.flush();
  }

  #reserve(room: number): void {
    if (this.#used + room <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.#used + room));
    this.#bytes.copy(larger, 0, 0, this.#used);
    this.#bytes = larger;
  }
}
