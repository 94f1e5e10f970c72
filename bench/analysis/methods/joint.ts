// Several conditions against one control, which makes a transcript's statistics correlate by a half.
import { dependenceAdjustedBh, type Block } from '../../../steps/lib/stats/dbh.ts';
import type { Random } from '../../../steps/lib/stats/random.ts';
import { twoSidedP } from '../../../steps/lib/stats/symmetric.ts';
import { normal } from '../draws.ts';
import { ALPHA, calledBy, type Run } from './score.ts';

export function blockOf(statistics: number[], df = Infinity): Block {
  return {
    tests: statistics.map((z) => ({ p: twoSidedP(z, df), sign: z })),
    correlations: (test) => statistics.map((_, at) => (at === test ? 1 : 0.5)),
  };
}

/** A share of the pairs of a transcript and a comparison is shifted by `effect` standard errors. */
export function drawJoint(
  random: Random,
  { transcripts = 100, comparisons = 4, share = 0.1, effect = 3.2 } = {},
): Run<'dbh' | 'bh' | 'by'> {
  const changed: boolean[] = [];
  const blocks = Array.from({ length: transcripts }, () => {
    const control = normal(random);
    const statistics = Array.from({ length: comparisons }, () => {
      changed.push(random() < share);
      return (normal(random) - control) / Math.SQRT2 + (changed.at(-1) ? effect : 0);
    });
    return blockOf(statistics);
  });
  const pValues = blocks.flatMap(({ tests }) => tests.map(({ p }) => p));
  const { verdicts } = dependenceAdjustedBh(blocks, { alpha: ALPHA, random });
  const dbh = verdicts.map(({ isRejected }) => isRejected);
  return { changed, calls: { dbh, bh: calledBy(pValues), by: calledBy(pValues, 'by') } };
}
