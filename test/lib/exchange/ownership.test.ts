import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  changesFor,
  refuseToRemove,
  RUN_FILE,
} from '../../../steps/lib/exchange/results/ownership.ts';
import { scratch } from '../../support/run.ts';
import { writeIn } from '../../support/sample.ts';

const outdirWith = (listed: string[], present = listed, path = 's3://bucket/out') => ({
  path,
  list: `${listed.join('\n')}\n`,
  present,
});

test('the record of a run leaves first and enters last', () => {
  const files = ['a.tsv', RUN_FILE, 'z.tsv'];
  const { remove, add, list } = changesFor(outdirWith(files), files);
  expect([remove[0], add.at(-1)]).toEqual([RUN_FILE, RUN_FILE]);
  expect(list).toBe(`a.tsv\n${RUN_FILE}\nz.tsv\n`);
});

test("a list cannot have files outside the folder removed, nor Nextflow's earlier trace", () => {
  const listed = ['../x', 'a/../../x', '/etc/x', 'C:\\x', 'pipeline_info/trace.txt', 'old.tsv'];
  expect(changesFor(outdirWith(listed), []).remove).toEqual(['old.tsv']);
});

test("a file of the user's is not replaced", () => {
  expect(() => changesFor(outdirWith([], ['report.html']), ['report.html'])).toThrow(
    's3://bucket/out/report.html',
  );
});

test('an input that links into the earlier result is not removed', () => {
  const [results, link] = [scratch(), join(scratch(), 'link.tsv')];
  symlinkSync(writeIn(results, 'old.tsv', ''), link);
  const outdir = outdirWith(['old.tsv'], [], results);
  expect(() => refuseToRemove(outdir, [link])).toThrow('belong to the earlier result');
  expect(() => refuseToRemove(outdir, [join(results, 'mine.tsv')])).not.toThrow();
});
