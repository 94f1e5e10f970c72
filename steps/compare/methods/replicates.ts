import {
  ANALYSIS_FILES,
  REPLICATE_COLUMNS,
  type Base,
} from '../../lib/exchange/results/analysis.ts';
import type { ReplicatePair, Replicates } from '../../lib/stats/dispersion.ts';
import { quasiBinomialTests } from '../../lib/stats/quasi-binomial.ts';
import type { Listed, Pool } from '../summaries.ts';
import {
  basesToTest,
  decoratedEnough,
  statsCode,
  TOO_FEW_REPLICATES,
  type Contrast,
  type Result,
  type TranscriptTest,
} from './method.ts';

function hasReplicates({ pools }: Contrast): boolean {
  return pools.every(({ samples }) => samples.length >= 2);
}

function replicatesOf({ samples }: Pool, { index }: Listed, base: Base): Replicates {
  const present = samples.filter(({ counts }) => counts.reads(index) > 0);
  return {
    reads: present.map(({ counts }) => counts.reads(index)),
    hits: present.map(({ counts }) => counts.withBase(index, base)),
  };
}

function testBase(
  contrast: Contrast,
  transcripts: Listed[],
  base: Base,
  minReads: number,
): Result[] {
  const [first, second] = contrast.pools;
  const cases = transcripts.map((transcript) => {
    const pair: ReplicatePair = [
      replicatesOf(first, transcript, base),
      replicatesOf(second, transcript, base),
    ];
    const code = statsCode(contrast, transcript, minReads);
    const isThin = code === 'OK' && pair.some(({ reads }) => reads.length < 2);
    return { transcript, pair, code: isThin ? TOO_FEW_REPLICATES : code };
  });
  const tests = quasiBinomialTests(
    cases.filter(({ code }) => code === 'OK').map(({ pair }) => pair),
  );

  let next = 0;
  return cases.map(({ transcript, pair, code }) => {
    const test = code === 'OK' ? tests[next++] : undefined;
    const values = {
      samples_1: pair[0].reads.length,
      samples_2: pair[1].reads.length,
      rate_1: test?.rate1,
      rate_2: test?.rate2,
      odds_ratio: test?.oddsRatio,
      ci_low: test?.low,
      ci_high: test?.high,
      rho: test?.rho,
      dispersion: test?.scale,
      df: test?.df,
    };
    return { transcript, base, p: test?.p ?? NaN, code, values };
  });
}

/** The share of reads with the base, judged against the variation between replicates. */
export const replicates: TranscriptTest = {
  file: ANALYSIS_FILES.replicates,
  columns: REPLICATE_COLUMNS,
  *run(contrast, options) {
    if (!hasReplicates(contrast)) return;
    const transcripts = decoratedEnough(contrast, options.minNonaReads);
    for (const base of basesToTest(options)) {
      yield testBase(contrast, transcripts, base, options.minReads);
    }
  },
};
