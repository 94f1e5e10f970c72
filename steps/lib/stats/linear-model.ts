// A moderated t-test (Smyth, 2004) of values that each have a known sampling variance.
import type { Layout } from './model-matrix.ts';
import { matchPearson, moderate, type Moderated, type Residual } from './moderation.ts';
import type { Uncertainty } from './student.ts';
import { sum } from './vectors.ts';

/** Far above any variance of a logarithm between replicates. */
const MOST_VARIANCE = 100;

/** A value and its sampling variance for each sample of the layout. */
export interface Measured {
  layout: Layout;
  values: number[];
  variances: number[];
}

export interface WeightedFit {
  weights: number[];
  residuals: number[];
}

export interface LinearFit extends Measured, WeightedFit, Moderated {}

/** `between` is the variance between replicates that sampling does not explain. */
export function fitWeighted({ layout, values, variances }: Measured, between: number): WeightedFit {
  const weights = variances.map((variance) => 1 / (variance + between));
  return { weights, residuals: layout.weighted(weights).residuals(values) };
}

export function pearsonOf({ weights, residuals }: WeightedFit): number {
  return sum(residuals.map((residual, at) => weights[at]! * residual ** 2));
}

export function residualsAt(members: Measured[], between: number): Residual[] {
  return members.map((one) => ({
    pearson: pearsonOf(fitWeighted(one, between)),
    df: one.layout.residualDf,
  }));
}

export function betweenVariance(members: Measured[]): number {
  return matchPearson((between) => residualsAt(members, between), MOST_VARIANCE);
}

/** The members share one variance between replicates, and one prior for what it leaves. */
export function fitStratum(
  members: Measured[],
  between = betweenVariance(members),
  prior?: Moderated,
): LinearFit[] {
  const dfs = members.map(({ layout }) => layout.residualDf);
  return moderate(residualsAt(members, between), dfs, prior).map((moderated, at) => ({
    ...members[at]!,
    ...fitWeighted(members[at]!, between),
    ...moderated,
  }));
}

/** What a coefficient's variance would be if replicates differed by sampling alone. */
export function samplingVariance({ layout, variances }: Measured, column: number): number {
  return layout.weighted(variances.map((variance) => 1 / variance)).variance(column);
}

export function coefficientOf(fit: LinearFit, column: number): Uncertainty & { estimate: number } {
  const equations = fit.layout.weighted(fit.weights);
  // Replicates that agree by luck must not make an effect surer than their reads allow.
  const variance = Math.max(fit.scale * equations.variance(column), samplingVariance(fit, column));
  return { estimate: equations.regress(fit.values)[column]!, variance, df: fit.df };
}
