// Worker threads for the analysis' passes over each sample, where they repay their start.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { roomForWorkers } from '../lib/address-space.ts';
import type { EachSample } from '../lib/each-sample.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import { WorkerPool } from './pool.ts';
import type { TaskInput, TaskName, TaskResult } from './tasks.ts';

/** Of class tables, which take about 70 bytes a read. */
const LEAST_BYTES = 4e6;
/** A pass holds less than its table's size, so these two keep the analysis under 1 GiB. */
const MOST_BYTES_AT_ONCE = 300e6;
const MOST_THREADS = 4;

/** A new pool, as the threads that called the reads would keep their memory. */
export function poolForAnalysis(
  sampleDirs: string[],
  threads = availableParallelism(),
): WorkerPool | undefined {
  const sizes = sampleDirs.map((folder) => statSync(findSampleFiles(folder).classes).size);
  const fitting = Math.floor(MOST_BYTES_AT_ONCE / Math.max(...sizes));
  const size = Math.min(threads, sizes.length, fitting, MOST_THREADS, roomForWorkers());
  const total = sizes.reduce((sum, bytes) => sum + bytes, 0);
  return size > 1 && total >= LEAST_BYTES ? new WorkerPool(size) : undefined;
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
