// One experiment that changes from launch to launch.
import { appendFileSync, existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { foxtail, scratch, succeeds } from '../support/run.ts';
import { countByProcess, EVERY_LAUNCH, hasNextflow, Launch } from './support/pipeline.ts';
import { builtCopy } from './support/project.ts';
import { expectSameAsFoxtailRun, filesIn, smallExperiment, snapshotOf } from './support/results.ts';
import { simulatedRow, writeSheet } from './support/sheets.ts';

const JOINT = { ANNOTATE: 1, RECLASSIFY: 1, COMPARE: 1, REPORT: 1 };
const sheetOf = (data: string, ...samples: string[]) => writeSheet(data, samples.map(simulatedRow));

/** A PATH on which the first extract task dies as it would at the hands of the kernel. */
function pathWithOneKill() {
  const folder = scratch();
  const script = `#!/bin/sh
case $* in */extract.mjs*) mkdir '${folder}/killed' 2>/dev/null && kill -KILL $$ ;; esac
exec '${process.execPath}' "$@"
`;
  writeFileSync(join(folder, 'node'), script, { mode: 0o755 });
  return `${folder}:${process.env.PATH}`;
}

testNeeding([hasNextflow], 'only what was killed, added or changed runs again', async () => {
  const data = await smallExperiment();
  const launch = new Launch();
  launch.project = await builtCopy();
  launch.env = { PATH: pathWithOneKill() };
  await launch.run('--input', sheetOf(data, 'WT_1', 'KO_1'));
  const killed = launch.tasks().filter((task) => task.status === 'FAILED');
  expect(killed).toMatchObject([{ process: 'EXTRACT', exit: '137', attempt: '1' }]);
  const retry = launch.tasks('EXTRACT').find((task) => task.attempt === '2')!;
  expect(retry).toMatchObject({ tag: killed[0].tag, status: 'COMPLETED' });
  expect(parseFloat(retry.memory)).toBeGreaterThan(parseFloat(killed[0].memory));

  const sheet = sheetOf(data, 'WT_2', 'WT_1', 'KO_1');
  await launch.run('--input', sheet, '-resume');
  const own = { INDEX: 1, SPLIT: 1, EXTRACT: 1, CLASSIFY: 1, MERGE: 1 };
  expect(countByProcess(launch.rerunTasks())).toEqual({ ...EVERY_LAUNCH, ...own, ...JOINT });
  for (const { process, tag } of launch.rerunTasks())
    if (process in own) expect(tag).toMatch(/^WT_2/);
  await expectSameAsFoxtailRun(launch.results, ['--input', sheet]);

  const last = { ...EVERY_LAUNCH, COMPARE: 1, REPORT: 1 };
  appendFileSync(join(launch.project, 'dist/reclassify.mjs'), '// changed\n');
  await launch.run('--input', sheet, '-resume');
  expect(countByProcess(launch.rerunTasks())).toEqual({ ...last, RECLASSIFY: 1 });
  await launch.run('--input', sheet, '-resume', '--min_reads', 3);
  expect(countByProcess(launch.rerunTasks())).toEqual(last);
});

testNeeding([hasNextflow], 'an earlier result gives way only to a whole new one', async () => {
  const data = await smallExperiment();
  const launch = new Launch();
  const earlier = ['--input', sheetOf(data, 'WT_1', 'WT_2'), '--outdir', launch.results];
  await succeeds(foxtail(['run', ...earlier, '--cleanup']));
  writeFileSync(join(launch.results, 'samples/WT_1/notes.txt'), 'mine');
  const before = snapshotOf(launch.results);

  const tables = join(launch.results, 'samples/WT_1');
  const again = writeSheet(scratch(), [
    {
      sample: 'again',
      class_path: join(tables, 'read_classes.tsv'),
      residue_path: join(tables, 'nonadenosine_residues.tsv'),
    },
  ]);
  expect(await launch.fail('--input', again)).toContain('belong to the earlier result');
  const firstTrace = readFileSync(launch.traces()[0], 'utf8');

  // This run fails at its very end, when every sample's new tables are ready.
  const args = ['--input', sheetOf(data, 'WT_1', 'KO_1'), '--skip_reclassify', '--prefix', '007'];
  launch.config = "process { withName: REPORT { beforeScript = 'exit 1' } }";
  await launch.fail(...args);
  expect(launch.tasks('COMPARE')).toMatchObject([{ status: 'COMPLETED' }]);
  expect(snapshotOf(launch.results)).toEqual(before);
  launch.config = '';

  // Stubs read no data, so they pass where the real programs fail.
  truncateSync(join(data, 'KO_2/pod5/KO_2_0.pod5'), 5000);
  const damaged = writeSheet(data, [simulatedRow('WT_1'), simulatedRow('KO_2')], 'damaged.csv');
  expect(await launch.fail('--input', damaged)).toContain('KO_2_0.pod5');
  await launch.run('--input', damaged, '-stub');
  expect(countByProcess(launch.tasks())).toMatchObject({ EXTRACT: 2, MERGE: 2, ...JOINT });
  expect(snapshotOf(launch.results)).toEqual(before);

  await launch.run(...args);
  const reference = join(scratch(), 'results');
  await succeeds(foxtail(['run', ...args, '--outdir', reference]));
  const tablesIn = (results: string) =>
    filesIn(results).filter((name) => /^(samples\/|analysis\/|\.incoming)/.test(name));
  expect(tablesIn(launch.results)).toEqual(
    [...tablesIn(reference), 'samples/WT_1/notes.txt'].sort(),
  );
  expect(tablesIn(launch.results)).toContain('samples/KO_1/007_read_classes.tsv');
  expect(existsSync(join(launch.results, 'samples/WT_2'))).toBe(false);
  expect(launch.traces()).toHaveLength(5);
  expect(readFileSync(launch.traces()[0], 'utf8')).toBe(firstTrace);
});
