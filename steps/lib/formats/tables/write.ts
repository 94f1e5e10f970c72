import { stringify } from 'csv-stringify/sync';
import { closeSync, openSync, readSync } from 'node:fs';
import { AtomicFile } from '../../files/atomic.ts';
import { guardFormula } from './cells.ts';
import { BackgroundMembers, compressBlock } from './members.ts';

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

/**
 * Streams a TSV table to disk, gzipped if its name ends in .gz. It appears only on `commit`.
 * Cells go straight into bytes: joining them as strings costs twice as much.
 */
export class TableWriter {
  readonly #file: AtomicFile;
  readonly #background?: BackgroundMembers;
  #bytes = Buffer.allocUnsafeSlow(FIRST_CAPACITY);
  #used = 0;
  /** Where the last row lies in `#bytes`, which a flush leaves as they are. */
  #rowStart = 0;
  #rowEnd = 0;

  /**
   * Without columns it has no header, and is a part for `append`. A gzipped table that is written
   * `inBackground` has the same bytes, and needs `settle` after its last row.
   */
  constructor(path: string, columns?: readonly string[], { inBackground = false } = {}) {
    this.#file = new AtomicFile(path);
    if (inBackground && path.endsWith('.gz')) this.#background = new BackgroundMembers();
    if (columns) this.write(columns);
  }

  write(cells: readonly Cell[]): void {
    this.#rowStart = this.#used;
    this.#add(cells[0]);
    for (let index = 1; index < cells.length; index++) this.#add(cells[index]);
    this.#endRow();
  }

  /** Writes the row that `other` has just written, with these cells after it. */
  writeExtended(other: TableWriter, cells: readonly Cell[]): void {
    this.#rowStart = this.#used;
    this.#reserve(other.#rowEnd - other.#rowStart);
    this.#used += other.#bytes.copy(this.#bytes, this.#used, other.#rowStart, other.#rowEnd);
    this.#bytes[this.#used - 1] = TAB;
    for (const cell of cells) this.#add(cell);
    this.#endRow();
  }

  async settle(): Promise<void> {
    this.#flush();
    await this.#background?.finishAll();
    this.#writeFinished();
  }

  /** Adds the rows of a part, which is gzipped if this table is. */
  append(part: string): void {
    this.#flushWhole();
    const descriptor = openSync(part, 'r');
    try {
      this.#reserve(FLUSH_BYTES);
      for (let length; (length = readSync(descriptor, this.#bytes)) > 0;) {
        this.#file.write(this.#bytes.subarray(0, length));
      }
    } finally {
      closeSync(descriptor);
    }
  }

  commit(): void {
    this.#flushWhole();
    this.#file.commit();
  }

  discard(): void {
    this.#file.discard();
  }

  /** Adds the cell and a tab. */
  #add(cell: Cell): void {
    const text = typeof cell === 'string' ? cell : formatCell(cell);
    this.#reserve(text.length + 1);
    let end = copyPlain(text, this.#bytes, this.#used);
    if (end < 0) {
      const formatted = formatCell(cell);
      this.#reserve(Buffer.byteLength(formatted) + 1);
      end = this.#used + this.#bytes.write(formatted, this.#used);
    }
    this.#bytes[end] = TAB;
    this.#used = end + 1;
  }

  #endRow(): void {
    this.#bytes[this.#used - 1] = LINE_END;
    this.#rowEnd = this.#used;
    if (this.#used >= FLUSH_BYTES) this.#flush();
  }

  #reserve(room: number): void {
    if (this.#used + room <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(2 * (this.#used + room));
    this.#bytes.copy(larger, 0, 0, this.#used);
    this.#bytes = larger;
  }

  #flush(): void {
    if (this.#used === 0) return;
    const pending = this.#bytes.subarray(0, this.#used);
    if (this.#background) this.#background.add(pending);
    else this.#file.write(this.#file.path.endsWith('.gz') ? compressBlock(pending) : pending);
    this.#used = 0;
    this.#writeFinished();
  }

  #writeFinished(): void {
    for (const member of this.#background?.takeFinished() ?? []) this.#file.write(member);
  }

  #flushWhole(): void {
    this.#flush();
    if (this.#background?.isEmpty === false) throw new Error(`${this.#file.path} is not settled`);
  }
}

export function writeTable(
  path: string,
  columns: readonly string[],
  rows: Iterable<readonly Cell[]>,
): void {
  const table = new TableWriter(path, columns);
  try {
    for (const row of rows) table.write(row);
    table.commit();
  } finally {
    table.discard();
  }
}
