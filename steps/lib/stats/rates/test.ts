// The quasi-likelihood F-test of Lund et al. (2012) for one coefficient, and its interval.
import type { NormalEquations } from '../least-squares.ts';
import type { Libraries } from '../libraries.ts';
import { criticalF, pValueOfF, type Effect } from '../student.ts';
import { sum } from '../vectors.ts';
import type { DispersedFit } from './dispersion.ts';
import { logFactor } from './factors.ts';
import type { RateModel, RateTranscript } from './fitted.ts';
import { fitHolding, profileBound } from './negative-binomial.ts';

/** A fitted log ratio beyond this is one that zeros have driven off. */
const UNBOUNDED = 14;

/** In natural logs, and relative to the typical transcript if the samples were normalised. */
export interface RateTest extends Effect {
  uncentred: number;
  slope: number;
  phi: number;
  scale: number;
}

interface Drop {
  /** At the means that there would be without an effect. */
  equations: NormalEquations;
  scale: number;
  df: number;
  p: number;
}

/** The transcript must have a fit, and its layout be able to test the column. */
export function dropInDeviance(
  { fit, meanLogLengths, slopeVariance }: RateTranscript,
  column: number,
  libraries?: Libraries,
): Drop {
  const { layout, phi } = fit!;
  const { means, deviance } = fitHolding(fit!, phi, column, 0);
  const equations = layout.weighted(means.map((mean) => mean / (1 + phi * mean)));
  const unitVariance = equations.variance(column);
  // Replicates that agree by luck must not make a rate surer than its counts allow.
  const counting = Math.max(fit!.scale * unitVariance, layout.weighted(means).variance(column));
  // Where tails differ in length, an error in the slope would pass for an effect.
  const lengthGap = equations.regress(layout.samples.map((at) => meanLogLengths[at]!))[column]!;
  const own = { variance: counting + lengthGap ** 2 * slopeVariance, df: fit!.df };
  const { variance, df } = libraries?.widen(own, column) ?? own;
  const scale = variance / unitVariance;
  const statistic = Math.max(0, deviance - fit!.deviance) / scale;
  return { equations, scale, df, p: Number.isFinite(scale) ? pValueOfF(statistic, df) : 1 };
}

/** Infinite if one of the two conditions has no residue, and NaN if neither has. */
export function estimateOf(
  fit: DispersedFit,
  column: number,
  conditions: readonly number[],
): number {
  const residuesWhere = (belongs: (row: readonly number[]) => boolean): number =>
    sum(fit.counts.filter((_, at) => belongs(fit.layout.rows[at]!)));
  const other = residuesWhere((row) => row[column] === 1);
  const reference = residuesWhere((row) => conditions.every((each) => row[each] === 0));
  if (other === 0 || reference === 0) return Math.log(other / reference);
  const fitted = fit.coefficients[column]!;
  return Math.abs(fitted) > UNBOUNDED ? fitted * Infinity : fitted;
}

/** Undefined if the transcript has too few replicates. */
export function testRate(
  { matrix, transcripts, factors, libraries }: RateModel,
  index: number,
  column: number,
): RateTest | undefined {
  const transcript = transcripts[index]!;
  const { layout, fit, slope, richness } = transcript;
  if (!layout.canTest(column)) return undefined;
  const estimate = fit ? estimateOf(fit, column, matrix.conditionColumns) : NaN;
  if (!fit || Number.isNaN(estimate)) {
    const unknown = { uncentred: NaN, df: NaN, phi: NaN, scale: NaN };
    return { estimate, low: -Infinity, high: Infinity, p: 1, slope, ...unknown };
  }
  const { equations, scale, df, p } = dropInDeviance(transcript, column, libraries);
  const rise = scale * criticalF(df);
  const bound = (side: number): number => {
    if (estimate === side * Infinity || !Number.isFinite(rise)) return side * Infinity;
    const margin = Math.min(UNBOUNDED, Math.sqrt(rise * equations.variance(column)));
    const start = Number.isFinite(estimate) ? estimate + side * margin : 0;
    return profileBound(fit, fit.phi, { column, side, start, limit: fit.deviance + rise });
  };
  const removed = layout.samples.map((at) => (factors ? logFactor(factors[at]!, richness) : 0));
  const uncentred = estimate + equations.regress(removed)[column]!;
  return { estimate, low: bound(-1), high: bound(1), p, df, uncentred, slope, phi: fit.phi, scale };
}
