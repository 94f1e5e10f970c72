import type { ModelRecord } from './sample.ts';

/** pipeline_info/run.json, from either runner. samples.json stands beside it. */
export interface RunRecord {
  formatVersion: 1;
  runner: 'foxtail' | 'nextflow';
  /** Program name to version: foxtail, node, nextflow, ... */
  versions: Record<string, string>;
  /** By their Nextflow names, such as min_reads. */
  parameters: Record<string, string | number | boolean | null>;
  models: ModelRecord[];
}
