// --features TABLE: the user's own numbers for each transcript or gene.
import { badFile } from '../../errors.ts';
import { ID_COLUMN } from '../../exchange/results/analysis.ts';
import { normaliseColumn, Table } from '../../formats/tables/read.ts';
import { parseContig } from '../../formats/transcript-ids.ts';

/** The first of these that the table has names its rows. The others are no features. */
const KEY_COLUMNS = [ID_COLUMN, 'transcript_id', 'transcript', 'id', 'gene_id', 'gene', 'symbol'];

export interface FeatureTable {
  names: string[];
  /** By id without its version. Rows with a missing value are left out. */
  values: Map<string, number[]>;
}

/** `taken` are the names of the built-in features. */
export async function readFeatureTable(path: string, taken: string[]): Promise<FeatureTable> {
  const table = await Table.open(path, KEY_COLUMNS);
  const key = table.require(...KEY_COLUMNS);
  const names = table.columns.filter(
    (name) => name !== '' && !KEY_COLUMNS.includes(normaliseColumn(name)),
  );
  if (names.length === 0) {
    throw badFile(path, 'it has ids and no feature', 'Add a column of numbers for each feature.');
  }
  const clash = names.find((name) => taken.includes(name));
  if (clash)
    throw badFile(path, `${clash} is the name of a built-in feature`, 'Rename the column.');
  const columns = names.map((name) => table.require(name));
  const seen = new Set<string>();
  const values = new Map<string, number[]>();
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const { id } = parseContig(row.cells[key] ?? '');
      if (seen.has(id)) throw table.badRow(row, `"${id}" has a row already`, 'Keep one.');
      seen.add(id);
      const numbers = columns.map((column) => table.number(row, column));
      if (numbers.every(Number.isFinite)) values.set(id, numbers);
    }
  }
  return { names, values };
}
