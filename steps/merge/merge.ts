// Labels every read of a sample and writes its tables, all on one thread.
import { READS_KIND } from '../lib/exchange/chunks/reads-file.ts';
import { CALLS_FORMAT } from '../lib/exchange/chunks/windows-file.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import type { readContigs } from '../lib/inputs/annotation/known-contigs.ts';
import { inChunkOrder } from './chunk-results.ts';
import { SampleJoiner } from './join.ts';
import { PartMerger, readFacts, type CalledChunk, type SampleOptions } from './part.ts';

export interface MergeOptions extends SampleOptions {
  tails: string[];
  calls: string[];
  outdir: string;
}

/** Pairs the files, which may come in any order, and checks that no chunk lacks one. */
function chunksOf(options: MergeOptions): CalledChunk[] {
  const { split, manifest } = readFacts(options);
  const tails = inChunkOrder(options.tails, READS_KIND, split);
  const calls =
    manifest?.route === 'pore' ? [] : inChunkOrder(options.calls, CALLS_FORMAT.kind, split);
  return tails.map((path, index) => ({ tails: path, calls: calls[index] }));
}

export async function mergeSample(
  options: MergeOptions,
  contigsOf?: typeof readContigs,
): Promise<SampleQc> {
  const merger = await PartMerger.open(options, contigsOf);
  const parts = [...chunksOf(options), 'aside' as const];
  const joiner = new SampleJoiner(options, options.outdir);
  try {
    for (const part of parts) merger.merge(part, (piece) => joiner.take(piece));
    return joiner.finish();
  } finally {
    joiner.discard();
  }
}
