// One experiment that changes from run to run. Each test goes on from the one before.
import {
  appendFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { foxtail, ROOT, scratch, succeeds } from '../support/run.ts';
import { countByProcess, hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun, filesIn, smallExperiment } from './support/results.ts';
import { simulatedRow, writeSheet } from './support/sheets.ts';

const JOINT = { SHEET: 1, ANNOTATE: 1, RECLASSIFY: 1, COMPARE: 1, REPORT: 1 };
const data = await smallExperiment();
const sheetOf = (...samples: string[]) => writeSheet(data, samples.map(simulatedRow));

/** A copy, so that a test can change one of its bundles. */
function copyProject() {
  const copy = scratch();
  for (const name of [
    'main.nf',
    'nextflow.config',
    'nextflow_schema.json',
    'modules',
    'conf',
    'bin',
    'dist',
  ]) {
    cpSync(join(ROOT, name), join(copy, name), { recursive: true, verbatimSymlinks: true });
  }
  for (const name of ['models', 'node_modules']) symlinkSync(join(ROOT, name), join(copy, name));
  return copy;
}

/** A PATH on which the first extract task dies as it would at the hands of the kernel. */
function pathWithOneKill() {
  const folder = scratch();
  const script = `#!/bin/sh
case $1 in */extract.mjs) mkdir '${folder}/killed' 2>/dev/null && kill -KILL $$ ;; esac
exec '${process.execPath}' "$@"
`;
  writeFileSync(join(folder, 'node'), script, { mode: 0o755 });
  return `${folder}:${process.env.PATH}`;
}

const launch = new Launch();
launch.project = copyProject();
const rerunTasks = () => launch.tasks().filter((task) => task.status !== 'CACHED');

testNeeding([hasNextflow], 'a killed task is retried with more memory', async () => {
  launch.env = { PATH: pathWithOneKill() };
  await launch.run('--input', sheetOf('WT_1', 'KO_1'));
  const killed = launch.tasks().filter((task) => task.status === 'FAILED');
  expect(killed).toMatchObject([{ process: 'EXTRACT', exit: '137', attempt: '1' }]);
  const retry = launch.tasks('EXTRACT').find((task) => task.attempt === '2')!;
  expect(retry).toMatchObject({ tag: killed[0].tag, status: 'COMPLETED' });
  expect(parseFloat(retry.memory)).toBeGreaterThan(parseFloat(killed[0].memory));
});

testNeeding([hasNextflow], 'an added sample reruns itself and the joint stages', async () => {
  const sheet = sheetOf('WT_2', 'WT_1', 'KO_1');
  await launch.run('--input', sheet, '-resume');
  const own = { INDEX: 1, SPLIT: 1, EXTRACT: 1, CLASSIFY: 1, MERGE: 1 };
  expect(countByProcess(rerunTasks())).toEqual({ ...own, ...JOINT });
  for (const task of rerunTasks()) if (task.process in own) expect(task.tag).toMatch(/^WT_2/);
  await expectSameAsFoxtailRun(launch.results, ['--input', sheet]);
});

testNeeding([hasNextflow], 'a rebuilt program or a changed option reruns its stage', async () => {
  appendFileSync(join(launch.project, 'dist/reclassify.mjs'), '// changed\n');
  await launch.run('--input', join(data, 'sheet.csv'), '-resume');
  expect(countByProcess(rerunTasks())).toEqual({ RECLASSIFY: 1, COMPARE: 1, REPORT: 1 });
  await launch.run('--input', join(data, 'sheet.csv'), '-resume', '--min_reads', 3);
  expect(countByProcess(rerunTasks())).toEqual({ SHEET: 1, COMPARE: 1, REPORT: 1 });
});

testNeeding([hasNextflow], 'a refused run leaves the earlier result alone', async () => {
  const before = filesIn(launch.results);
  const tables = join(launch.results, 'samples/WT_1');
  const sheet = writeSheet(scratch(), [
    {
      sample: 'again',
      class_path: join(tables, 'read_classes.tsv'),
      residue_path: join(tables, 'nonadenosine_residues.tsv'),
    },
  ]);
  expect(await launch.fail('--input', sheet)).toContain('belong to the earlier result');
  expect(filesIn(launch.results)).toEqual(before);
});

testNeeding(
  [hasNextflow],
  "a new result replaces the earlier one, but not the user's files",
  async () => {
    const notes = join(launch.results, 'samples/WT_1/notes.txt');
    writeFileSync(notes, 'mine');
    const args = ['--input', sheetOf('WT_1', 'KO_1'), '--skip_reclassify', '--prefix', '007'];
    await launch.run(...args);
    expect(readFileSync(notes, 'utf8')).toBe('mine');
    expect(existsSync(join(launch.results, 'samples/WT_2'))).toBe(false);
    const reference = join(scratch(), 'results');
    mkdirSync(reference);
    await succeeds(foxtail(['run', ...args, '--outdir', reference]));
    const tables = (results: string) =>
      filesIn(results).filter((name) => /^(samples|analysis)\//.test(name));
    expect(tables(launch.results)).toEqual([...tables(reference), 'samples/WT_1/notes.txt'].sort());
    expect(tables(launch.results)).toContain('samples/KO_1/007_read_classes.tsv');
  },
);
