import { expect, test } from 'vitest';
import { declareOptions } from '../../../steps/lib/options/declare.ts';
import { parseArguments } from '../../../steps/lib/options/parse.ts';
import { foxtail, succeeds } from '../../support/run.ts';

const options = declareOptions({
  results: { type: 'path', positional: true, required: true, description: '' },
  pod5: { type: 'path', several: true, description: '' },
  condition: { type: 'string', description: '' },
  seed: { type: 'integer', description: '' },
  output: { type: 'path', alias: 'o', description: '' },
  force: { type: 'boolean', alias: 'f', description: '' },
});
const parse = (line: string) =>
  parseArguments({ name: 'test', summary: '', options }, line.split(' '));

test.each([
  ['r --condition -Dox', { condition: '-Dox' }],
  ['r --condition -/- --seed -3 -f', { condition: '-/-', seed: -3, force: true }],
  ['r -o - --condition=-f', { output: '-', condition: '-f' }],
  ['r -o -x.svg', { output: '-x.svg' }],
  ['r --pod5 a', { results: 'r', pod5: 'a' }],
  ['r --pod5 a 007 c=d -f', { results: 'r', pod5: ['a', '007', 'c=d'], force: true }],
  ['--pod5 a b --pod5 c -f r', { results: 'r', pod5: ['a', 'b', 'c'] }],
  ['--pod5 a r', { results: 'r', pod5: 'a' }],
  ['--seed 1 --pod5 a b r', { results: 'r', pod5: ['a', 'b'] }],
])('%s', (line, values) => {
  expect(parse(line)).toMatchObject(values);
});

test.each(['r --condition -f', 'r --condition --seed 1', 'r --condition a b'])(
  'a flag is never taken for a value, nor a stray word passed over: %s',
  (line) => expect(() => parse(line)).toThrow(/Not enough arguments|Unknown argument/),
);

test.each([[[]], [['run']], [['pod5']], [['pod5', 'view']]])(
  '-h is --help after %j',
  async (words) => {
    const [short, long] = await Promise.all(
      ['-h', '--help'].map((flag) => succeeds(foxtail([...words, flag]))),
    );
    expect(short.stdout).toContain('--version');
    expect(short.stdout).toBe(long.stdout);
  },
);

test('foxtail run --help has the examples and common options on one screen, and each flag once', async () => {
  const { stdout } = await succeeds(foxtail(['run', '--help']));
  const screen = stdout.split('\n').slice(0, 24).join('\n');
  expect(screen).toMatch(/foxtail run --input.*Common options:.*Excel.*Input and output:/s);
  const flags = stdout.match(/^ {2,6}--[\w-]+/gm)!.map((flag) => flag.trim());
  expect(flags.slice(0, 4)).toEqual(['--input', '--reads', '--pod5', '--outdir']);
  expect(flags).toEqual([...new Set(flags)]);
});
