// Runs every test on every pair of conditions, and keeps what the findings need.
import { join } from 'node:path';
import type { CompareOptions } from '../lib/options/analysis.ts';
import type {
  Base,
  Comparison,
  Difference,
  LengthShift,
} from '../lib/exchange/results/analysis.ts';
import { writeTable, type Cell } from '../lib/formats/tables/write.ts';
import type { Pool } from './summaries.ts';
import { judgedFamilies } from './methods/families.ts';
import { fisher } from './methods/fisher.ts';
import { globalChanges } from './global.ts';
import { lengths } from './methods/lengths.ts';
import { localFdr, whyNoLocalFdr } from './methods/local-fdr.ts';
import { rates } from './methods/rates.ts';
import { replicates } from './methods/replicates.ts';
import { tailLength } from './methods/tail-length.ts';
import {
  baseOfFindings,
  resultRow,
  type AdjustedResult,
  type Contrast,
  type ContrastPair,
  type TranscriptTest,
} from './methods/method.ts';

const TESTS = { composition: [fisher, replicates, localFdr, rates], length: [tailLength, lengths] };

interface Outcome {
  /** Transcripts with a p-value. */
  tested: number;
  significant: AdjustedResult[];
  wasPruned?: boolean;
}

/** Writes a test's table, and gives its outcome for each contrast. */
function runTest(
  test: TranscriptTest,
  contrasts: (Contrast | undefined)[],
  outdir: string,
  options: CompareOptions,
): Outcome[] {
  const outcomes = contrasts.map((): Outcome => ({ tested: 0, significant: [] }));
  function* rows(): Generator<Cell[]> {
    for (const { place, results, wasPruned } of judgedFamilies(test, contrasts, options)) {
      const outcome = outcomes[place]!;
      outcome.tested = results.filter(({ code }) => code === 'OK').length;
      outcome.wasPruned ||= wasPruned;
      for (const result of results) {
        if (result.isSignificant) outcome.significant.push(result);
        yield resultRow(test, contrasts[place]!, result, options);
      }
    }
  }
  writeTable(join(outdir, test.file), test.columns, rows());
  for (const { significant } of outcomes) significant.sort((a, b) => a.padj - b.padj || a.p - b.p);
  return outcomes;
}

/** The transcripts that are significant for the base of the findings. */
function differencesOf({ pools }: Contrast, { significant }: Outcome, main: Base): Difference[] {
  const differences = new Map<string, Difference>();
  const isMain = ({ base }: AdjustedResult): boolean => base === main;
  for (const result of [
    ...significant.filter(isMain),
    ...significant.filter((one) => !isMain(one)),
  ]) {
    const { transcript, base = main, padj, values } = result;
    const { id, symbol, index } = transcript;
    const rate = ({ counts }: Pool): number => counts.withBase(index, base) / counts.reads(index);
    const ratio = Number.isFinite(values.rate_ratio) ? Number(values.rate_ratio) : undefined;
    if (isMain(result)) differences.set(id, { id, symbol, bases: [] });
    differences
      .get(id)
      ?.bases.push({ base, padj, rate1: rate(pools[0]), rate2: rate(pools[1]), ratio });
  }
  return [...differences.values()];
}

function shiftsOf({ replicated }: Contrast, { significant }: Outcome): LengthShift[] {
  return significant.map(({ transcript: { id, symbol }, padj, values }) => {
    const [median1, median2] = [Number(values.median_1), Number(values.median_2)];
    const replicatesAgree = values.replicates_agree as boolean | undefined;
    const ratio = replicated && 2 ** Number(values.log2_ratio);
    const droppedSample = values.dropped_sample as string | undefined;
    return { id, symbol, padj, median1, median2, replicatesAgree, ratio, droppedSample };
  });
}

function isExploratory({ replicated, pools }: Contrast): boolean {
  return !replicated || pools.some(({ samples }) => samples.length === 1);
}

export function runComparisons(
  pairs: ContrastPair[],
  outdir: string,
  options: CompareOptions,
): Comparison[] {
  const outcomes = new Map<TranscriptTest, Outcome[]>();
  for (const subject of ['composition', 'length'] as const) {
    const contrasts = pairs.map((pair) => pair[subject]);
    for (const test of TESTS[subject])
      outcomes.set(test, runTest(test, contrasts, outdir, options));
  }
  const globals = globalChanges(pairs, options);
  const base = baseOfFindings(options);
  return pairs.map((pair, place) => {
    const { names, pools } = pair.length;
    // Without a test of composition, its outcomes are empty, and the design is that of the lengths.
    const contrast = pair.composition ?? pair.length;
    const { replicated } = contrast;
    const outcomeOf = (test: TranscriptTest): Outcome => outcomes.get(test)![place]!;
    const sampleNames = ({ samples }: Pool): string[] => samples.map(({ name }) => name);
    const whyPooled = replicated ? undefined : whyNoLocalFdr(contrast, options);
    const table = replicated ? 'rates' : whyPooled || !pair.composition ? 'fisher' : 'localFdr';
    const composition = outcomeOf({ rates, fisher, localFdr }[table]);
    const length = outcomeOf(pair.length.replicated ? lengths : tailLength);
    return {
      condition1: names[0],
      condition2: names[1],
      samples1: sampleNames(pools[0]),
      samples2: sampleNames(pools[1]),
      compositionMeasured: pair.composition ? undefined : false,
      test: replicated ? 'replicates' : 'fisher',
      table,
      whyNoLocalFdr: pair.composition && whyPooled,
      base,
      exploratory: isExploratory(contrast),
      global: globals[place],
      tested: composition.tested,
      differing: differencesOf(contrast, composition, base),
      pruned: composition.wasPruned || length.wasPruned || undefined,
      pooledDiffering: differencesOf(contrast, outcomeOf(fisher), base).length,
      tailLength: {
        table: pair.length.replicated ? 'lengths' : 'tailLength',
        exploratory: contrast === pair.length ? undefined : isExploratory(pair.length),
        tested: length.tested,
        shifted: shiftsOf(pair.length, length),
      },
    };
  });
}
