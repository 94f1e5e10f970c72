import { stringify } from 'csv-stringify/sync';
import { gzipSync } from 'node:zlib';
import { AtomicFile } from '../../files/atomic.ts';
import { guardFormula } from './cells.ts';

/** `undefined` and NaN are written as NA, and other values as R reads them. */
export type Cell = string | number | boolean | undefined;

const FLUSH_LENGTH = 256 * 1024;
const NEEDS_CARE = /^['=+\-@]|["\t\r\n]/;

function formatCell(cell: Cell): string {
  if (typeof cell === 'string') {
    // csv-stringify costs microseconds a cell, so it sees only those that may need quoting.
    if (!NEEDS_CARE.test(cell)) return cell;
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

/** Streams a TSV table to disk, gzipped if its name ends in .gz. It appears only on `commit`. */
export class TableWriter {
  readonly #file: AtomicFile;
  #pending: string;

  constructor(path: string, columns: readonly string[]) {
    this.#file = new AtomicFile(path);
    this.#pending = formatRow(columns);
  }

  write(cells: readonly Cell[]): void {
    this.#pending += formatRow(cells);
    if (this.#pending.length >= FLUSH_LENGTH) this.#flush();
  }

  commit(): void {
    this.#flush();
    this.#file.commit();
  }

  discard(): void {
    this.#file.discard();
  }

  #flush(): void {
    if (this.#pending === '') return;
    const isCompressed = this.#file.path.endsWith('.gz');
    this.#file.write(isCompressed ? gzipSync(this.#pending, { level: 3 }) : this.#pending);
    this.#pending = '';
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
