// A program written against a release keeps working: nothing in its list may disappear.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { foxtail, ROOT, succeeds } from '../support/run.ts';
import { simulate } from '../support/simulated.ts';
import { RELEASED } from './release.ts';
import { RUNS } from './runs.ts';
import { contentsOf, flagsOf, parametersOf, profilesOf } from './survey.ts';

const missing = (released: string[], present: string[]) =>
  released.filter((name) => !present.includes(name));

test.each(Object.keys(RELEASED.commands))('%s keeps its flags', async (command) => {
  expect(missing(RELEASED.commands[command], await flagsOf(ROOT, command))).toEqual([]);
});

test('the pipeline keeps its parameters, profiles and launchers', () => {
  expect(missing(RELEASED.parameters, parametersOf(ROOT))).toEqual([]);
  expect(missing(RELEASED.profiles, profilesOf(ROOT))).toEqual([]);
  expect(missing(RELEASED.launchers, readdirSync(join(ROOT, 'bin')))).toEqual([]);
});

test.each(Object.entries(RUNS))('%s keeps its files, columns and keys', async (name, flags) => {
  const { folder, file } = await simulate(...flags.simulate.split(' '));
  await succeeds(foxtail(['run', '--outdir', 'results', ...flags.run.split(' ')], { cwd: folder }));
  const present = contentsOf(file('results'));
  const released: Record<string, string[]> = RELEASED.results[name];
  expect(missing(Object.keys(released), Object.keys(present))).toEqual([]);
  for (const [path, names] of Object.entries(released)) {
    if (path.endsWith('.json')) expect(missing(names, present[path]), path).toEqual([]);
    else {
      // How many residues the most decorated read has is a matter of the data.
      const fixed = names.filter((column) => !/^nonA_\d+$/.test(column));
      expect(present[path].slice(0, fixed.length), path).toEqual(fixed);
    }
  }
});
