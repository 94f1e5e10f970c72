// Tests on public data or outside programs skip, with the reason, where those are absent.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { test, type TestContext } from 'vitest';
import { ROOT } from './run.ts';

const DATA_ROOT = resolve(process.env.FOXTAIL_TEST_DATA ?? join(ROOT, '..', 'shared'));
export const PYTHON = process.env.FOXTAIL_PYTHON ?? 'python3';

export const dataFile = (path: string) => join(DATA_ROOT, 'data', path);
export const expectedFile = (path: string) => join(DATA_ROOT, 'expected', path);

/** Gives what is missing, or undefined if it is there. */
export type Need = () => string | undefined;

export const publicData: Need = () =>
  existsSync(dataFile('')) ? undefined : 'public test data (set FOXTAIL_TEST_DATA)';

export const program =
  (name: string): Need =>
  () =>
    spawnSync('sh', ['-c', 'command -v "$0"', name]).status === 0 ? undefined : name;

export const pythonModule =
  (name: string): Need =>
  () => {
    const probe = 'import importlib.util, sys; sys.exit(not importlib.util.find_spec(sys.argv[1]))';
    const { status } = spawnSync(PYTHON, ['-c', probe, name]);
    return status === 0 ? undefined : `Python's ${name} (set FOXTAIL_PYTHON)`;
  };

export const rPackage =
  (name: string): Need =>
  () => {
    const probe = `quit(status = system.file(package = "${name}") == "")`;
    return spawnSync('Rscript', ['-e', probe]).status === 0 ? undefined : `R's ${name}`;
  };

export function testNeeding(needs: Need[], name: string, body: (context: TestContext) => unknown) {
  test(name, async (context) => {
    const unmet = needs.filter((need) => need());
    const missing = unmet.map((need) => need()).join(', ');
    // Programs can be installed on any new machine; the data cannot.
    const lacksProgram = unmet.some((need) => need !== publicData);
    if (lacksProgram && process.env.FOXTAIL_NO_SKIP === '1') throw new Error(`Missing: ${missing}`);
    if (missing) context.skip(`needs ${missing}`);
    await body(context);
  });
}
