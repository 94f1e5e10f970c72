// What every subject of the benchmark shares: a row of the table, and ways to fill one.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../steps/lib/package.ts';
import { PUBLISHED_MODEL } from '../steps/model/published.ts';

/** One line of the benchmark's table. */
export interface Measurement {
  work: string;
  /** What it was measured beside, or on. */
  beside: string;
  /** Such as "12.3 times" or "410 MiB". */
  result: string;
  target?: string;
  /** The raw figures behind the result. */
  detail?: string;
}

export interface Cost {
  /** User and system time, of all threads and children. */
  seconds: number;
  wallSeconds: number;
  mebibytes: number;
  stdout: string;
}

export const PYTHON = process.env.FOXTAIL_PYTHON ?? 'python3';

export function dataFile(path: string): string {
  const file = join(process.env.FOXTAIL_TEST_DATA ?? packageFile('../shared'), 'data', path);
  if (!existsSync(file)) throw new Error(`${file} is missing: set FOXTAIL_TEST_DATA`);
  return file;
}

export const publishedModel = (): string => dataFile(`model/${PUBLISHED_MODEL.name}`);
export const peerScript = (name: string): string => packageFile(`bench/peers/${name}`);

export const bundle = (name: string): string[] => [
  process.execPath,
  packageFile(`dist/${name}.mjs`),
];

/** Runs a command under GNU time. With `oneCore`, helper threads share the one core too. */
export function cost(command: (string | number)[], { oneCore = true } = {}): Cost {
  const pinned = [...(oneCore ? ['taskset', '--cpu-list', '0'] : []), ...command.map(String)];
  const { status, stdout, stderr, error } = spawnSync('time', ['-f', '\n%U %S %e %M', ...pinned], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    env: { ...process.env, ORT_DISABLE_TELEMETRY: '1' },
  });
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${error?.message ?? stderr}`);
  const figures = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  const [user = NaN, system = NaN, wallSeconds = NaN, kibibytes = NaN] = figures;
  return { seconds: user + system, wallSeconds, mebibytes: kibibytes / 1024, stdout };
}

/**
 * For each of these, the least of some runs. They take turns, as a shared machine's speed drifts
 * over seconds.
 */
export function leastInTurns(rounds: number, runs: (() => number)[]): number[] {
  const seconds = Array.from({ length: rounds }, () => runs.map((run) => run()));
  return runs.map((_, index) => Math.min(...seconds.map((round) => round[index]!)));
}

/** The least disturbed of three runs. */
export function leastCost(command: (string | number)[]): Cost {
  return [1, 2, 3].map(() => cost(command)).sort((a, b) => a.seconds - b.seconds)[0]!;
}

/** Of separate tasks: their times add up, and their memory does not. */
export function together(costs: Cost[]): Cost {
  const seconds = costs.reduce((sum, each) => sum + each.seconds, 0);
  return { ...costs.toSorted((a, b) => b.mebibytes - a.mebibytes)[0]!, seconds };
}

export const isInstalled = (probe: string[]): boolean =>
  spawnSync(probe[0]!, probe.slice(1)).status === 0;

export const NOT_RUN = { result: 'not run: the peer is not installed' };

/** A peer that is absent costs its own rows alone. */
export function withPeer(
  probe: string[],
  row: Pick<Measurement, 'work' | 'beside' | 'target'>,
  measure: () => Pick<Measurement, 'result' | 'detail'>,
): Measurement {
  return { ...row, ...(isInstalled(probe) ? measure() : NOT_RUN) };
}

export const times = (ratio: number): string => `${Number(ratio.toPrecision(3))} times`;

export const microseconds = (seconds: number, count: number): string =>
  `${Number(((1e6 * seconds) / count).toPrecision(3)).toLocaleString('en-US')} µs`;

export function memoryRow(stage: string, beside: string, reads: number, spent: Cost): Measurement {
  return {
    work: `${stage}, peak memory`,
    beside,
    result: `${Math.round(spent.mebibytes)} MiB`,
    target: 'under 1 GiB',
    detail: `${microseconds(spent.seconds, reads)} a read`,
  };
}
