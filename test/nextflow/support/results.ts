import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect } from 'vitest';
import { foxtail, scratch, succeeds } from '../../support/run.ts';
import { simulate } from '../../support/simulated.ts';

export const filesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => relative(folder, join(entry.parentPath, entry.name)))
    .sort();

/** Without what one runner keeps for itself, such as its logs. */
const sharedFiles = (results: string) =>
  filesIn(results).filter((name) => !/^(\.|pipeline_info\/(?!run\.json|samples\.json))/.test(name));

/** These name the runner, or in a warning the path under which a task saw a file. */
const RUNNERS_OWN = /^(report\.html|pipeline_info\/run\.json)$/;

/** `foxtail run` with these arguments writes the same files, byte for byte. */
export async function expectSameAsFoxtailRun(results: string, args: (string | number)[]) {
  const reference = join(scratch(), 'results');
  await succeeds(foxtail(['run', ...args, '--outdir', reference, '--cleanup']));
  const names = sharedFiles(reference);
  expect(names.some((name) => name.endsWith('read_classes.tsv'))).toBe(true);
  expect(sharedFiles(results)).toEqual(names);
  for (const name of names.filter((name) => !RUNNERS_OWN.test(name))) {
    const [ours, theirs] = [results, reference].map((root) =>
      readFileSync(join(root, name), 'latin1'),
    );
    expect(ours, name).toBe(theirs);
  }
  return reference;
}

/** A small simulated experiment: six samples with three POD5 files each. */
export const smallExperiment = async (...flags: (string | number)[]) =>
  (await simulate('--reads', 360, '--transcripts', 6, ...flags)).folder;

/** Every file of a result with its content, without the records of each launch. */
export const snapshotOf = (results: string) =>
  Object.fromEntries(
    filesIn(results)
      .filter((name) => !/^pipeline_info\/\w+_\d{4}-/.test(name))
      .map((name) => [name, readFileSync(join(results, name), 'latin1')]),
  );
