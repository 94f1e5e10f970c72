// What the features are to predict: a transcript's rate of residues, and its change in each comparison.
import type { Base } from '../../lib/exchange/results/analysis.ts';
import { commonSlope, exposureAt } from '../../lib/stats/rates/exposure.ts';
import { estimateOf } from '../../lib/stats/rates/test.ts';
import { sum } from '../../lib/stats/vectors.ts';
import type { Contrast } from '../methods/method.ts';
import { residuesOf } from '../models.ts';
import type { Listed, Pool } from '../summaries.ts';

/** Expected ones, since choosing by the observed would choose by the response. */
export const FEWEST_RESIDUES = 10;

export interface Response {
  /** Absent for the rate over all samples. */
  names?: [string, string];
  /** Those that are deep enough, each with its response. */
  values: Map<Listed, number>;
}

export function responsesOf(
  all: Pool,
  transcripts: Listed[],
  contrasts: Contrast[],
  base: Base,
): Response[] {
  const residues = transcripts.map(({ index }) => residuesOf(all.samples, index, base));
  const { slope } = commonSlope(all.lengths, residues);
  const exposure = ({ lengths }: Pool, { index }: Listed): number =>
    sum(lengths.map((sample) => exposureAt(sample, index, slope)));
  const logRate = (pool: Pool, one: Listed): number =>
    Math.log((pool.counts.hits(one.index, base) + 0.5) / exposure(pool, one));
  const usualRate =
    sum(residues.map(({ counts }) => sum(counts))) /
    sum(transcripts.map((one) => exposure(all, one)));
  const valuesOver = (pools: Pool[], valueOf: (one: Listed) => number): Response['values'] =>
    new Map(
      transcripts
        .filter(
          (one) => usualRate * sum(pools.map((pool) => exposure(pool, one))) >= FEWEST_RESIDUES,
        )
        .map((one) => [one, valueOf(one)] as const)
        .filter(([, value]) => Number.isFinite(value)),
    );
  const logRatio = ({ pools, replicated }: Contrast, one: Listed): number => {
    if (!replicated) return logRate(pools[1], one) - logRate(pools[0], one);
    // The fitted ratio, so that a batch does not pass for the condition.
    const { models, column } = replicated;
    const { transcripts: fitted, matrix } = models.rates(base);
    const { fit } = fitted[models.placeOf(one)]!;
    return fit?.layout.canTest(column) ? estimateOf(fit, column, matrix.conditionColumns) : NaN;
  };
  return [
    { values: valuesOver([all], (one) => logRate(all, one)) },
    ...contrasts.map((contrast) => ({
      names: contrast.names,
      values: valuesOver(contrast.pools, (one) => logRatio(contrast, one)),
    })),
  ];
}
