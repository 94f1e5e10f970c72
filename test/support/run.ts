import { execFile, type ExecFileOptions } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { afterAll } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

const scratchRoot = mkdtempSync(join(tmpdir(), 'foxtail-test-'));
afterAll(() => rmSync(scratchRoot, { recursive: true, force: true }));

/** A new empty folder, removed when the test file ends. */
export const scratch = () => mkdtempSync(join(scratchRoot, 't'));

export interface Outcome {
  status: number;
  stdout: string;
  stderr: string;
}

/** Runs any program without blocking, so that a test's loopback server can answer it. */
export function execute(command: string, args: (string | number)[], options: ExecFileOptions = {}) {
  const env = { ...process.env, FOXTAIL_CACHE: join(scratchRoot, 'cache'), ...options.env };
  const settings = { maxBuffer: 2 ** 28, ...options, env, encoding: 'utf8' as const };
  return new Promise<Outcome>((resolve) => {
    execFile(command, args.map(String), settings, (error, stdout, stderr) => {
      const status = !error ? 0 : typeof error.code === 'number' ? error.code : -1;
      resolve({ status, stdout, stderr: stderr || (error?.message ?? '') });
    });
  });
}

/** Runs a built bundle: a stage, or `foxtail` itself. */
export const bundle = (name: string, args: (string | number)[], options?: ExecFileOptions) =>
  execute(process.execPath, [join(ROOT, 'dist', `${name}.mjs`), ...args], options);

export const foxtail = (args: (string | number)[], options?: ExecFileOptions) =>
  bundle('foxtail', args, options);

export async function succeeds(running: Promise<Outcome>) {
  const outcome = await running;
  if (outcome.status !== 0) throw new Error(`Exit status ${outcome.status}\n${outcome.stderr}`);
  return outcome;
}

/** A plain TSV file as records, read without any of foxtail's code. */
export function readTsv(path: string): Record<string, string>[] {
  const bytes = readFileSync(path);
  const text = (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
  const [header, ...rows] = text
    .replace(/\n$/, '')
    .split('\n')
    .map((line) => line.split('\t'));
  return rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
}

export const readJsonFile = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
