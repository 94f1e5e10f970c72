import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, readJsonFile, readTsv, ROOT, scratch, succeeds } from '../../support/run.ts';

test('the demo finds the planted differences and no others', async () => {
  const folder = scratch();
  const demo = ['--import', 'tsx', 'scripts/demo.ts', folder];
  const { stdout } = await succeeds(execute(process.execPath, demo, { cwd: ROOT }));
  const planted = readTsv(join(folder, 'simulated/truth_transcripts.tsv')).filter(
    (row) => row.differs === 'TRUE',
  );
  expect(planted).toHaveLength(3);
  expect(stdout).toContain('simulated data');
  expect(stdout.trimEnd().split('\n').at(-1)).toContain(
    `: ${planted.map((row) => row.symbol).join(', ')} (`,
  );
  expect(existsSync(join(folder, 'results/report.html'))).toBe(true);

  const [comparison] = readJsonFile(join(folder, 'results/analysis/findings.json')).comparisons;
  expect(comparison).toMatchObject({ test: 'replicates', condition1: 'WT', condition2: 'KO' });
  expect(comparison.differing).toHaveLength(planted.length);
  for (const row of planted) {
    const { bases } = comparison.differing.find(({ id }) => id === row.transcript);
    const { rate1, rate2 } = bases.find(({ base }) => base === row.base);
    expect(rate2 > rate1).toBe(Number(row[`${row.base}_KO`]) > Number(row[`${row.base}_WT`]));
  }
  const shortened = planted.filter((row) => row.tail_length_KO !== row.tail_length_WT);
  expect(comparison.tailLength.shifted.map(({ id }) => id)).toEqual(
    shortened.map((row) => row.transcript),
  );
});
