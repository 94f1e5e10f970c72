// The second pass over the samples, which writes their tables without the calls that are removed.
import { join } from 'node:path';
import type { Call } from '../lib/exchange/annotated/calls.ts';
import {
  forEachInSlice,
  hasTailTypes,
  keepCalls,
  openClasses,
  openSampleTables,
  readWriter,
  residueCells,
  type ClassifiedRead,
  type SliceJob,
} from '../lib/exchange/annotated/reads.ts';
import { RECLASSIFIED_FILES, type RemovalCounts } from '../lib/exchange/results/analysis.ts';
import { sampleFiles } from '../lib/exchange/results/layout.ts';
import { RESIDUE_COLUMNS } from '../lib/exchange/results/sample.ts';
import { blockWriter, TableWriter, type TableBlock } from '../lib/formats/tables/write.ts';
import type { Give, Passes } from '../lib/passes/passes.ts';
import { addTally } from '../lib/passes/tallies.ts';
import { jobsOf, type Annotated, type SlicedSample } from './jobs.ts';
import { judgeBy, type Rule } from './learn.ts';

type TableName = 'classes' | 'residues' | 'removed';

export type RuledSample = SlicedSample & { rule: Rule; outdir: string };

interface RewriteJob extends SliceJob {
  rule: Rule;
  withTailTypes: boolean;
  /** Which sample, and whether this is its last slice. */
  index: number;
  isLast: boolean;
}

export interface Reclassified {
  counts: RemovalCounts;
  /** That are left in one read. */
  mostResidues: number;
}

const noneRemoved = (): Reclassified => ({
  counts: { calls: 0, removedCalls: 0, decoratedReads: 0, readsMadeBlank: 0 },
  mostResidues: 0,
});

/** The counts come last. */
export async function rewriteSlice(
  job: RewriteJob,
  give: Give<TableBlock<TableName> | Reclassified>,
): Promise<void> {
  const keeps = judgeBy(job.rule);
  const tables = {
    classes: blockWriter('classes', give),
    residues: blockWriter('residues', give),
    removed: blockWriter('removed', give),
  };
  const write = readWriter(tables, job.withTailTypes);
  const result = noneRemoved();
  const { counts } = result;
  const sift = (read: ClassifiedRead, transcript: number): void => {
    const kept: Call[] = [];
    for (const call of read.calls) {
      if (keeps(call, read, transcript)) kept.push(call);
      else tables.removed.write(residueCells(read, call));
    }
    counts.calls += read.calls.length;
    counts.removedCalls += read.calls.length - kept.length;
    counts.decoratedReads++;
    if (kept.length === 0) counts.readsMadeBlank++;
    result.mostResidues = Math.max(result.mostResidues, kept.length);
    keepCalls(read, kept);
  };
  await forEachInSlice(job, (read, transcript) => {
    if (read.calls.length > 0) sift(read, transcript);
    write(read);
  });
  for (const table of Object.values(tables)) table.flush();
  give(result);
}

async function* rewriteJobs(
  samples: RuledSample[],
  annotated: Annotated,
): AsyncGenerator<RewriteJob> {
  for (const [index, sample] of samples.entries()) {
    const { rule, slices } = sample;
    const withTailTypes = hasTailTypes(await openClasses(sample.classes, slices[0]!.classes));
    for (const job of jobsOf(sample, annotated)) {
      yield { ...job, rule, withTailTypes, index, isLast: job.slice === slices.at(-1) };
    }
  }
}

/** In the order in which they are given their names. */
function openTables(outdir: string, withTailTypes: boolean): Record<TableName, TableWriter> {
  const { classes, residues } = openSampleTables(sampleFiles(outdir), withTailTypes);
  const removed = new TableWriter(join(outdir, RECLASSIFIED_FILES.removed), RESIDUE_COLUMNS);
  return { residues, classes, removed };
}

export async function rewriteSamples(
  samples: RuledSample[],
  annotated: Annotated,
  passes: Passes,
): Promise<Reclassified[]> {
  const results = samples.map(noneRemoved);
  let tables: Record<TableName, TableWriter> | undefined;
  try {
    await passes.run(rewriteSlice, rewriteJobs(samples, annotated), (piece, job) => {
      tables ??= openTables(samples[job.index]!.outdir, job.withTailTypes);
      if ('bytes' in piece) return void tables[piece.table].addBlock(piece.bytes);
      const result = results[job.index]!;
      addTally(result.counts, piece.counts);
      result.mostResidues = Math.max(result.mostResidues, piece.mostResidues);
      if (!job.isLast) return;
      for (const table of Object.values(tables)) table.commit();
      tables = undefined;
    });
  } finally {
    for (const table of Object.values(tables ?? {})) table.discard();
  }
  return results;
}
