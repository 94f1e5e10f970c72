// Student's t, and F on one degree of freedom, which is its square.
import betainc from '@stdlib/math-base-special-betainc';
import tQuantile from '@stdlib/stats-base-dists-t-quantile';

/** An estimate with its 95% interval, and the two-sided p-value of its being 0. */
export interface Effect {
  estimate: number;
  low: number;
  high: number;
  df: number;
  p: number;
}

export interface Uncertainty {
  variance: number;
  df: number;
}

/** Few values of df occur, and the quantile is slow. */
const criticalValues = new Map<number, number>();

/** The 95% point of F on 1 and df degrees of freedom. */
export function criticalF(df: number): number {
  if (!criticalValues.has(df)) criticalValues.set(df, tQuantile(0.975, df) ** 2);
  return criticalValues.get(df)!;
}

export function pValueOfF(statistic: number, df: number): number {
  return betainc(df / (df + statistic), df / 2, 0.5);
}

export function tTest(estimate: number, { variance, df }: Uncertainty): Effect {
  const margin = Math.sqrt(variance * criticalF(df));
  const p = pValueOfF(estimate ** 2 / variance, df);
  return { estimate, low: estimate - margin, high: estimate + margin, df, p };
}
