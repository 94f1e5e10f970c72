import { log } from '../lib/log.ts';
import { Table, type Row } from '../lib/formats/tables/read.ts';
import { FIELD_NAMES, STAND_INS, type Entry } from './fields.ts';

/** The rows of a CSV or TSV sheet. */
export async function readDelimitedEntries(path: string): Promise<Entry[]> {
  const table = await openSheet(path);
  const rows: Row[] = [];
  for await (const batch of table.rows({ ragged: true })) {
    for (const row of batch) if (!isComment(row)) rows.push(row);
  }
  // R and pandas write row numbers under an empty heading.
  if (table.columns[0] === '' && rows.some((row) => !/^\d*$/.test(row.cells[0]!))) {
    log.warn(`${path}: the first column has no name, and is ignored.`);
  }
  return rows.map((row) => toEntry(row, table.columns));
}

/** Looks for a path's column first, since a title above the header may well be "Sample". */
async function openSheet(path: string): Promise<Table> {
  const { reads, signal, classes } = FIELD_NAMES;
  const sample = [...FIELD_NAMES.sample, ...STAND_INS.sample];
  const table = await Table.tryOpen(path, [...reads, ...signal, ...classes]);
  return table && table.find(...sample) >= 0 ? table : Table.open(path, sample);
}

/** A lone cell, so that a sample may still be named "#1". */
function isComment({ cells }: Row): boolean {
  return cells[0]!.startsWith('#') && cells.slice(1).every((cell) => cell === '');
}

function toEntry({ cells, line }: Row, columns: string[]): Entry {
  const stray = cells.find((cell, index) => index > 0 && cell !== '' && !columns[index]);
  return {
    place: `line ${line}`,
    cells: columns.flatMap((column, index) => (column ? [[column, cells[index] ?? '']] : [])),
    faults: stray
      ? [`"${stray}" stands under no heading. Name its column, or quote a cell with a separator.`]
      : [],
  };
}
