// `foxtail run`: the stages on worker threads, in the order in which main.nf runs them.
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { exportAll, EXPORTS_FOLDER } from '../export/export.ts';
import { ANALYSIS_FILES } from '../lib/exchange/results/analysis.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { readJson, writeJson } from '../lib/files/json.ts';
import { log } from '../lib/log.ts';
import { checkExports, exportKinds } from '../lib/options/export.ts';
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
import { writeReport } from '../report/write.ts';
import { loadSamples } from '../sheet/load.ts';
import { alignerVersions, alignSamples } from './alignment.ts';
import { analyse, checkAnalysisOptions, describeFindings } from './analysis.ts';
import { poolForAnalysis, summariseCallsBeside } from './analysis-threads.ts';
import { basecallerVersions, basecallSamples } from './basecall.ts';
import { callSample, split, type SplitSample } from './calling.ts';
import type { RunContext } from './context.ts';
import { ModelStore } from './models.ts';
import { WorkerPool } from './pool.ts';
import { Progress } from './progress.ts';
import { describeOutdir, publish } from './publish.ts';
import { reachInputs, refuseOtherSchemes } from './remote.ts';
import { describeSample } from './summary.ts';
import { surveySamples } from './survey.ts';
import { Workspace } from './workspace.ts';

const SHEET_FILE = 'pipeline_info/samples.json';
const LOG_FILE = 'pipeline_info/foxtail.log';

const folderOf = ({ folder }: Sample): string => join('samples', folder);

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
  const started = await Promise.all(
    samples.map((sample): Promise<SampleQc | SplitSample> => {
      const { name, tables } = sample;
      if (!tables) return split(surveyed.get(sample)!, context);
      const outdir = outdirOf(sample);
      return pool.run('import', { ...tables, sample: name, outdir, prefix: options.prefix });
    }),
  );
  const chunks = started.flatMap((one) => ('folder' in one ? one.chunks : []));
  progress.start(chunks.reduce((sum, { reads }) => sum + reads, 0));
  const qcs = await Promise.all(
    started.map((one, index) =>
      'folder' in one ? callSample(one, outdirOf(samples[index]!), context) : one,
    ),
  );
  return { qcs, analysed: samples.map((sample) => surveyed.get(sample)?.sample ?? sample) };
}

/** Writes analysis/ and the report under `staged`, and gives the run's closing lines. */
async function makeFindings(
  samples: Sample[],
  staged: string,
  { options, workspace }: RunContext,
): Promise<string[]> {
  const sampleDirs = samples.map((sample) => join(staged, folderOf(sample)));
  const analysis = join(staged, 'analysis');
  const workdir = workspace.scratch('annotation');
  const pool = poolForAnalysis(sampleDirs, options.threads);
  const calls = summariseCallsBeside(sampleDirs, pool, options.threads);
  // Its failure is met below, once the analysis has stopped writing.
  calls.catch(() => {});
  const findings = await analyse({ samples, sampleDirs, workdir, outdir: analysis, options }, pool);
  const [sheet, runInfo] = [join(staged, SHEET_FILE), join(staged, RUN_FILE)];
  await writeReport({ sheet, sampleDirs, analysis, runInfo, calls: await calls, outdir: staged });
  return describeFindings(findings);
}

function makeExports(samples: Sample[], staged: string, options: RunOptions): Promise<void> {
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

function provenance(): Provenance {
  const { commit, revision } = readJson<Provenance>(packageFile('dist/build.json'));
  const versions = { ...alignerVersions, ...basecallerVersions };
  return { runner: 'foxtail', versions, commit, revision };
}

/** `loaded` takes the place of the samples that the options describe; `begun` has earlier work. */
export async function runExperiment(
  options: RunOptions,
  loaded?: Sample[],
  begun?: Pick<RunContext, 'workspace' | 'pool'>,
): Promise<void> {
  const progress = new Progress();
  const samples = loaded ?? (await loadSamples(options));
  await checkRun(samples, options);
  const threads = options.threads ?? availableParallelism();
  log.info(
    `foxtail ${VERSION}: ${counted(samples.length, 'sample')}, model ${options.model ?? 'builtin (pore for cDNA)'}, ` +
      `${counted(threads, 'thread')}.`,
  );

  const workspace = begun?.workspace ?? new Workspace(resolve(options.outdir));
  const staged = workspace.scratch('results');
  const models = new ModelStore(options, workspace);
  const pool = begun?.pool ?? new WorkerPool(threads);
  const context = { options, pool, workspace, models, progress };
  let made: MadeSamples;
  try {
    made = await makeSamples(await basecallSamples(samples, context), staged, context);
  } finally {
    await pool.close();
    progress.stop();
  }
  const { qcs, analysed } = made;
  for (const line of qcs.flatMap(describeSample)) log.info(line);

  writeJson(join(staged, SHEET_FILE), { formatVersion: 1, samples } satisfies SampleList);
  writeJson(join(staged, RUN_FILE), recordRun(provenance(), options, qcs));
  const closingLines = await makeFindings(samples, staged, context);
  await makeExports(analysed, staged, options);
  for (const line of closingLines) log.info(line);

  writeFileAtomic(join(staged, LOG_FILE), progress.lines.join(''));
  publish(staged, options.outdir);
  workspace.tidy({ all: options.cleanup });
  log.info(`Results are in ${options.outdir}; start with ${join(options.outdir, REPORT_FILE)}`);
}
