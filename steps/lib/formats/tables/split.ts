import { parse } from 'csv-parse/sync';
import { unguardFormula } from './cells.ts';

/** Headers match whatever their case and spacing: "Sample Name" is sample_name. */
export function normaliseColumn(name: string): string {
  return name
    .trim()
    .toLowerCase()
    .replace(/[\s-]+/g, '_');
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
    cells = text.split(delimiter);
  }
  return /[ '\u00a0]/.test(text) ? cells.map((cell) => unguardFormula(cell.trim())) : cells;
}
