// A sample's merge follows its chunks as they end. The worker threads make the rows of each, and
// this thread only puts them in order.
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { SampleJoiner } from '../merge/join.ts';
import { holdsMuch } from '../merge/ownership.ts';
import type { CalledChunk, PartPiece, SampleOptions } from '../merge/part.ts';
import { inOrder } from './in-order.ts';
import type { WorkerPool } from './pool.ts';
import { Lane } from './task-queue.ts';

interface Merging {
  split: SplitSummary;
  options: SampleOptions;
  chunks: AsyncIterable<CalledChunk>;
  /** An empty folder. */
  scratch: string;
  outdir: string;
  /** That of the sample's chunks. */
  rank: number;
}

export async function mergeAsCalled(
  { split, options, chunks, scratch, outdir, rank }: Merging,
  pool: WorkerPool,
): Promise<SampleQc> {
  const lane = holdsMuch(split, options) ? new Lane() : undefined;
  const team = pool.teamFor('merge');
  const aside = pool.run('mergeAside', { options, folder: scratch }, { lane, team, rank });
  // Its failure stops the pool, and is met below.
  aside.catch(() => {});
  // Opened late, so that the samples still waiting for a thread hold no files open.
  let joiner: SampleJoiner | undefined;
  const opened = (): SampleJoiner => (joiner ??= new SampleJoiner(options, outdir));
  try {
    await inOrder<CalledChunk, PartPiece>(
      chunks,
      4 * pool.size,
      (part, take) => pool.run('mergePart', { options, part }, { lane, team, take }),
      (piece) => opened().take(piece),
    );
    const { rows, others } = await aside;
    for (const [table, path] of rows) opened().append(table, path);
    for (const piece of others) opened().take(piece);
    return opened().finish();
  } finally {
    joiner?.discard();
  }
}
