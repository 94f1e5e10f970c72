// What `foxtail run` makes of the samples' tables, under the folder in which results are staged.
import { join } from 'node:path';
import { exportAll, EXPORTS_FOLDER } from '../export/export.ts';
import { ANALYSIS_FILES } from '../lib/exchange/results/analysis.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import { RUN_FILE } from '../lib/exchange/results/ownership.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { exportKinds } from '../lib/options/export.ts';
import type { RunOptions } from '../lib/options/run.ts';
import { writeReport } from '../report/write.ts';
import { analyseWith, describeFindings } from './analysis.ts';
import type { RunContext } from './context.ts';
import { PooledPasses } from './pooled-passes.ts';
import { folderOf, SHEET_FILE } from './publish.ts';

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
  const passes = new PooledPasses(pool, files, options);
  await passes.rest();
  const request = { samples, sampleDirs, workdir, outdir: analysis, options };
  // It needs nothing of the analysis, and gives a thread work while this one makes the tests.
  const callTables = files.map((one) => one.calls);
  const calls = passes.keepForLater(() => pool.run('summariseCalls', callTables));
  // Its failure is met in the report.
  calls.catch(() => {});
  const { findings, mergedParts } = await analyseWith(passes, request);
  passes.startKeptWork();
  const [sheet, runInfo] = [join(staged, SHEET_FILE), join(staged, RUN_FILE)];
  const inputs = { sheet, sampleDirs, analysis, runInfo, calls, mergedParts };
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
