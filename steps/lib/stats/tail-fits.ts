// P-values beyond the reach of the permutations, from a curve fitted to them.
import gammainc from '@stdlib/math-base-special-gammainc';
import type { TailFit } from '../exchange/results/analysis.ts';

/** Takes the permuted statistics in rising order. NaN if they do not allow a fit. */
type Fit = (sorted: Float64Array, observed: number) => number;

const MAX_EXCEEDANCES = 250;
/** With fewer distinct values than this, the distribution is a few steps and not a curve. */
const MIN_DISTINCT = 25;

function mean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function isSmooth(sorted: Float64Array): boolean {
  const steps = sorted.filter((value, index) => index > 0 && value > sorted[index - 1]! * 1.000001);
  return steps.length >= MIN_DISTINCT;
}

/**
 * Fits the largest statistics by probability-weighted moments. A negative shape would give the
 * tail an end, and p = 0 beyond it, so the shape is held at 0 or more.
 */
function generalisedPareto(sorted: Float64Array, observed: number): number {
  const count = Math.min(MAX_EXCEEDANCES, Math.floor(sorted.length / 4));
  const tail = sorted.subarray(sorted.length - count);
  if (!isSmooth(tail)) return NaN;
  const threshold = (tail[0]! + sorted[sorted.length - count - 1]!) / 2;
  const excesses = tail.map((value) => value - threshold);
  const average = mean(excesses);
  const weighted = mean(excesses.map((value, rank) => (value * (count - 1 - rank)) / (count - 1)));
  const shape = Math.max(0, 2 - average / (average - 2 * weighted));
  const excess = (observed - threshold) / (average * (1 - shape));
  const logSurvival = shape === 0 ? -excess : -Math.log1p(shape * excess) / shape;
  return (count / sorted.length) * Math.exp(logSurvival);
}

/** Fits all the statistics by their mean and variance. */
function gamma(sorted: Float64Array, observed: number): number {
  if (!isSmooth(sorted)) return NaN;
  const average = mean(sorted);
  const scale = mean(sorted.map((value) => (value - average) ** 2)) / average;
  return gammainc(observed / scale, average / scale, true, true);
}

export const FITS: Record<TailFit, Fit> = { gpd: generalisedPareto, gamma, none: () => NaN };
