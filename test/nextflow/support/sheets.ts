import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'csv-stringify/sync';

export type Row = Record<string, string>;

export function writeSheet(folder: string, rows: Row[], name = 'sheet.csv') {
  const columns = [...new Set(rows.flatMap(Object.keys))];
  writeFileSync(join(folder, name), stringify(rows, { header: true, columns }));
  return join(folder, name);
}

/** The row of a sample that `foxtail simulate` wrote, such as WT_1. */
export const simulatedRow = (sample: string): Row => ({
  sample,
  group: sample.slice(0, 2),
  reads: `${sample}/calls.bam`,
  pod5: `${sample}/pod5`,
});
