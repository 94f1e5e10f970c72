// Work that is spread over threads gives the bytes of one thread, and the timeline shows it.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serialTime } from '../../bench/calling/threads.ts';
import { sampleFiles } from '../../steps/lib/exchange/results/layout.ts';
import { sha256Of } from '../../steps/lib/files/download.ts';
import { readJson } from '../../steps/lib/files/json.ts';
import { writeTable } from '../../steps/lib/formats/tables/write.ts';
import { summariseCalls } from '../../steps/report/gather/calls.ts';
import { summariseCallsBeside } from '../../steps/runner/analysis-threads.ts';
import type { Timeline } from '../../steps/runner/timeline.ts';
import { fileOf, writeTables } from '../support/analysis.ts';
import { execute, foxtail, ROOT, scratch, succeeds } from '../support/run.ts';
import { bamOf, contentsOf, plainReads, pod5Of } from '../support/sample.ts';

/** `digest` is of every file under `folder` of the results. */
async function timedRun(folder: string, ...args: (string | number)[]) {
  const [outdir, path] = [scratch(), join(scratch(), 'timeline.json')];
  const command = [join(ROOT, 'dist/foxtail.mjs'), 'run', '--outdir', outdir, ...args];
  await succeeds(execute(process.execPath, command, { env: { FOXTAIL_TIMELINE: path } }));
  const entries = readdirSync(join(outdir, folder), { recursive: true, withFileTypes: true });
  const digest = entries
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .map((file) => `${file.slice(outdir.length)} ${sha256Of(readFileSync(file))}`)
    .sort();
  return { digest, tasks: readJson<Timeline>(path).tasks.map(({ name }) => name) };
}

test('merge follows the chunks, and writes the same files on one thread and on three', async () => {
  const { reads, records } = plainReads(400);
  const input = ['--reads', bamOf(records), '--pod5', await pod5Of(reads), '--sample', 's'];
  const one = await timedRun('samples', ...input, '--threads', 1);
  const three = await timedRun('samples', ...input, '--threads', 3, '--part-size', 10);
  expect(three.digest).toEqual(one.digest);
  expect(three.tasks.filter((name) => name === 'mergeNext')).toHaveLength(40);
  expect(three.tasks.indexOf('mergeNext')).toBeLessThan(three.tasks.lastIndexOf('chunk'));
});

test('chunks are cut for the threads, and reused only where they hold the same reads', async () => {
  const { reads, records } = plainReads(4200);
  const [outdir, input] = [scratch(), ['--reads', bamOf(records), '--pod5', await pod5Of(reads)]];
  const run = async (threads: number) =>
    (await succeeds(foxtail(['run', ...input, '--outdir', outdir, '--threads', threads]))).stderr;
  await run(2);
  const expected = contentsOf(outdir);
  expect(await run(1)).toContain('reused 2 of 2 chunks');
  const work = join(outdir, 'foxtail-work');
  const split = readdirSync(work).find((name) => name.startsWith('split-'))!;
  rmSync(join(work, split), { recursive: true });
  expect(await run(1)).not.toContain('reused');
  expect(contentsOf(outdir)).toEqual(expected);
});

test('large samples are analysed side by side, to the same bytes', async () => {
  const rows = [1, 2, 3].map((sample) => {
    const reads = Array.from({ length: 10_000 + 1000 * sample }, (_, read) => ({
      contig: `${'long_name_'.repeat(10)}${read % 7}`,
      length: 30 + ((read * sample) % 90),
      calls: read % (3 + sample) === 0 ? `G${1 + (read % 29)}` : undefined,
    }));
    const { classes, residues } = writeTables(reads);
    return `s${sample},${sample === 1 ? 'a' : 'b'},${classes},${residues}\n`;
  });
  const sheet = fileOf(`sample_name,group,class_path,residue_path\n${rows.join('')}`, 'sheet.csv');
  const one = await timedRun('analysis', '--input', sheet, '--threads', 1);
  const two = await timedRun('analysis', '--input', sheet, '--threads', 2);
  expect(two.digest).toEqual(one.digest);
  expect(one.tasks).toEqual(['import', 'import', 'import']);
  expect(two.tasks.slice(3).join()).toBe('reclassify,reclassify,reclassify,scan,scan,scan');
});

test('one large sample gives the same bytes with a spare core', async () => {
  const reads = Array.from({ length: 10_000 }, (_, read) => ({
    contig: `${'long_name_'.repeat(10)}${read % 7}`,
    length: 30 + (read % 90),
    calls: read % 3 === 0 ? `G${1 + (read % 29)}` : undefined,
  }));
  const { classes, residues } = writeTables(reads);
  const sheet = fileOf(`sample_name,class_path,residue_path\ns,${classes},${residues}\n`, 'a.csv');
  const one = await timedRun('analysis', '--input', sheet, '--threads', 1);
  const two = await timedRun('analysis', '--input', sheet, '--threads', 2);
  expect(two.digest).toEqual(one.digest);
});

test('a large table of calls is summarised on a spare thread, to the same numbers', async () => {
  const folder = scratch();
  const { classes, calls } = sampleFiles(folder);
  writeTable(classes, ['readname'], []);
  const rows = Array.from({ length: 10_000 }, (_, at) => {
    const share = 0.5 + (at % 50) / 100;
    return ['r'.repeat(1000), at % 7 ? 'kept' : 'terminal', 'C', share, 0, 1 - share];
  });
  writeTable(calls, ['readname', 'status', 'prediction', 'p_C', 'p_G', 'p_U'], rows);
  expect(await summariseCallsBeside([folder], undefined, 2)).toEqual(await summariseCalls([calls]));
  expect(await summariseCallsBeside([folder], undefined, 1)).toBeUndefined();
});

test('time is serial unless two tasks run', () => {
  const spans = [
    [10, 30],
    [30, 80],
    [35, 60],
    [60, 70],
  ];
  const tasks = spans.map(([start, end]) => ({ name: 'task', start, end }));
  expect(serialTime({ tasks, end: 100 })).toEqual({ serial: 65, work: 135 });
});
