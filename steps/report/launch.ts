import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import { recordRun, type Provenance, type RunRecord } from '../lib/exchange/results/run.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { readJson } from '../lib/files/json.ts';
import { parseParameters } from '../lib/options/nextflow.ts';

/** As main.nf writes it. */
interface Launch extends Omit<Provenance, 'runner'> {
  parameters: Record<string, unknown>;
}

/** The record of a run by Nextflow. */
export function recordLaunch(path: string, sampleDirs: string[]): RunRecord {
  const { parameters, ...provenance } = readJson<Launch>(path);
  const qcs = sampleDirs.map((folder) => readJson<SampleQc>(findSampleFiles(folder).qc));
  return recordRun({ runner: 'nextflow', ...provenance }, parseParameters(parameters), qcs);
}
