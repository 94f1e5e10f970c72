import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { execute, succeeds } from '../support/run.ts';
import { hasNextflow, hasSlurm, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun } from './support/results.ts';

/** Like nf-core's institutional configs. As on a cloud, a task sees only the files it declares. */
const SITE = `
params {
    config_profile_description = 'A cluster'
    igenomes_base = '/no/such/folder'
    max_memory = 16.GB
}
process {
    scratch = true
    stageInMode = 'copy'
    withName: MERGE { ext.args = '--min-probability 0.9' }
}
executor.pollInterval = '500 ms'`;

testNeeding([hasNextflow, hasSlurm], "the test profile runs on a site's Slurm", async () => {
  const launch = new Launch();
  launch.config = SITE;
  await launch.run('-profile', 'test,slurm', '--queue', 'other', '--part_size', 1000);

  const { stdout } = await succeeds(
    execute('squeue', ['--noheader', '--states', 'all', '--format', '%i %P']),
  );
  const finished = readFileSync(join(process.env.FOXTAIL_TEST_SLURM!, 'jobs.txt'), 'utf8');
  expect(launch.tasks().length).toBeGreaterThan(35);
  for (const { native_id: job } of launch.tasks().filter((task) => task.process !== 'BUILD')) {
    const record = new RegExp(`^JobId=${job} .*Partition=other `, 'm');
    // The last job may not have been written down yet.
    expect(record.test(finished) || stdout.split('\n').includes(`${job} other`), job).toBe(true);
  }
  const sheet = join(launch.tasks('SIMULATE')[0].workdir, 'simulated/samplesheet.csv');
  await expectSameAsFoxtailRun(launch.results, ['--input', sheet, '--min-probability', 0.9]);
});
