// From a sample's reads and signal to its tables: split, every chunk, merge.
import { basename, join } from 'node:path';
import {
  ASIDE_FILE,
  chunkFile,
  SPLIT_SUMMARY_FILE,
  type PlannedChunk,
  type SplitSummary,
} from '../lib/exchange/chunks/split-summary.ts';
import { readJson } from '../lib/files/json.ts';
import { log } from '../lib/log.ts';
import { MANIFEST_FILE } from '../lib/exchange/model-manifest.ts';
import { mergeOptions, splitOptions } from '../lib/options/calling.ts';
import { pickOptions } from '../lib/options/declare.ts';
import { orientOptions } from '../lib/options/orient.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { counted } from '../lib/wording.ts';
import type { RunContext } from './context.ts';
import { Lane } from './pool.ts';
import type { SurveyedSample } from './survey.ts';
import { fingerprint, type Step } from './workspace.ts';

const TAILS_FILE = 'tails.arrow';
const CALLS_FILE = 'calls.arrow';

export interface SplitSample extends SplitSummary {
  folder: string;
}

export async function split(surveyed: SurveyedSample, context: RunContext): Promise<SplitSample> {
  const { options, pool, workspace } = context;
  const { sample, readFiles, indexes, otherFiles, suspectFiles } = surveyed;
  const runs = sample.runs.filter(({ reads }) => reads);
  const task = {
    ...pickOptions(splitOptions, options),
    ...pickOptions(orientOptions, options),
    library: sample.library,
    tailDesign: sample.tailDesign,
    sample: sample.name,
    reads: runs.map(({ reads }) => reads!),
    barcodes: runs.map(({ barcode }) => barcode ?? ''),
    index: indexes,
    reference: options.reference,
  };
  const inputs = [
    task,
    readFiles.map(fingerprint),
    suspectFiles,
    [options.decisions, options.reference, options.primers].map(fingerprint),
  ];
  // The threads are no input, so a rerun with another number keeps the chunks that it has.
  const { folder, isReused } = await workspace.step('split', inputs, (outdir) =>
    pool.run('split', { ...task, otherFiles, threads: pool.size, outdir }),
  );
  const summary = readJson<SplitSummary>(join(folder, SPLIT_SUMMARY_FILE));
  if (isReused) for (const warning of summary.warnings) log.warn(`${sample.name}: ${warning}`);
  return { ...summary, folder };
}

async function callChunk(
  chunk: PlannedChunk,
  readsBefore: number,
  sample: SplitSample,
  { options, pool, workspace, models, progress }: RunContext,
): Promise<Step> {
  const model = await models.forLibrary(sample.library);
  const settings = {
    route: model.route,
    device: options.device,
    basecallGroup: options.basecallGroup,
    orient: sample.library === 'cdna' ? pickOptions(orientOptions, options) : undefined,
  };
  // Should split have run again for other threads, a chunk of this name holds other reads.
  const source = [basename(sample.folder), chunk.name, readsBefore, chunk.reads];
  const inputs = [source, settings, model.models, fingerprint(options.primers)];
  const step = await workspace.step('chunk', inputs, (folder) =>
    pool.run('chunk', {
      ...settings,
      chunk: join(sample.folder, chunkFile(chunk.name)),
      signal: chunk.signal,
      modelDir: model.folder,
      tails: join(folder, TAILS_FILE),
      calls: join(folder, CALLS_FILE),
      scratch: folder,
    }),
  );
  progress.advance(chunk.reads);
  return step;
}

export async function callSample(
  sample: SplitSample,
  outdir: string,
  context: RunContext,
): Promise<SampleQc> {
  const needsModel = sample.compositionMeasured !== false;
  const model = needsModel ? await context.models.forLibrary(sample.library) : undefined;
  const { pool } = context;
  const called: Promise<Step>[] = [];
  let readsBefore = 0;
  for (const chunk of sample.chunks) {
    called.push(callChunk(chunk, readsBefore, sample, context));
    readsBefore += chunk.reads;
  }
  const lane = new Lane();
  // A failure stops the pool, and so reaches the last task, which is awaited.
  const follow = (task: Promise<unknown>): void => void task.catch(() => {});

  async function mergeInOrder(): Promise<SampleQc> {
    // Opened late, so that the samples still waiting for a thread hold no memory.
    await called[0];
    const merging = {
      ...pickOptions(mergeOptions, context.options),
      split: join(sample.folder, SPLIT_SUMMARY_FILE),
      aside: join(sample.folder, ASIDE_FILE),
      model: model && join(model.folder, MANIFEST_FILE),
      outdir,
    };
    follow(pool.run('openMerge', merging, lane));
    let reused = 0;
    for (const step of called) {
      const { folder, isReused } = await step;
      if (isReused) reused++;
      const files = { tails: join(folder, TAILS_FILE), calls: join(folder, CALLS_FILE) };
      follow(pool.run('mergeNext', { ...files, outdir }, lane));
    }
    if (reused > 0) {
      log.info(`${sample.sample}: reused ${reused} of ${counted(called.length, 'chunk')}.`);
    }
    return pool.run('finishMerge', { outdir }, lane);
  }

  const [qc] = await Promise.all([mergeInOrder(), ...called]);
  return qc;
}
