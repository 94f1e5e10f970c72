import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { lengthsSample, sheetOf } from '../support/lengths-only.ts';
import { testNeeding } from '../support/needs.ts';
import { readJsonFile } from '../support/run.ts';
import { writeIn } from '../support/sample.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun } from './support/results.ts';

testNeeding([hasNextflow], 'samples without signal, beside one in untidy folders', async () => {
  const [first, ...others] = await Promise.all(['WT_1', 'WT_2', 'KO_1'].map(lengthsSample));
  const [reads, pod5] = [dirname(first.reads), dirname(first.pod5)];
  writeIn(reads, 'late/more.bam.part', 'x');
  writeIn(pod5, 'late/more.blow5', 'x');
  const rows = [{ ...first, reads, pod5 }, ...others.map((row) => ({ ...row, pod5: '' }))];
  const args = ['--input', sheetOf(rows)];
  const launch = new Launch();
  const log = await launch.run(...args);
  await expectSameAsFoxtailRun(launch.results, args);

  expect(launch.tasks('EXTRACT')).toHaveLength(1);
  expect(log).toContain('beside the reads: late/more.bam.part');
  expect(log).toContain('beside the signal: late/more.blow5');
  expect(readJsonFile(join(launch.results, 'analysis/findings.json')).comparisons).toMatchObject([
    { compositionMeasured: false, tailLength: { tested: 6 } },
  ]);
});
