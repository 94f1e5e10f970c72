// Puts molecules in the place of reads, in every sample that has UMIs or duplex pairs.
import { join } from 'node:path';
import type { Annotation, Experiment } from '../../lib/exchange/annotated/annotated.ts';
import { findSampleFiles, sampleFiles } from '../../lib/exchange/results/layout.ts';
import type { MoleculeSummary } from '../../lib/exchange/results/molecules.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import { readJson } from '../../lib/files/json.ts';
import { findPairFiles } from '../../lib/inputs/pairs.ts';
import type { Passes } from '../../lib/passes/passes.ts';
import type { SampleInput } from '../sample.ts';
import { collapseSample, type CollapseJob } from './collapse.ts';
import { writeMoleculeTables } from './tables.ts';

/** The new tables lie under `scratch`. A sample with neither is given back as it is. */
export async function countMolecules(
  { sampleDirs, outdir, pairs }: Experiment & { pairs?: string },
  inputs: SampleInput[],
  { annotation, scratch }: { annotation: Annotation; scratch: string },
  passes: Passes,
): Promise<SampleInput[]> {
  const given = pairs === undefined ? [] : findPairFiles(pairs);
  const jobs = inputs.flatMap((input, index): CollapseJob[] => {
    const files = findSampleFiles(sampleDirs[index]!);
    const qc = readJson<SampleQc>(files.qc);
    const details = qc.umis?.readsWithUmi ? files.details : undefined;
    const pairFiles = [...(qc.duplexPairs ? [files.duplexPairs] : []), ...given];
    if (details === undefined && pairFiles.length === 0) return [];
    const folder = join(scratch, `molecules-${index}`);
    return [{ ...input, annotation, details, pairFiles, folder }];
  });
  if (jobs.length === 0) return inputs;

  const summaries: MoleculeSummary[] = [];
  await passes.run(collapseSample, jobs, (summary) => summaries.push(summary));
  const done = jobs.map(({ sample, folder }, at) => ({ sample, folder, summary: summaries[at]! }));
  writeMoleculeTables(outdir, done);
  return inputs.map((input) => {
    const own = done.find(({ sample }) => sample === input.sample);
    if (!own) return input;
    const { classes, residues } = sampleFiles(own.folder);
    const rows = { classes, residues, annotated: own.folder, mostResidues: undefined };
    return { ...input, ...rows, molecules: own.summary };
  });
}
