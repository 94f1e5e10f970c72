import type { RunOptions } from '../lib/options/run.ts';
import type { ModelStore } from './models.ts';
import type { WorkerPool } from './pool.ts';
import type { Progress } from './progress.ts';
import type { Workspace } from './workspace.ts';

/** What every part of one `foxtail run` works with. */
export interface RunContext {
  options: RunOptions;
  pool: WorkerPool;
  workspace: Workspace;
  models: ModelStore;
  progress: Progress;
}
