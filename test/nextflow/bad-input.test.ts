import { existsSync, mkdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { bundle, readJsonFile, scratch, succeeds } from '../support/run.ts';
import { countByProcess, hasNextflow, Launch } from './support/pipeline.ts';
import { smallExperiment } from './support/results.ts';
import { simulatedRow, writeSheet } from './support/sheets.ts';

const data = await smallExperiment();

/** The log of a refused run, in which no work on the data may have started. */
async function refusal(args: (string | number)[], launch = new Launch()) {
  const log = await launch.fail(...args);
  expect(launch.tasks().filter((task) => !['BUILD', 'SHEET'].includes(task.process))).toEqual([]);
  expect(log).not.toMatch(/Command executed|Exception|\n\s+at /);
  return log;
}

testNeeding([hasNextflow], 'every bad row of a sheet is reported', async () => {
  const rows = Array.from({ length: 60 }, (_, row) => ({
    ...simulatedRow('WT_1'),
    sample: `s${row}`,
    library: `kind${row}`,
  }));
  const log = await refusal(['--input', writeSheet(data, rows)]);
  for (const { library } of rows) expect(log).toContain(`"${library}"`);
});

testNeeding([hasNextflow], 'every missing file is reported', async () => {
  mkdirSync(join(data, 'empty'));
  const rows = [
    { ...simulatedRow('WT_1'), reads: 'gone.bam' },
    { ...simulatedRow('KO_1'), pod5: 'empty' },
  ];
  const log = await refusal(['--input', writeSheet(data, rows)]);
  expect(log).toContain(`Sample WT_1: ${data}/gone.bam: no such file`);
  expect(log).toContain(`Sample KO_1: ${data}/empty: this folder holds no POD5`);
});

testNeeding([hasNextflow], 'a condition that the sheet lacks is refused at once', async () => {
  const log = await refusal(['--input', join(data, 'samplesheet.csv'), '--condition1', '1.50']);
  expect(log).toMatch(/1\.50.*WT|WT.*1\.50/s);
});

testNeeding(
  [hasNextflow],
  "typos are refused at launch, and a site's parameters are not",
  async () => {
    const file = join(scratch(), 'params.yml');
    writeFileSync(file, 'alpah: 0.1\n');
    const launch = new Launch();
    launch.config = `params { max_memory = 8.GB; project = null }
process.clusterOptions = { "-A $params.project" }`;
    const typed = ['--min-reads', 3, '--whitelist', 'gone.txt', '--project', 'mine'];
    const log = await refusal(['-params-file', file, ...typed], launch);
    expect(log).toContain('--alpah is not a parameter. Did you mean --alpha?');
    expect(log).toContain('--min-reads is not a parameter. Did you mean --min_reads?');
    expect(log).toMatch(/--whitelist names .*gone.txt, which does not exist/);
    expect(log).not.toMatch(/(max_memory|project) is not a parameter/);
    expect(launch.tasks()).toEqual([]);
  },
);

testNeeding([hasNextflow], 'every wrong value is reported, from a file too', async () => {
  const file = join(scratch(), 'params.json');
  writeFileSync(file, JSON.stringify({ min_mapq: 1.5, base: ['C', 'G'] }));
  const log = await refusal([
    ...['-params-file', file, '--part_size', '1O', '--alpha', 2],
    ...['--adjust', 'fdr', '--no_qc', 'yes', '--prefix'],
  ]);
  expect(log).toContain('--min_mapq takes a whole number of at least 0, not "1.5"');
  expect(log).toContain('--base takes a single value');
  expect(log).toContain('--part_size takes a whole number of at least 1, not "1O"');
  expect(log).toContain('--alpha takes a number of at least 0 and at most 1, not "2"');
  expect(log).toContain('--adjust takes one of bh, by, dbh, holm, bonferroni, not "fdr"');
  expect(log).toContain('--no_qc takes true, false or no value, not "yes"');
  expect(log).toContain('--prefix is empty');
});

testNeeding([hasNextflow], 'the further files of a wildcard are not passed over', async () => {
  const [first, second] = [0, 1].map((part) => join(data, `WT_1/pod5/WT_1_${part}.pod5`));
  const log = await refusal(['--pod5', first, second, '--find_tails']);
  expect(log).toContain(`name their folder or use a sheet:\n  - ${second}`);
});

testNeeding([hasNextflow], 'a run without input says what to give', async () => {
  expect(await refusal([])).toContain('No input');
});

testNeeding([hasNextflow], "an outdir with someone else's report is refused", async () => {
  const launch = new Launch();
  mkdirSync(launch.results);
  writeFileSync(join(launch.results, 'report.html'), 'mine');
  const log = await refusal(['--input', join(data, 'samplesheet.csv')], launch);
  expect(log).toContain("not listed as foxtail's");
  expect(readFileSync(join(launch.results, 'report.html'), 'utf8')).toBe('mine');
});

testNeeding(
  [hasNextflow],
  'damaged files are named by their real paths, and not retried',
  async () => {
    const damaged = ['KO_3_0.pod5', 'KO_3_2.pod5'].map((name) => join(data, 'KO_3/pod5', name));
    for (const path of damaged) truncateSync(path, 5000);
    const launch = new Launch();
    const log = await launch.fail('--input', writeSheet(data, [simulatedRow('KO_3')]));
    for (const path of damaged) expect(log).toContain(path);
    expect(countByProcess(launch.tasks())).toEqual({ BUILD: 1, SHEET: 1, INDEX: 1 });
    expect(launch.tasks('INDEX')[0].exit).toBe('2');
  },
);

testNeeding([hasNextflow], '--help lists the parameters and writes no results', async () => {
  const launch = new Launch();
  launch.hasReports = true;
  expect(await launch.run('--help')).toMatch(/--min_reads +Test a transcript/);
  expect(existsSync(launch.results)).toBe(false);
});

test('paths in a bucket pass the sheet stage as they are, or relative to the sheet', async () => {
  const folder = scratch();
  const sheet = writeSheet(folder, [
    { sample: 'a', reads: 'run 1/calls.bam', pod5: 'gs://other/pod5' },
  ]);
  const output = join(folder, 'samples.json');
  await succeeds(
    bundle('sheet', [
      '--input',
      sheet,
      '--origin',
      's3://bucket/project/sheet.csv',
      '--no-path-check',
      '--output',
      output,
    ]),
  );
  expect(readJsonFile(output).samples[0].runs).toEqual([
    { reads: 's3://bucket/project/run 1/calls.bam', signal: 'gs://other/pod5' },
  ]);
});
