// `foxtail run`: the stages on worker threads, in the order in which main.nf runs them.
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { writeFileAtomic } from '../../lib/files/atomic.ts';
import { writeJson } from '../../lib/files/json.ts';
import { log } from '../../lib/log.ts';
import { parameterName } from '../../lib/options/declare.ts';
import type { RunOptions } from '../../lib/options/run.ts';
import { VERSION } from '../../lib/package.ts';
import { loadPrimers } from '../../lib/primers/load.ts';
import { sampleFiles } from '../../lib/results/layout.ts';
import type { RunRecord } from '../../lib/results/run.ts';
import type { SampleQc } from '../../lib/results/sample.ts';
import type { Sample, SampleList } from '../../lib/sheet/sample.ts';
import { counted } from '../../lib/wording.ts';
import { loadSamples } from '../../sheet/load.ts';
import { callSample, split } from './calling.ts';
import type { RunContext } from './context.ts';
import { ModelStore } from './models.ts';
import { WorkerPool } from './pool.ts';
import { Progress } from './progress.ts';
import { publish, refuseToReplace, RUN_FILE } from './publish.ts';
import { describeSample } from './summary.ts';
import { refuseRemotePaths, surveySamples } from './survey.ts';
import { Workspace } from './workspace.ts';

const SHEET_FILE = 'pipeline_info/samples.json';
const LOG_FILE = 'pipeline_info/foxtail.log';

const folderOf = ({ folder }: Sample): string => join('samples', folder);

/** Every fault that can be found without reading data. */
async function checkRun(samples: Sample[], options: RunOptions): Promise<void> {
  refuseRemotePaths(samples);
  await loadPrimers(options);
  const tables = samples.map((sample) => sampleFiles(folderOf(sample), options.prefix));
  const essentials = tables.flatMap(({ classes, residues, qc }) => [classes, residues, qc]);
  refuseToReplace(options.outdir, [RUN_FILE, ...essentials]);
}

/** Writes every sample's folder under `staged`. */
async function makeSamples(
  samples: Sample[],
  staged: string,
  context: RunContext,
): Promise<SampleQc[]> {
  const results = new Map<Sample, SampleQc>();
  const fromSignal = samples.filter(({ tables }) => !tables);
  const surveyed = await surveySamples(fromSignal, context);

  // All samples are split first: that is quick, and finds the faults of the last one early.
  const splits = await Promise.all(surveyed.map((one) => split(one, context)));
  const chunks = splits.flatMap((one) => one.chunks);
  context.progress.start(chunks.reduce((sum, { reads }) => sum + reads, 0));
  await Promise.all(
    fromSignal.map(async (sample, index) => {
      results.set(
        sample,
        await callSample(splits[index]!, join(staged, folderOf(sample)), context),
      );
    }),
  );
  return samples.map((sample) => results.get(sample)!);
}

function recordRun(options: RunOptions, qcs: SampleQc[]): RunRecord {
  const models = qcs.flatMap((qc) => qc.models ?? []);
  const parameters = Object.entries(options).map(([key, value]) => [
    parameterName(key),
    value ?? null,
  ]);
  return {
    formatVersion: 1,
    runner: 'foxtail',
    versions: { foxtail: VERSION, node: process.versions.node },
    parameters: Object.fromEntries(parameters) as RunRecord['parameters'],
    models: [...new Map(models.map((model) => [model.sha256, model])).values()],
  };
}

export async function runExperiment(options: RunOptions): Promise<void> {
  const progress = new Progress();
  const samples = await loadSamples(options);
  await checkRun(samples, options);
  const threads = options.threads ?? availableParallelism();
  log.info(
    `foxtail ${VERSION}: ${counted(samples.length, 'sample')}, model ${options.model}, ` +
      `${counted(threads, 'thread')}.`,
  );

  const workspace = new Workspace(resolve(options.outdir));
  const staged = workspace.scratch('results');
  const models = new ModelStore(options, workspace);
  const pool = new WorkerPool(threads);
  let qcs: SampleQc[];
  try {
    qcs = await makeSamples(samples, staged, { options, pool, workspace, models, progress });
  } finally {
    await pool.close();
    progress.stop();
  }
  for (const line of qcs.flatMap(describeSample)) log.info(line);

  writeJson(join(staged, SHEET_FILE), { formatVersion: 1, samples } satisfies SampleList);
  writeJson(join(staged, RUN_FILE), recordRun(options, qcs));
  writeFileAtomic(join(staged, LOG_FILE), progress.lines.join(''));
  publish(staged, options.outdir);
  workspace.tidy({ all: options.cleanup });
  log.info(`Results are in ${options.outdir}.`);
}
