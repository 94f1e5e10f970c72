// A sample's merge as three tasks on one worker thread, which keeps its state between them. It so
// follows the chunks as they end, and little of it is left to do after the last.
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { readContigs, type ContigLookup } from '../lib/inputs/annotation/known-contigs.ts';
import { SampleMerger, type CalledChunk, type MergerOptions } from '../merge/merge.ts';

const mergers = new Map<string, SampleMerger>();
const annotations = new Map<string | undefined, Promise<ContigLookup>>();

/** A thread merges many samples of one run, or every file of a watch, and reads the file once. */
function keptContigs(annotation: string | undefined): Promise<ContigLookup> {
  if (!annotations.has(annotation)) annotations.set(annotation, readContigs(annotation));
  return annotations.get(annotation)!;
}

export async function openMerge(options: MergerOptions): Promise<void> {
  mergers.set(options.outdir, await SampleMerger.open(options, keptContigs));
}

function withMerger<Result>(outdir: string, use: (merger: SampleMerger) => Result): Result {
  const merger = mergers.get(outdir)!;
  try {
    return use(merger);
  } catch (error) {
    merger.discard();
    throw error;
  }
}

export function mergeNext({ outdir, ...chunk }: CalledChunk & { outdir: string }): void {
  withMerger(outdir, (merger) => merger.add(chunk));
}

export function finishMerge({ outdir }: { outdir: string }): SampleQc {
  const qc = withMerger(outdir, (merger) => merger.finish());
  mergers.delete(outdir);
  return qc;
}
