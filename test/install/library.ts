// Uses the installed library from a project that has nothing else: the manual's examples as
// JavaScript, and as strict TypeScript with no types but the package's own.
import { copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { execute, ROOT, succeeds } from '../support/run.ts';
import { writeIn } from '../support/sample.ts';

const MISUSE = `
import { callTail, InputError, runAnalysis, type Pod5Read, type TailCall } from 'nf-foxtail';
export const call = (read: Pod5Read): Promise<TailCall> => callTail(read, { tailType: 'polyT' });
export const isBadInput = (error: unknown): boolean => error instanceof InputError;
// @ts-expect-error No such option.
export const misspelt = () => runAnalysis({ minreads: 3 });
// @ts-expect-error Not one of the choices.
export const unknown = () => runAnalysis({ adjust: 'best' });
`;

export async function useLibrary(home: string) {
  const node = (...args: string[]) => succeeds(execute(process.execPath, args, { cwd: home }));
  await node('node_modules/.bin/foxtail', 'simulate', '--outdir', '.');
  const names = readdirSync(join(home, 'KO_1'), { recursive: true, encoding: 'utf8' });
  const pod5 = names.find((name) => name.endsWith('.pod5'))!;
  copyFileSync(join(home, 'KO_1', pod5), join(home, 'signal.pod5'));

  const manual = readFileSync(join(ROOT, 'docs/library.md'), 'utf8');
  const [analysis, signal] = [...manual.matchAll(/```js\n(.*?)```/gs)].map(([, code]) => code);
  const { stdout } = await node(writeIn(home, 'analysis.mjs', analysis));
  expect(stdout).toMatch(/^[1-9]\d* decorated reads$/m);
  const inJavaScript = await node(writeIn(home, 'signal.mjs', signal));
  expect(inJavaScript.stdout).toMatch(/ decorated \[\s+\{\s+base: '[CGU]'/);

  const sources = Object.entries({ analysis, signal, misuse: MISUSE }).map(([name, code]) =>
    writeIn(home, `typed-${name}.mts`, code),
  );
  const flags = ['--strict', '--module', 'nodenext', '--target', 'es2022'];
  await node(join(ROOT, 'node_modules/typescript/bin/tsc'), ...flags, ...sources);
  expect((await node('typed-signal.mjs')).stdout).toBe(inJavaScript.stdout);
}
