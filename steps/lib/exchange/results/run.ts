import { parameterName } from '../../options/declare.ts';
import { VERSION } from '../../package.ts';
import { publicLocation } from '../../remote/location.ts';
import type { ModelRecord, SampleQc } from './sample.ts';

/** pipeline_info/run.json, from either runner. samples.json stands beside it. */
export interface RunRecord {
  formatVersion: 1;
  runner: 'foxtail' | 'nextflow';
  /** Program name to version: foxtail, node, nextflow, ... */
  versions: Record<string, string>;
  /** By their Nextflow names, such as min_reads. */
  parameters: Record<string, string | number | boolean | null>;
  models: ModelRecord[];
  /** Of foxtail's own repository; null outside a clone. */
  commit?: string | null;
  /** The tag or branch asked for, or else what `git describe` says. */
  revision?: string | null;
  /** By stage. The digest is null where the machine that ran Nextflow could not learn it. */
  images?: Record<string, { name: string; digest: string | null }>;
}

/** What only the runner knows. */
export type Provenance = Pick<RunRecord, 'runner' | 'versions' | 'commit' | 'revision' | 'images'>;

export function recordRun(
  { runner, versions, commit = null, revision = null, images = {} }: Provenance,
  options: object,
  qcs: SampleQc[],
): RunRecord {
  const models = qcs.flatMap((qc) => qc.models ?? []);
  const parameters = Object.entries(options).map(([key, value]) => [
    parameterName(key),
    typeof value === 'string' ? publicLocation(value) : (value ?? null),
  ]);
  return {
    formatVersion: 1,
    runner,
    versions: { foxtail: VERSION, node: process.versions.node, ...versions },
    parameters: Object.fromEntries(parameters) as RunRecord['parameters'],
    models: [...new Map(models.map((model) => [model.sha256, model])).values()],
    commit,
    revision,
    images,
  };
}
