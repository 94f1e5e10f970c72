// A sample's merge as three tasks on one worker thread, which keeps its state between them. It so
// follows the chunks as they end, and little of it is left to do after the last.
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { SampleMerger, type CalledChunk, type MergerOptions } from '../merge/merge.ts';

const mergers = new Map<string, SampleMerger>();

export async function openMerge(options: MergerOptions): Promise<void> {
  mergers.set(options.outdir, await SampleMerger.open(options));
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
