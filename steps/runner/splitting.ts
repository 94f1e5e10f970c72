// A sample's split, and the early chunks with which it keeps the other threads busy.
import { statSync } from 'node:fs';
import { join } from 'node:path';
import {
  chunkFile,
  SPLIT_SUMMARY_FILE,
  type PlannedChunk,
  type SplitSummary,
} from '../lib/exchange/chunks/split-summary.ts';
import type { Library } from '../lib/exchange/sheet.ts';
import { readJson } from '../lib/files/json.ts';
import { log } from '../lib/log.ts';
import { splitOptions } from '../lib/options/calling.ts';
import { pickOptions } from '../lib/options/declare.ts';
import { orientOptions } from '../lib/options/orient.ts';
import { sum } from '../lib/stats/vectors.ts';
import type { HeadStartNews } from '../split/head-start.ts';
import { chunkSettings } from './chunk-settings.ts';
import type { RunContext } from './context.ts';
import type { EarlierChunk } from './recall.ts';
import type { SurveyedSample } from './survey.ts';
import { Lane } from './task-queue.ts';
import { fingerprint } from './workspace.ts';

export interface SplitSample extends SplitSummary {
  folder: string;
  /** By the name of a final chunk, the early ones that share reads with it. */
  early: Map<string, Promise<EarlierChunk>[]>;
}

async function callEarly(
  { name, signal }: PlannedChunk,
  library: Library,
  folder: string,
  context: RunContext,
): Promise<EarlierChunk> {
  const early = {
    tails: join(folder, `${name}.tails.arrow`),
    calls: join(folder, `${name}.calls.arrow`),
    signal,
  };
  const model = await context.models.forLibrary(library);
  const settings = chunkSettings(library, model, context.options);
  await context.pool.run('chunk', { ...settings, ...early, chunk: join(folder, chunkFile(name)) });
  return early;
}

/** A spare thread has no reads to call until split has loaded its indexes. */
function openModelsMeanwhile({ model }: SurveyedSample, { pool, options }: RunContext): void {
  if (!model || model.route === 'pore' || !pool.hasRoom) return;
  // Its failure stops the pool, and is met by the next task.
  pool.run('openModels', { modelDir: model.folder, device: options.device }).catch(() => {});
}

/** Before any read is counted, the size of their files is the best guess at a sample's work. */
function guessWork({ readFiles }: SurveyedSample): number {
  return sum(readFiles.map((path) => statSync(path).size)) || 1;
}

export interface SplitPlan {
  /** The work of the samples after this one, as a multiple of its own. */
  workAfter: number;
  lane: Lane;
}

/** Half the threads split, which takes the most memory, while the others begin to call reads. */
export function planSplits(
  samples: SurveyedSample[],
  threads: number,
): Map<SurveyedSample, SplitPlan> {
  const work = samples.map(guessWork);
  const lanes = Array.from({ length: Math.ceil(threads / 2) }, () => new Lane());
  return new Map(
    samples.map((one, at) => [
      one,
      { workAfter: sum(work.slice(at + 1)) / work[at]!, lane: lanes[at % lanes.length]! },
    ]),
  );
}

export async function split(
  surveyed: SurveyedSample,
  { workAfter, lane }: SplitPlan,
  context: RunContext,
): Promise<SplitSample> {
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

  const threads = pool.size;
  const scratch = workspace.scratch(`early.${sample.folder}`);
  const headStart =
    threads > 1 && !context.watched ? { folder: scratch, wanted: pool.wanted, threads } : undefined;
  const started = new Map<string, Promise<EarlierChunk>>();
  const early: SplitSample['early'] = new Map();
  function take(news: HeadStartNews): void {
    if ('final' in news) {
      early.set(
        news.final,
        news.overlapping.map((name) => started.get(name)!),
      );
      return;
    }
    const called = callEarly(news.early, news.library, scratch, context);
    // Its failure is met by the final chunk that waits for it.
    called.catch(() => {});
    started.set(news.early.name, called);
  }

  // The threads are no input, so a rerun with another number keeps the chunks that it has.
  const sharing = { threads, workAfter };
  const { folder, isReused } = await workspace.step('split', inputs, (outdir) => {
    const input = { ...task, otherFiles, sharing, headStart, outdir };
    const splitting = pool.run('split', input, { lane, take });
    openModelsMeanwhile(surveyed, context);
    return splitting;
  });
  const summary = readJson<SplitSummary>(join(folder, SPLIT_SUMMARY_FILE));
  if (isReused) for (const warning of summary.warnings) log.warn(`${sample.name}: ${warning}`);
  return { ...summary, folder, early };
}
