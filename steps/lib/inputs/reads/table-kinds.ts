// Tells the tables that list reads from each other, and from other text.
import { Table } from '../../formats/tables/read.ts';
import { openHeaderless } from './headerless.ts';
import { tailTableSource } from './tail-tables.ts';

export const KINDS_OF_READS =
  "Dorado's BAM, SAM, CRAM, FASTQ or summary, or a nanopolish, tailfindr or Lachesis table";

export async function openTable(path: string): Promise<Table | undefined> {
  return (await Table.tryOpen(path, ['read_id', 'readname'])) ?? openHeaderless(path);
}

export function isSummary(table: Table): boolean {
  return ['poly_tail_length', 'sequence_length_template'].some((name) => table.find(name) >= 0);
}

/** From the header alone; undefined for any other file. */
export async function kindOfTable(path: string): Promise<'summary' | 'tails' | undefined> {
  const table = await openTable(path);
  if (!table) return undefined;
  return isSummary(table) ? 'summary' : tailTableSource(table) && 'tails';
}
