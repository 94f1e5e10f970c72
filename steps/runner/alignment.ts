// Puts aligned copies in the place of unaligned reads, when there is a --reference.
import { join } from 'node:path';
import { needsAlignment } from '../align/inputs.ts';
import { minimap2Version } from '../align/minimap2.ts';
import { log } from '../lib/log.ts';
import { findReadFiles, findUnreadFiles } from '../lib/inputs/reads/folder.ts';
import type { Sample, SequencingRun } from '../lib/exchange/sheet.ts';
import type { RunContext } from './context.ts';
import type { SurveyedSample } from './survey.ts';
import { fingerprint } from './workspace.ts';

/** For the record of the run; empty unless reads were aligned. */
export const alignerVersions: { minimap2?: string } = {};

/** The path that stands for `reads` from here on. */
async function alignRun(
  reads: string,
  reference: string,
  { options, pool, workspace }: RunContext,
): Promise<string> {
  const files = await findReadFiles(reads);
  if (!(await needsAlignment(files))) return reads;
  const { skipBadFiles, level } = options;
  alignerVersions.minimap2 ??= minimap2Version();
  const inputs = [
    files.map(fingerprint),
    (await findUnreadFiles(reads, files)).suspect,
    fingerprint(reference),
    alignerVersions,
    skipBadFiles,
    level,
  ];
  const outputIn = (folder: string): string => join(folder, 'aligned');
  const { folder, isReused } = await workspace.step('align', inputs, (own) =>
    pool.run('align', {
      reads,
      reference,
      output: outputIn(own),
      threads: pool.size,
      skipBadFiles,
      level,
    }),
  );
  if (isReused) log.info(`Reused the alignment of ${reads}.`);
  return outputIn(folder);
}

/** One run at a time: minimap2 uses every thread, and each process holds the whole index. */
export async function alignSamples(
  samples: Map<Sample, SurveyedSample>,
  context: RunContext,
): Promise<Map<Sample, SurveyedSample>> {
  const { reference } = context.options;
  if (reference === undefined) return samples;
  const aligned = new Map<Sample, SurveyedSample>();
  for (const [sample, surveyed] of samples) {
    const runs: SequencingRun[] = [];
    const readFiles: string[] = [];
    for (const run of sample.runs) {
      const reads = run.reads && (await alignRun(run.reads, reference, context));
      runs.push({ ...run, reads });
      if (reads) readFiles.push(...(await findReadFiles(reads)));
    }
    aligned.set(sample, { ...surveyed, sample: { ...sample, runs }, readFiles });
  }
  return aligned;
}
