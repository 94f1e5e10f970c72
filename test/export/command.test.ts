// `foxtail export` and the folder that it writes into.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { copyOfStored, STORED } from '../released/release.ts';
import { foxtail, scratch, succeeds } from '../support/run.ts';
import { contentsOf, writeIn } from '../support/sample.ts';
import { exportedExperiment, exportFrom } from './support.ts';

const KINDS = 'bam,matrices,parquet';

test('it writes the very files of --export', async () => {
  const [{ results }, outdir] = [await exportedExperiment(KINDS)(), scratch()];
  await succeeds(exportFrom(results, KINDS, '--outdir', outdir));
  expect(readdirSync(join(outdir, 'exports')).join()).toBe(KINDS);
  expect(contentsOf(outdir, ['exports'])).toEqual(contentsOf(results, ['exports']));
});

test("exports add up, and go with their results; the user's files stay", async () => {
  const cwd = copyOfStored();
  const results = join(cwd, 'results');
  const before = contentsOf(results);
  await succeeds(exportFrom(results, 'matrices'));
  const notes = writeIn(results, 'exports/matrices/notes.txt', 'mine');
  await succeeds(exportFrom(results, 'parquet'));
  expect(existsSync(join(results, 'exports/matrices/reads.tsv'))).toBe(true);
  expect(contentsOf(results)).toEqual(before);

  await succeeds(foxtail(['run', '--input', 'samplesheet.csv', '--threads', 1], { cwd }));
  expect(contentsOf(results, ['exports'])).toEqual({ 'exports/matrices/notes.txt': 'mine' });
  expect(readFileSync(notes, 'utf8')).toBe('mine');
});

test("a file of the user's is never replaced", async () => {
  const outdir = scratch();
  const mine = writeIn(outdir, 'exports/matrices/reads.tsv', 'mine');
  const { status, stderr } = await exportFrom(
    join(STORED, 'results'),
    'matrices',
    ...['--outdir', outdir],
  );
  expect([status, readFileSync(mine, 'utf8')]).toEqual([2, 'mine']);
  expect(stderr).toContain(mine);
});

test.each([
  ['results', 'matrix', 'and not "matrix"'],
  ['results', '', '--export'],
  ['WT_1', 'parquet', 'Name the --outdir of a finished run'],
  ['results', 'bam,matrices', 'Say where the reads are now'],
])('%s with --export "%s" is refused, and nothing is written', async (folder, kinds, message) => {
  const outdir = scratch();
  const { status, stderr } = await exportFrom(join(STORED, folder), kinds, '--outdir', outdir);
  expect(stderr).toContain(message);
  expect([status, readdirSync(outdir)]).toEqual([2, []]);
});

test('a run refuses an unknown kind before it starts', async () => {
  const outdir = scratch();
  const flags = ['--input', join(STORED, 'samplesheet.csv'), '--outdir', outdir];
  const { status, stderr } = await foxtail(['run', ...flags, '--export', 'bam,bed']);
  expect(stderr).toContain('and not "bed"');
  expect([status, readdirSync(outdir)]).toEqual([2, []]);
});
