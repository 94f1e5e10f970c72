// Tail areas of Student's t, which with infinite degrees of freedom is the normal distribution.
import normalCdf from '@stdlib/stats-base-dists-normal-cdf';
import normalQuantile from '@stdlib/stats-base-dists-normal-quantile';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';
import { pValueOfF } from './student.ts';
import { clamp } from './vectors.ts';

export function twoSidedP(statistic: number, df: number): number {
  if (Math.abs(statistic) === Infinity) return 0;
  return df === Infinity
    ? 2 * normalCdf(-Math.abs(statistic), 0, 1)
    : pValueOfF(statistic ** 2, df);
}

/** The positive statistic that has this two-sided p-value. It is finite even for a p of 0. */
export function criticalValue(p: number, df: number): number {
  const tail = clamp(p, 1e-300, 1) / 2;
  return Math.abs(df === Infinity ? normalQuantile(tail, 0, 1) : tQuantile(tail, df));
}

/** Each side is taken from its own tail, so that an interval far out keeps its digits. */
export function massBetween(low: number, high: number, df: number): number {
  if (!(low < high)) return 0;
  const [atLow, atHigh] = [twoSidedP(low, df) / 2, twoSidedP(high, df) / 2];
  return low < 0 && high > 0 ? 1 - atLow - atHigh : Math.abs(atLow - atHigh);
}
