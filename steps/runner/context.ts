import type { RunOptions } from '../lib/options/run.ts';
import type { ModelStore } from './models.ts';
import type { WorkerPool } from './pool.ts';
import type { Progress } from './progress.ts';
import type { ChunkWork, Earlier } from './recall.ts';
import type { Workspace } from './workspace.ts';

/** The calls that `foxtail watch` has made before the run. */
export interface Watched {
  /** For a chunk with these signal files. */
  earlierOf(sample: string, signal: string[]): Earlier;
  note(work: ChunkWork): void;
}

/** What every part of one `foxtail run` works with. */
export interface RunContext {
  options: RunOptions;
  pool: WorkerPool;
  workspace: Workspace;
  models: ModelStore;
  progress: Progress;
  watched?: Watched;
}
