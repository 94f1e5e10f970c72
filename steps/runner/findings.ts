// What `foxtail run` makes of the samples' tables, under the folder in which results are staged.
import { join } from 'node:path';
import { exportAll, EXPORTS_FOLDER } from '../export/export.ts';
import { ANALYSIS_FILES } from '../lib/exchange/results/analysis.ts';
import { findSampleFiles, type SampleFiles } from '../lib/exchange/results/layout.ts';
import { RUN_FILE } from '../lib/exchange/results/ownership.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { exportKinds } from '../lib/options/export.ts';
import type { RunOptions } from '../lib/options/run.ts';
import type { CallSummary } from '../report/page/data.ts';
import { writeReport } from '../report/write.ts';
import { analyseWith, describeFindings } from './analysis.ts';
import type { RunContext } from './context.ts';
import type { WorkerPool } from './pool.ts';
import { PooledPasses } from './pooled-passes.ts';
import { folderOf, SHEET_FILE } from './publish.ts';

/** It needs nothing of the analysis, so it can fill any wait. The first call starts it. */
function callSummary(files: SampleFiles[], pool: WorkerPool): () => Promise<CallSummary> {
  const tables = files.map(({ calls }) => calls);
  let summary: Promise<CallSummary> | undefined;
  return () => {
    summary ??= pool.run('summariseCalls', tables);
    // Its failure is met in the report.
    summary.catch(() => {});
    return summary;
  };
}

/** Writes analysis/ and the report under `staged`, and gives the run's closing lines. */
export async function makeFindings(
  samples: Sample[],
  staged: string,
  { options, workspace, pool }: RunContext,
): Promise<string[]> {
  const sampleDirs = samples.map((sample) => join(staged, folderOf(sample)));
  const files = sampleDirs.map(findSampleFiles);
  const analysis = join(staged, 'analysis');
  const workdir = workspace.scratch('annotation');
  const summary = callSummary(files, pool);
  const passes = new PooledPasses(pool, files, { ...options, meanwhile: summary });
  await passes.freeMemory();
  // One sample has no tests for it to run beside, but its first steps are too small to share.
  if (samples.length === 1) void summary();
  const request = { samples, sampleDirs, workdir, outdir: analysis, options };
  const { findings, mergedParts } = await analyseWith(passes, request);
  const [sheet, runInfo] = [join(staged, SHEET_FILE), join(staged, RUN_FILE)];
  const inputs = { sheet, sampleDirs, analysis, runInfo, calls: summary(), mergedParts };
  await writeReport({ ...inputs, outdir: staged }, passes);
  return describeFindings(findings);
}

export function makeExports(samples: Sample[], staged: string, options: RunOptions): Promise<void> {
  const analysis = join(staged, 'analysis');
  return exportAll(exportKinds(options.export), {
    samples,
    sampleDirs: samples.map((sample) => join(staged, folderOf(sample))),
    analysis,
    reclassified: options.skipReclassify ? undefined : join(analysis, ANALYSIS_FILES.reclassified),
    reference: options.reference,
    skipBadFiles: options.skipBadFiles,
    outdir: join(staged, EXPORTS_FOLDER),
  });
}
