// Worker threads for the analysis' passes over each sample, where they repay their start.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { roomForWorkers } from '../lib/address-space.ts';
import type { EachSample } from '../lib/each-sample.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import { sum } from '../lib/stats/vectors.ts';
import type { CallSummary } from '../report/page/data.ts';
import { WorkerPool } from './pool.ts';
import type { TaskInput, TaskName, TaskResult } from './tasks.ts';

/** Of class tables, which take about 70 bytes a read. */
const LEAST_BYTES = 4e6;
/** A pass holds less than its table's size, so these two keep the analysis under 1 GiB. */
const MOST_BYTES_AT_ONCE = 300e6;
const MOST_THREADS = 4;
/** Of call tables. Fewer are read sooner than a thread starts. */
const LEAST_CALL_BYTES = 10e6;

/** A new pool, as the threads that called the reads would keep their memory. */
export function poolForAnalysis(
  sampleDirs: string[],
  threads = availableParallelism(),
): WorkerPool | undefined {
  const sizes = sampleDirs.map((folder) => statSync(findSampleFiles(folder).classes).size);
  const fitting = Math.floor(MOST_BYTES_AT_ONCE / Math.max(...sizes));
  const size = Math.min(threads, sizes.length, fitting, MOST_THREADS, roomForWorkers());
  return size > 1 && sum(sizes) >= LEAST_BYTES ? new WorkerPool(size) : undefined;
}

/**
 * The report's pass over the calls needs nothing of the analysis, so it runs beside its start, on
 * that one's pool if it has one. Undefined where the pass is better left to the report.
 */
export async function summariseCallsBeside(
  sampleDirs: string[],
  shared?: WorkerPool,
  threads = availableParallelism(),
): Promise<CallSummary | undefined> {
  const paths = sampleDirs.map((folder) => findSampleFiles(folder).calls);
  const sizes = paths.map((path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0);
  if (threads < 2 || sum(sizes) < LEAST_CALL_BYTES || roomForWorkers() === 0) return undefined;
  const pool = shared ?? new WorkerPool(1);
  try {
    return await pool.run('summariseCalls', paths);
  } finally {
    if (!shared) await pool.close();
  }
}

export function sideBySide<Name extends TaskName>(
  pool: WorkerPool,
  name: Name,
): EachSample<TaskInput<Name>, TaskResult<Name>> {
  return async (jobs) => {
    const results = jobs.map((job) => pool.run(name, job));
    // After a failure the caller clears up, so nothing may still be writing.
    await Promise.allSettled(results);
    return Promise.all(results);
  };
}
