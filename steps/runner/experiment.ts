// `foxtail run`: the stages on worker threads, in the order in which main.nf runs them.
import { join, resolve } from 'node:path';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { readJson, writeJson } from '../lib/files/json.ts';
import { log } from '../lib/log.ts';
import { checkAnalysisOptions } from '../lib/options/check-analysis.ts';
import { checkExports } from '../lib/options/export.ts';
import type { RunOptions } from '../lib/options/run.ts';
import { packageFile, VERSION } from '../lib/package.ts';
import { loadPrimers } from '../lib/inputs/primers/load.ts';
import {
  essentialFiles,
  refuseToReplace,
  REPORT_FILE,
  RUN_FILE,
} from '../lib/exchange/results/ownership.ts';
import { recordRun, type Provenance } from '../lib/exchange/results/run.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import type { Sample, SampleList } from '../lib/exchange/sheet.ts';
import { counted } from '../lib/wording.ts';
import { loadSamples } from '../sheet/load.ts';
import { alignerVersions, alignSamples } from './alignment.ts';
import { basecallerVersions, basecallSamples } from './basecall.ts';
import { callSample } from './calling.ts';
import type { RunContext } from './context.ts';
import { ModelStore } from './models.ts';
import type { WorkerPool } from './pool.ts';
import { Progress } from './progress.ts';
import { describeOutdir, folderOf, publish, SHEET_FILE } from './publish.ts';
import { reachInputs, refuseOtherSchemes } from './remote.ts';
import { planSplits, split, type SplitSample } from './splitting.ts';
import { describeSample } from './summary.ts';
import { surveySamples } from './survey.ts';
import { Workspace } from './workspace.ts';

const LOG_FILE = 'pipeline_info/foxtail.log';

/** Half of this thread's code, which can be loaded while the workers call the reads. */
const loadFindings = (): Promise<typeof import('./findings.ts')> => import('./findings.ts');

/** Every fault that can be found without reading data. */
export async function checkRun(samples: Sample[], options: RunOptions): Promise<void> {
  refuseOtherSchemes(samples);
  checkAnalysisOptions(samples, options);
  checkExports(samples, options);
  await loadPrimers(options);
  const essentials = essentialFiles(samples, options.prefix);
  refuseToReplace(describeOutdir(options.outdir, essentials), essentials);
}

interface MadeSamples {
  qcs: SampleQc[];
  /** With the reads that were analysed, which may be downloaded, basecalled or aligned copies. */
  analysed: Sample[];
}

/** Writes every sample's folder under `staged`. */
async function makeSamples(
  listed: Sample[],
  staged: string,
  context: RunContext,
): Promise<MadeSamples> {
  const { pool, options, progress } = context;
  const outdirOf = (sample: Sample): string => join(staged, folderOf(sample));
  const { samples, remoteSignal } = await reachInputs(listed, context.workspace);
  const fromSignal = samples.filter(({ tables }) => !tables);
  const surveyed = await alignSamples(
    await surveySamples(fromSignal, remoteSignal, context),
    context,
  );

  // Every sample is imported or split first: that is quick, and finds the last one's faults early.
  const plans = planSplits([...surveyed.values()], pool.size);
  const started = samples.map((sample): Promise<SampleQc | SplitSample> => {
    const { name, tables } = sample;
    const own = surveyed.get(sample)!;
    if (!tables) return split(own, plans.get(own)!, context);
    const outdir = outdirOf(sample);
    return pool.run('import', { ...tables, sample: name, outdir, prefix: options.prefix });
  });
  const counting = Promise.all(started).then((all) => {
    const chunks = all.flatMap((one) => ('folder' in one ? one.chunks : []));
    progress.start(chunks.reduce((sum, { reads }) => sum + reads, 0));
  });
  const finishing = started.map(async (pending, index) => {
    const [one, outdir] = [await pending, outdirOf(samples[index]!)];
    return 'folder' in one ? callSample(one, { index, outdir }, context) : one;
  });
  const [, ...qcs] = await Promise.all([counting.then(loadFindings), ...finishing]);
  return { qcs, analysed: samples.map((sample) => surveyed.get(sample)?.sample ?? sample) };
}

function provenance(): Provenance {
  const { commit, revision } = readJson<Provenance>(packageFile('dist/build.json'));
  const versions = { ...alignerVersions, ...basecallerVersions };
  return { runner: 'foxtail', versions, commit, revision };
}

/** `loaded` takes the place of the samples that the options describe; `begun` has earlier work. */
export async function runExperiment(
  options: RunOptions,
  pool: WorkerPool,
  loaded?: Sample[],
  begun?: Pick<RunContext, 'workspace' | 'watched'>,
): Promise<void> {
  const progress = new Progress();
  const samples = loaded ?? (await loadSamples(options));
  await checkRun(samples, options);
  log.info(
    `foxtail ${VERSION}: ${counted(samples.length, 'sample')}, model ${options.model ?? 'builtin (pore for cDNA)'}, ` +
      `${counted(pool.size, 'thread')}.`,
  );
  pool.warnIfLimited();

  const workspace = begun?.workspace ?? new Workspace(resolve(options.outdir));
  const staged = workspace.scratch('results');
  const models = new ModelStore(options, workspace);
  const context = { options, pool, workspace, models, progress, watched: begun?.watched };
  let made: MadeSamples;
  let closingLines: string[];
  try {
    made = await makeSamples(await basecallSamples(samples, context), staged, context);
    progress.stop();
    for (const line of made.qcs.flatMap(describeSample)) log.info(line);
    writeJson(join(staged, SHEET_FILE), { formatVersion: 1, samples } satisfies SampleList);
    writeJson(join(staged, RUN_FILE), recordRun(provenance(), options, made.qcs));
    closingLines = await (await loadFindings()).makeFindings(samples, staged, context);
  } finally {
    await pool.close();
    progress.stop();
  }
  await (await loadFindings()).makeExports(made.analysed, staged, options);
  for (const line of closingLines) log.info(line);

  writeFileAtomic(join(staged, LOG_FILE), progress.lines.join(''));
  publish(staged, options.outdir);
  workspace.tidy({ all: options.cleanup });
  log.info(`Results are in ${options.outdir}; start with ${join(options.outdir, REPORT_FILE)}`);
}
