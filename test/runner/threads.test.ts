// Work that is spread over threads gives the bytes of one thread, and the timeline shows it.
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { serialTime } from '../../bench/calling/threads.ts';
import { sha256Of } from '../../steps/lib/files/checksum.ts';
import { readJson } from '../../steps/lib/files/json.ts';
import { SLICE_STEP } from '../../steps/lib/passes/slices.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import type { Timeline } from '../../steps/runner/timeline.ts';
import { fileOf, writeTables, type TestRead } from '../support/analysis.ts';
import { execute, foxtail, readJsonFile, ROOT, scratch, succeeds } from '../support/run.ts';
import { bamOf, contentsOf, plainReads, pod5Of } from '../support/sample.ts';

const count = (tasks: string[], name: string) => tasks.filter((task) => task === name).length;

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
  const timed = readJson<Timeline>(path).tasks;
  return { outdir, digest, timed, tasks: timed.map(({ name }) => name) };
}

test('merge follows the chunks, and writes the same files on one thread and on three', async () => {
  const { reads, records } = plainReads(200);
  const input = ['--reads', bamOf(records), '--pod5', await pod5Of(reads), '--sample', 's'];
  const one = await timedRun('samples', ...input, '--threads', 1);
  const three = await timedRun('samples', ...input, '--threads', 3, '--part-size', 5);
  expect(three.digest).toEqual(one.digest);
  expect(count(three.tasks, 'mergePart')).toBe(40);
  expect(three.tasks.indexOf('mergePart')).toBeLessThan(three.tasks.lastIndexOf('chunk'));
});

test('chunks are cut for the threads, and reused only where they hold the same reads', async () => {
  const { reads, records } = plainReads(2200);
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

test('idle threads call reads while split still reads, to the same files', async () => {
  const { reads, records } = plainReads(900);
  const bam = bamOf(records.toReversed());
  const input = ['--reads', bam, '--pod5', await pod5Of(reads), '--part-size', 400];
  const one = await timedRun('samples', ...input, '--threads', 1);
  const three = await timedRun('samples', ...input, '--threads', 3);
  expect(three.digest).toEqual(one.digest);
  expect([count(one.tasks, 'chunk'), count(three.tasks, 'chunk')]).toEqual([3, 4]);
  expect([count(one.tasks, 'openModels'), count(three.tasks, 'openModels')]).toEqual([0, 1]);
  expect(readdirSync(join(three.outdir, 'foxtail-work')).join()).not.toMatch(/early|aside/);
});

test('half the threads split, and the samples come out as on one', async () => {
  const { reads, records } = plainReads(1600);
  const pod5 = await pod5Of(reads);
  const rows = [0, 1, 2, 3].map(
    (at) => `s${at},g,${bamOf(records.slice(400 * at, 400 * at + 400))},${pod5}\n`,
  );
  const sheet = fileOf(`sample,group,reads,pod5\n${rows.join('')}`, 'sheet.csv');
  const one = await timedRun('samples', '--input', sheet, '--threads', 1);
  const three = await timedRun('samples', '--input', sheet, '--threads', 3);
  expect(three.digest).toEqual(one.digest);
  const splits = three.timed.filter(({ name }) => name === 'split');
  const during = splits.map(
    ({ start: now }) => splits.filter(({ start, end }) => start <= now && now < end).length,
  );
  expect([splits.length, Math.max(...during)]).toEqual([4, 2]);
});

/** Calls pile up near the body of one transcript, and a whole step of the reads has none. */
function drawnReads(length: number, seed: string) {
  const random = seededRandom('threads', seed);
  const below = (limit: number) => Math.floor(limit * random());
  return Array.from({ length }, (_, row): TestRead => {
    const transcript = below(9);
    const call = () => `${'CGU'[below(3)]}${1 + below(transcript === 0 ? 4 : 28)}`;
    const calls = Math.floor(row / SLICE_STEP) === 1 ? 0 : below(9) - 5;
    return {
      contig: `tx_é${transcript}`,
      length: 30 + below(9000) / 100,
      qc: below(20),
      calls: calls > 0 ? Array.from({ length: calls }, call).join(':') : undefined,
    };
  });
}

test('the analysis and the report, in slices, have the bytes that the stages give whole', async () => {
  const sizes = { a1: 3 * SLICE_STEP + 5, a2: 100, b1: 2 * SLICE_STEP, b2: SLICE_STEP + 1 };
  const rows = Object.entries(sizes).map(([name, size]) => {
    const { classes, residues } = writeTables(drawnReads(size, name));
    return `${name},${name[0]},${classes},${residues}\n`;
  });
  const sheet = fileOf(`sample_name,group,class_path,residue_path\n${rows.join('')}`, 'sheet.csv');
  const one = await timedRun('analysis', '--input', sheet, '--threads', 1);
  const three = await timedRun('analysis', '--input', sheet, '--threads', 3);
  expect(three.digest).toEqual(one.digest);
  expect([count(one.tasks, 'scanSlice'), count(three.tasks, 'scanSlice')]).toEqual([4, 9]);

  const at = (name: string) => join(three.outdir, name);
  const [annotated, whole] = [scratch(), scratch()];
  const [analysis, reclassified] = [join(whole, 'analysis'), join(whole, 'analysis/reclassified')];
  const stage = (name: string, ...flags: string[]) => {
    const samples = Object.keys(sizes).map((sample) => at(`samples/${sample}`));
    const shared = ['--sheet', at('pipeline_info/samples.json'), '--sample-dirs', ...samples];
    return succeeds(execute(join(ROOT, `bin/foxtail-${name}`), [...shared, ...flags]));
  };
  await stage('annotate', '--outdir', annotated);
  await stage('reclassify', '--annotated', annotated, '--outdir', reclassified);
  await stage(
    'compare',
    '--annotated',
    annotated,
    '--reclassified',
    reclassified,
    '--outdir',
    analysis,
  );
  await stage(
    'report',
    '--analysis',
    analysis,
    '--run-info',
    at('pipeline_info/run.json'),
    '--outdir',
    whole,
  );
  const digestOf = (outdir: string) =>
    Object.entries(contentsOf(outdir, ['analysis', 'multiqc']))
      .concat([['report', readFileSync(join(outdir, 'report.html'), 'latin1')]])
      .map(([name, content]) => `${name} ${sha256Of(Buffer.from(content))}`);
  expect(digestOf(three.outdir)).toEqual(digestOf(whole));
  expect(readJsonFile(at('analysis/findings.json')).reclassification.removedCalls).toBeGreaterThan(
    0,
  );
});

test('time is serial unless two threads work', () => {
  const tasks = [
    // The main thread works for 4 of these 20.
    { start: 10, end: 30, mainIdle: [0, 16] },
    { start: 30, end: 80, mainIdle: [16, 66] },
    { start: 35, end: 60, mainIdle: [21, 46] },
    { start: 60, end: 70, mainIdle: [46, 56] },
  ].map((task) => ({ name: 'task', ...task }));
  expect(serialTime({ tasks, end: 100 } as Timeline)).toEqual({ serial: 61, work: 139 });
});
