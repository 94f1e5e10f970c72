import { join } from 'node:path';
import { expect } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun, filesIn, smallExperiment } from './support/results.ts';

testNeeding([hasNextflow], 'the exports are those of foxtail run', async () => {
  const sheet = join(await smallExperiment(), 'samplesheet.csv');
  const args = ['--input', sheet, '--export', 'matrices,parquet'];
  const launch = new Launch();
  await launch.run(...args);
  await expectSameAsFoxtailRun(launch.results, args);
  expect(filesIn(join(launch.results, 'exports'))).toContain('matrices/reads.tsv');
});
