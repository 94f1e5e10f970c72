// Drops one aberrant sample from a transcript, and tests given that it was dropped (Chen and Bien, 2020).
import {
  betweenVariance,
  fitStratum,
  fitWeighted,
  pearsonOf,
  residualsAt,
  type LinearFit,
  type Measured,
} from '../linear-model.ts';
import type { ModelMatrix } from '../model-matrix.ts';
import { choosePrior, type Moderated } from '../moderation.ts';
import { whereNoneIsNegative, type Interval, type Quadratic } from '../quadratic.ts';
import { rootNear } from '../roots.ts';
import { tTest, type Effect, type Uncertainty } from '../student.ts';
import { criticalValue, massBetween, twoSidedP } from '../symmetric.ts';
import { dot, sum } from '../vectors.ts';
import { FEWEST_DF_TO_DROP } from './limits.ts';

/** The prior that a sample is judged against needs this many transcripts. */
export const FEWEST_TO_DROP = 200;
/** The share of clean transcripts that lose a sample. */
const FALSE_ALARMS = 0.01;
const ROUNDS = 3;
const ROUNDING = 1e-8;

/** A sample is dropped if its discrepancy is the largest, and above `share` × (`prior` + Σe²). */
interface Drop {
  /** Its place in `whole`, which is the transcript with all its samples. */
  place: number;
  whole: Measured & { weights: number[] };
  share: number;
  prior: number;
}

/** The fit is to the samples that are kept. */
export interface TrimmedFit extends LinearFit {
  drop?: Drop;
}

/** e²/(1 − h) is what a sample adds to the sum of squares. One that is fitted exactly adds nothing. */
function discrepancyScales({ layout, weights }: Drop['whole']): number[] {
  const leverages = layout.weighted(weights).leverages();
  return leverages.map((leverage) => (leverage < 1 - ROUNDING ? 1 / (1 - leverage) : 0));
}

function findDrop(member: Measured, between: number, prior: Moderated): Drop | undefined {
  const { residualDf, samples } = member.layout;
  if (residualDf < FEWEST_DF_TO_DROP) return undefined;
  const whole = { ...member, ...fitWeighted(member, between) };
  const discrepancies = discrepancyScales(whole).map(
    (scale, at) => scale * whole.weights[at]! * whole.residuals[at]! ** 2,
  );
  const [largest = 0, second = 0] = discrepancies.toSorted((a, b) => b - a);
  // Of two replicates that disagree, neither can be blamed.
  if (second >= largest * (1 - ROUNDING)) return undefined;
  const df = prior.df + residualDf - 1;
  const priorSquares = prior.df * prior.scale;
  const rest = Math.max(0, priorSquares + pearsonOf(whole) - largest);
  const level = FALSE_ALARMS / samples.length;
  if (!(twoSidedP(Math.sqrt((largest * df) / rest), df) < level)) return undefined;
  const critical = criticalValue(level, df) ** 2;
  const place = discrepancies.indexOf(largest);
  return { place, whole, share: critical / (df + critical), prior: priorSquares };
}

function without(
  matrix: ModelMatrix,
  { layout, values, variances }: Measured,
  place: number,
): Measured {
  const kept = layout.samples.toSpliced(place, 1);
  return {
    layout: matrix.layoutWhere((sample) => kept.includes(sample)),
    values: values.toSpliced(place, 1),
    variances: variances.toSpliced(place, 1),
  };
}

/** Like `fitStratum`, but with the variances learnt from the samples that are kept. */
export function fitTrimmed(matrix: ModelMatrix, members: Measured[]): TrimmedFit[] {
  for (let round = 1, kept = members; ; round++) {
    const between = betweenVariance(kept);
    const prior = choosePrior(residualsAt(kept, between));
    const drops = members.map((member) => findDrop(member, between, prior));
    kept = drops.map((drop, at) => (drop ? without(matrix, drop.whole, drop.place) : members[at]!));
    if (round <= ROUNDS) continue;
    return fitStratum(kept, between, prior).map((fit, at) => ({ ...fit, drop: drops[at] }));
  }
}

/**
 * Each sample's squared weighted residual in the fit to all samples, as a quadratic in t: the values
 * move so that the coefficient of the kept samples is t × `error`, and nothing else changes.
 */
export function squaredResiduals(
  { layout, values, weights }: Drop['whole'],
  dropped: number[],
  column: number,
  error: number,
): Quadratic[] {
  const kept = layout.weighted(weights.map((weight, at) => (dropped.includes(at) ? 0 : weight)));
  const covariances = kept.covariances(column);
  const direction = layout.rows.map((row, at) =>
    dropped.includes(at) ? 0 : (error * dot(row, covariances)) / covariances[column]!,
  );
  const observed = kept.regress(values)[column]! / error;
  const all = layout.weighted(weights);
  const slopes = all.residuals(direction);
  return all.residuals(values).map((residual, at) => {
    const [weight, slope] = [weights[at]!, slopes[at]!];
    const start = residual - observed * slope;
    return [weight * slope ** 2, 2 * weight * slope * start, weight * start ** 2];
  });
}

/** Σ factor × quadratic, plus a constant. */
export function combine(quadratics: Quadratic[], factors: number[], constant = 0): Quadratic {
  const total = (power: number): number =>
    sum(quadratics.map((one, at) => factors[at]! * one[power]!));
  return [total(0), total(1), total(2) + constant];
}

function whereDropped(drop: Drop, column: number, error: number): Interval[] {
  const squares = squaredResiduals(drop.whole, [drop.place], column, error);
  const scales = discrepancyScales(drop.whole);
  const exceeds = (factorOf: (at: number) => number, constant = 0): Quadratic => {
    const factors = scales.map((scale, at) => (at === drop.place ? scale : 0) - factorOf(at));
    return combine(squares, factors, -constant);
  };
  return whereNoneIsNegative([
    exceeds(() => drop.share, drop.share * drop.prior),
    ...scales.map((scale, other) => exceeds((at) => (at === other ? scale : 0))),
  ]);
}

/** The chances of a t below and above the observed one, if it is centred on `centre` and truncated. */
export function truncatedTails(
  intervals: Interval[],
  observed: number,
  df: number,
  centre = 0,
): [number, number] {
  const massWithin = (from: number, to: number): number =>
    sum(
      intervals.map(([low, high]) =>
        massBetween(Math.max(low, from) - centre, Math.min(high, to) - centre, df),
      ),
    );
  const [below, above] = [massWithin(-Infinity, observed), massWithin(observed, Infinity)];
  return [below / (below + above), above / (below + above)];
}

/** `naive` is the p-value that takes no account of how the sample was chosen. */
export function testGivenDrop(
  drop: Drop,
  column: number,
  estimate: number,
  uncertainty: Uncertainty,
): Effect & { naive: number } {
  const [error, df] = [Math.sqrt(uncertainty.variance), uncertainty.df];
  const observed = estimate / error;
  const intervals = whereDropped(drop, column, error);
  const bound = (chance: number): number => {
    const excess = (gap: number): number =>
      truncatedTails(intervals, observed, df, observed + gap)[1] - chance;
    return estimate + error * rootNear(excess, 0, 2);
  };
  const naive = tTest(estimate, uncertainty).p;
  const p = 2 * Math.min(...truncatedTails(intervals, observed, df));
  // Intervals so far out that their chance underflows leave nothing to judge by.
  return { estimate, low: bound(0.025), high: bound(0.975), df, p: p <= 1 ? p : 1, naive };
}
