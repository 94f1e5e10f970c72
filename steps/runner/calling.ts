// From a sample's chunks to its tables.
import { basename, join } from 'node:path';
import {
  ASIDE_FILE,
  chunkFile,
  SPLIT_SUMMARY_FILE,
  type PlannedChunk,
} from '../lib/exchange/chunks/split-summary.ts';
import { MANIFEST_FILE } from '../lib/exchange/model-manifest.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { log } from '../lib/log.ts';
import { mergeOptions } from '../lib/options/calling.ts';
import { pickOptions } from '../lib/options/declare.ts';
import { counted } from '../lib/wording.ts';
import type { CalledChunk } from '../merge/part.ts';
import { chunkSettings } from './chunk-settings.ts';
import type { RunContext } from './context.ts';
import { mergeAsCalled } from './merging.ts';
import type { SplitSample } from './splitting.ts';
import { fingerprint, type Step } from './workspace.ts';

const filesIn = (folder: string): Required<CalledChunk> => ({
  tails: join(folder, 'tails.arrow'),
  calls: join(folder, 'calls.arrow'),
});

async function callChunk(
  chunk: PlannedChunk,
  { readsBefore, rank }: { readsBefore: number; rank: number },
  sample: SplitSample,
  { options, pool, workspace, models, progress, watched }: RunContext,
): Promise<Step> {
  const model = await models.forLibrary(sample.library);
  const settings = chunkSettings(sample.library, model, options);
  // Should split have run again for other threads, a chunk of this name holds other reads.
  const source = [basename(sample.folder), chunk.name, readsBefore, chunk.reads];
  const inputs = [
    source,
    { ...settings, modelDir: undefined },
    [model.models, model.pore],
    fingerprint(options.primers),
  ];
  const step = await workspace.step('chunk', inputs, async (folder) => {
    const { name, signal } = chunk;
    const earlier = watched?.earlierOf(sample.sample, signal) ?? {
      signal,
      chunks: await Promise.all(sample.early.get(name) ?? []),
    };
    const files = { ...filesIn(folder), chunk: join(sample.folder, chunkFile(name)), signal };
    const work = await pool.run('chunk', { ...settings, ...files, earlier }, { rank });
    watched?.note(work);
  });
  progress.advance(chunk.reads);
  return step;
}

async function* asCalled(steps: Promise<Step>[], sample: string): AsyncGenerator<CalledChunk> {
  let reused = 0;
  for (const step of steps) {
    const { folder, isReused } = await step;
    if (isReused) reused++;
    yield filesIn(folder);
  }
  if (reused > 0) log.info(`${sample}: reused ${reused} of ${counted(steps.length, 'chunk')}.`);
}

/** `index` is the sample's place in the sheet. */
export async function callSample(
  sample: SplitSample,
  { index, outdir }: { index: number; outdir: string },
  context: RunContext,
): Promise<SampleQc> {
  const needsModel = sample.compositionMeasured !== false;
  const model = needsModel ? await context.models.forLibrary(sample.library) : undefined;
  // Chunks go in their order, so that merge can follow them, and after every split.
  const rank = 1 + index;
  let readsBefore = 0;
  const called = sample.chunks.map((chunk, at) => {
    const place = { readsBefore, rank: rank + at / sample.chunks.length };
    readsBefore += chunk.reads;
    return callChunk(chunk, place, sample, context);
  });
  const options = {
    ...pickOptions(mergeOptions, context.options),
    split: join(sample.folder, SPLIT_SUMMARY_FILE),
    aside: join(sample.folder, ASIDE_FILE),
    model: model && join(model.folder, MANIFEST_FILE),
  };
  const scratch = context.workspace.scratch(`aside.${index}`);
  const chunks = asCalled(called, sample.sample);
  const merging = { split: sample, options, chunks, scratch, outdir, rank };
  const [qc] = await Promise.all([mergeAsCalled(merging, context.pool), ...called]);
  return qc;
}
