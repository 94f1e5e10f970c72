import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { readChunk } from '../../steps/lib/exchange/chunks/reads-file.ts';
import { testNeeding } from '../support/needs.ts';
import { readJsonFile, readTsv } from '../support/run.ts';
import { countByProcess, EVERY_LAUNCH, hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun, filesIn, snapshotOf } from './support/results.ts';

const launch = new Launch();
launch.hasReports = true;
let running: Promise<string> | undefined;
const ran = () => (running ??= launch.run('-profile', 'test'));
const simulated = () => join(launch.tasks('SIMULATE')[0].workdir, 'simulated');

testNeeding([hasNextflow], 'the test profile gives what foxtail run gives', async () => {
  expect(await ran()).not.toMatch(/WARN|ERROR/);
  expect(launch.tasks('MERGE')).toHaveLength(6);
  expect(launch.tasks('EXTRACT').length).toBeGreaterThanOrEqual(12);
  expect(launch.tasks('MODEL')).toHaveLength(1);
  const sheet = join(simulated(), 'samplesheet.csv');
  const reference = await expectSameAsFoxtailRun(launch.results, ['--input', sheet]);

  const [ours, theirs] = [launch.results, reference].map((results) =>
    readJsonFile(join(results, 'pipeline_info/run.json')),
  );
  expect(ours).toMatchObject({
    runner: 'nextflow',
    versions: theirs.versions,
    models: theirs.models,
    images: {},
  });
  expect(ours.versions.nextflow).toMatch(/^\d+\.\d+\.\d+/);
  expect(ours.parameters).toMatchObject({ part_size: 50, alpha: 0.05, no_qc: false, prefix: null });
});

testNeeding([hasNextflow], 'pipeline_info holds the records of the run', async () => {
  await ran();
  const listed = readFileSync(join(launch.results, 'pipeline_info/files.txt'), 'utf8')
    .trim()
    .split('\n');
  const result = Object.keys(snapshotOf(launch.results));
  expect(result).toEqual([...listed, 'pipeline_info/files.txt'].sort());
  for (const name of ['run.json', 'samples.json', 'trace_', 'timeline_', 'execution_report_']) {
    expect(filesIn(launch.results).join()).toContain(`pipeline_info/${name}`);
  }
});

testNeeding(
  [hasNextflow],
  'an extract task is handed only the files of its own reads',
  async () => {
    await ran();
    const truth = readTsv(join(simulated(), 'truth.tsv'));
    const fileOf = new Map(
      truth.map((read) => [read.read_id, join(simulated(), read.signal_file)]),
    );
    const counts = launch.tasks('EXTRACT').map(({ workdir, disk }) => {
      const chunk = readdirSync(workdir).find((name) => name.endsWith('.reads.arrow'))!;
      const needed = readChunk(join(workdir, chunk)).reads.map((read) => fileOf.get(read.name)!);
      const handed = filesIn(workdir).filter((name) => name.endsWith('.pod5'));
      expect(disk).toBe('21 GB');
      expect(handed.map((name) => realpathSync(join(workdir, name))).sort()).toEqual(
        [...new Set(needed)].map((path) => realpathSync(path)).sort(),
      );
      return handed.length;
    });
    // Each sample has three files, so this shows that a folder was not handed over whole.
    expect(Math.max(...counts)).toBeLessThan(3);
  },
);

testNeeding([hasNextflow], '-resume reruns only the checks and the publishing', async () => {
  await ran();
  const [tasks, before] = [launch.tasks().length, snapshotOf(launch.results)];
  await launch.run('-profile', 'test', '-resume');
  expect(launch.tasks()).toHaveLength(tasks);
  expect(countByProcess(launch.rerunTasks())).toEqual(EVERY_LAUNCH);
  expect(snapshotOf(launch.results)).toEqual(before);
});
