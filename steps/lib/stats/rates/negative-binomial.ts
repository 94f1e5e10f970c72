// Regression of counts whose log mean is an offset plus Xβ, and whose variance is μ + φμ².
import { NormalEquations } from '../least-squares.ts';
import type { Layout } from '../model-matrix.ts';
import { clamp, dot } from '../vectors.ts';

const MOST_STEPS = 60;
/** The most that one step may move a log mean, or the end of an interval. */
const LONGEST_STEP = 5;
/** Counts that are all zero have no finite fit: their means sink until the gain is this small. */
const SETTLED = 1e-8;
/** A log ratio beyond this is as good as infinite. */
const FARTHEST = 40;

/** A count and an offset for each sample of the layout. */
export interface CountData {
  layout: Layout;
  counts: number[];
  offsets: number[];
}

export interface CountFit {
  coefficients: number[];
  means: number[];
  /** The deviance, less a term that the counts and φ alone decide. */
  deviance: number;
}

function evaluate(
  { layout, counts, offsets }: CountData,
  phi: number,
  coefficients: number[],
): CountFit {
  const means: number[] = [];
  let deviance = 0;
  for (let at = 0; at < counts.length; at++) {
    const logMean = offsets[at]! + dot(layout.rows[at]!, coefficients);
    const mean = Math.exp(logMean);
    const spent = phi > 0 ? (counts[at]! + 1 / phi) * Math.log1p(phi * mean) : mean;
    deviance += 2 * (spent - counts[at]! * logMean);
    means.push(mean);
  }
  return { coefficients, means, deviance };
}

/** Newton's method. The likelihood is concave, so a step that loses needs only to be shorter. */
export function fitCounts(data: CountData, phi: number, leftOut = data.layout.unused): CountFit {
  const { layout, counts, offsets } = data;
  const weights = counts.map((count) => (count + 0.5) / (1 + phi * (count + 0.5)));
  const working = counts.map((count, at) => Math.log(count + 0.5) - offsets[at]!);
  let fit = evaluate(
    data,
    phi,
    new NormalEquations(layout.rows, weights, leftOut).regress(working),
  );
  for (let count = 0; count < MOST_STEPS; count++) {
    for (let at = 0; at < counts.length; at++) {
      const mean = fit.means[at]!;
      const spread = 1 + phi * mean;
      weights[at] = (mean * (1 + phi * counts[at]!)) / spread ** 2;
      working[at] = (counts[at]! - mean) / spread / weights[at]!;
    }
    const step = new NormalEquations(layout.rows, weights, leftOut).regress(working);
    let [gain, reach] = [0, 0];
    for (let at = 0; at < counts.length; at++) {
      const move = dot(layout.rows[at]!, step);
      gain += weights[at]! * move ** 2;
      reach = Math.max(reach, Math.abs(move));
    }
    const from = fit;
    for (let length = Math.min(1, LONGEST_STEP / reach); ; length /= 2) {
      const coefficients = from.coefficients.map((value, at) => value + length * step[at]!);
      fit = evaluate(data, phi, coefficients);
      if (fit.deviance <= from.deviance) break;
      if (!(length * gain > SETTLED)) return from;
    }
    if (gain < SETTLED || reach < 1e-3) break;
  }
  return fit;
}

/** The best fit in which one coefficient has this value. */
export function fitHolding(data: CountData, phi: number, column: number, value: number): CountFit {
  const { rows, unused } = data.layout;
  const offsets = data.offsets.map((offset, at) => offset + value * rows[at]![column]!);
  return fitCounts(
    { layout: data.layout, counts: data.counts, offsets },
    phi,
    unused.with(column, true),
  );
}

/**
 * The value of a coefficient at which the deviance has risen to `limit`, searched from `start`,
 * which lies on that `side` (-1 or 1) of the estimate. The profile is convex, so Newton's
 * method cannot cross back.
 */
export function profileBound(
  data: CountData,
  phi: number,
  { column, side, start, limit }: { column: number; side: number; start: number; limit: number },
): number {
  let value = start;
  for (let count = 0; count < MOST_STEPS && side * value < FARTHEST; count++) {
    const { means, deviance } = fitHolding(data, phi, column, value);
    let slope = 0;
    means.forEach((mean, at) => {
      slope += (2 * data.layout.rows[at]![column]! * (mean - data.counts[at]!)) / (1 + phi * mean);
    });
    const outwards = (limit - deviance) / Math.max(side * slope, Number.MIN_VALUE);
    value += side * clamp(outwards, -LONGEST_STEP, LONGEST_STEP);
    if (Math.abs(outwards) < 1e-4) return value;
  }
  return side * Infinity;
}
