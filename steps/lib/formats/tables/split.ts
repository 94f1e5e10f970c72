import { parse } from 'csv-parse/sync';
import { unguardFormula } from './cells.ts';

/** Headers match whatever their case and spacing: "Sample Name" is sample_name. */
export function normaliseColumn(name: string): string {
  return name
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, '_');
}

/** As `text.split`, which leaves compiled code for each row and so takes twice as long. */
export function cutAt(text: string, delimiter: string): string[] {
  const cells: string[] = [];
  let from = 0;
  for (let to = text.indexOf(delimiter); to >= 0; to = text.indexOf(delimiter, from)) {
    cells.push(text.slice(from, to));
    from = to + delimiter.length;
  }
  cells.push(text.slice(from));
  return cells;
}

/** Overwrites `cells` with the row's; false if the row has another number of them. */
export function cutInto(cells: string[], text: string, delimiter: string): boolean {
  const last = cells.length - 1;
  let from = 0;
  for (let cell = 0; cell < last; cell++) {
    const to = text.indexOf(delimiter, from);
    if (to < 0) return false;
    cells[cell] = text.slice(from, to);
    from = to + delimiter.length;
  }
  cells[last] = text.slice(from);
  return text.indexOf(delimiter, from) < 0;
}

const NEEDS_CARE = /[" ',\u00a0]/;

/** If not, the row needs no unquoting or trimming, and has no decimal comma. */
export function needsCare(text: string): boolean {
  return NEEDS_CARE.test(text);
}

/** The cells of one row; undefined while a quoted cell is still open. */
export function splitCells(text: string, delimiter: string): string[] | undefined {
  let cells: string[];
  if (text.includes('"')) {
    try {
      const settings = { delimiter, relax_quotes: true, ltrim: true, record_delimiter: '\0' };
      cells = parse(text, settings)[0] ?? [];
    } catch {
      return undefined;
    }
  } else {
    cells = cutAt(text, delimiter);
  }
  return /[ '\u00a0]/.test(text) ? cells.map((cell) => unguardFormula(cell.trim())) : cells;
}
