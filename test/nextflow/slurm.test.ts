import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { execute, succeeds } from '../support/run.ts';
import { hasNextflow, hasSlurm, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun } from './support/results.ts';

testNeeding([hasNextflow, hasSlurm], 'the test profile runs through Slurm', async () => {
  const launch = new Launch();
  launch.config = "executor.pollInterval = '500 ms'";
  await launch.run('-profile', 'test,slurm', '--queue', 'other');

  const { stdout } = await succeeds(
    execute('squeue', ['--noheader', '--states', 'all', '--format', '%i %P']),
  );
  const finished = readFileSync(join(process.env.FOXTAIL_TEST_SLURM!, 'jobs.txt'), 'utf8');
  expect(launch.tasks().length).toBeGreaterThan(40);
  for (const { native_id: job } of launch.tasks()) {
    const record = new RegExp(`^JobId=${job} .*Partition=other `, 'm');
    // The last job may not have been written down yet.
    expect(record.test(finished) || stdout.split('\n').includes(`${job} other`), job).toBe(true);
  }
  const sheet = join(launch.tasks('SIMULATE')[0].workdir, 'simulated/samplesheet.csv');
  await expectSameAsFoxtailRun(launch.results, ['--input', sheet]);
});
