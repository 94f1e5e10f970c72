import { join } from 'node:path';
import { foxtail, readTsv, scratch, succeeds } from './run.ts';

/** Runs `foxtail simulate`. `truth` has the rows of truth.tsv by read id. */
export async function simulate(...flags: (string | number)[]) {
  const folder = scratch();
  await succeeds(foxtail(['simulate', '--outdir', folder, ...flags]));
  const file = (...parts: string[]) => join(folder, ...parts);
  const truth = new Map(readTsv(file('truth.tsv')).map((row) => [row.read_id, row]));
  return { folder, file, truth, sheet: file('samplesheet.csv') };
}

export type Simulation = Awaited<ReturnType<typeof simulate>>;

export const SAMPLES = ['WT_1', 'WT_2', 'WT_3', 'KO_1', 'KO_2', 'KO_3'];

/** From the `residues` cell of truth.tsv. */
export function plantedIn(row: Record<string, string>) {
  const words = row.residues === 'NA' ? [] : row.residues.split(':');
  return words.map((word) => ({ base: word[0], position: Number(word.slice(1)) }));
}
