// Runs every test on every pair of conditions, and keeps what the findings need.
import { join } from 'node:path';
import type { CompareOptions } from '../lib/options/analysis.ts';
import type { Comparison, Difference, LengthShift } from '../lib/exchange/results/analysis.ts';
import { writeTable, type Cell } from '../lib/formats/tables/write.ts';
import type { Pool } from './summaries.ts';
import { fisher } from './methods/fisher.ts';
import { hasReplicates, replicates } from './methods/replicates.ts';
import { tailLength } from './methods/tail-length.ts';
import {
  adjustFamily,
  resultRow,
  type AdjustedResult,
  type Contrast,
  type TranscriptTest,
} from './methods/method.ts';

const TESTS = [fisher, replicates, tailLength];

interface Outcome {
  /** Transcripts with a p-value. */
  tested: number;
  significant: AdjustedResult[];
}

/** Writes a test's table, and gives its outcome for each contrast. */
function runTest(
  test: TranscriptTest,
  contrasts: Contrast[],
  outdir: string,
  options: CompareOptions,
): Outcome[] {
  const outcomes = contrasts.map((): Outcome => ({ tested: 0, significant: [] }));
  function* rows(): Generator<Cell[]> {
    for (const [place, contrast] of contrasts.entries()) {
      const outcome = outcomes[place]!;
      for (const family of test.run(contrast, options)) {
        outcome.tested = family.filter(({ code }) => code === 'OK').length;
        for (const result of adjustFamily(family, options)) {
          if (result.padj < options.alpha) outcome.significant.push(result);
          yield resultRow(test, contrast, result, options);
        }
      }
    }
  }
  writeTable(join(outdir, test.file), test.columns, rows());
  for (const { significant } of outcomes) significant.sort((a, b) => a.padj - b.padj || a.p - b.p);
  return outcomes;
}

function differencesOf({ pools }: Contrast, { significant }: Outcome): Difference[] {
  const differences = new Map<string, Difference>();
  for (const { transcript, base = 'all', padj } of significant) {
    const { id, symbol, index } = transcript;
    const rate = ({ counts }: Pool): number => counts.withBase(index, base) / counts.reads(index);
    if (!differences.has(id)) differences.set(id, { id, symbol, bases: [] });
    differences.get(id)!.bases.push({ base, padj, rate1: rate(pools[0]), rate2: rate(pools[1]) });
  }
  return [...differences.values()];
}

function shiftOf({ transcript: { id, symbol }, padj, values }: AdjustedResult): LengthShift {
  const [median1, median2] = [Number(values.median_1), Number(values.median_2)];
  const replicatesAgree = values.replicates_agree as boolean | undefined;
  return { id, symbol, padj, median1, median2, replicatesAgree };
}

export function runComparisons(
  contrasts: Contrast[],
  outdir: string,
  options: CompareOptions,
): Comparison[] {
  const outcomes = new Map(TESTS.map((test) => [test, runTest(test, contrasts, outdir, options)]));
  return contrasts.map((contrast, place) => {
    const outcomeOf = (test: TranscriptTest): Outcome => outcomes.get(test)![place]!;
    const sampleNames = ({ samples }: Pool): string[] => samples.map(({ name }) => name);
    const main = outcomeOf(hasReplicates(contrast) ? replicates : fisher);
    const { tested, significant } = outcomeOf(tailLength);
    return {
      condition1: contrast.names[0],
      condition2: contrast.names[1],
      samples1: sampleNames(contrast.pools[0]),
      samples2: sampleNames(contrast.pools[1]),
      test: hasReplicates(contrast) ? 'replicates' : 'fisher',
      tested: main.tested,
      differing: differencesOf(contrast, main),
      pooledDiffering: differencesOf(contrast, outcomeOf(fisher)).length,
      tailLength: { tested, shifted: significant.map(shiftOf) },
    };
  });
}
