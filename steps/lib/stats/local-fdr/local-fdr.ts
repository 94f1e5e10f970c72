// Local false discovery rates against a null that is learnt from the statistics (Efron, 2004).
import { Layout } from '../model-matrix.ts';
import { fitCounts } from '../rates/negative-binomial.ts';
import { twoSidedP } from '../symmetric.ts';
import { clamp, dot, sum, zeros } from '../vectors.ts';
import { learnRelevance } from './relevance.ts';

const CELLS = 120;
const SPLINE_DF = 10;
/** In standard deviations of the null. */
const FARTHEST = 8;
const NORMAL_QUARTILE = 0.6745;

export interface LocalFdr {
  localFdr: number;
  nullSd: number;
  /** Under the null that was learnt. */
  p: number;
}

/** A natural cubic spline with even knots on [0, 1], and an intercept. */
function splineAt(x: number): number[] {
  const bend = (knot: number): number =>
    Math.max(0, x - knot / SPLINE_DF) ** 3 / (1 - knot / SPLINE_DF);
  return [1, x, ...zeros(SPLINE_DF - 1).map((_, knot) => bend(knot) - bend(SPLINE_DF - 1))];
}

/** By Poisson regression on the weighted histogram. */
function fitDensity(values: number[], weights: number[]): (value: number) => number {
  const low = values.reduce((a, b) => Math.min(a, b));
  const range = values.reduce((a, b) => Math.max(a, b)) - low;
  const counts = zeros(CELLS);
  values.forEach((value, at) => {
    counts[Math.min(CELLS - 1, Math.floor((CELLS * (value - low)) / range))]! += weights[at]!;
  });
  const rows = counts.map((_, cell) => splineAt((cell + 0.5) / CELLS));
  const layout = new Layout(rows, [...rows.keys()]);
  const { coefficients } = fitCounts({ layout, counts, offsets: zeros(CELLS) }, 0);
  const area = (sum(counts) * range) / CELLS;
  return (value) => Math.exp(dot(splineAt((value - low) / range), coefficients)) / area;
}

function nullShareOf(density: (value: number) => number): number {
  const heights = zeros(CELLS).map((_, at) =>
    density(NORMAL_QUARTILE * ((2 * at + 1) / CELLS - 1)),
  );
  const middleMass = (2 * NORMAL_QUARTILE * sum(heights)) / CELLS;
  return Math.min(1, middleMass / 0.5);
}

/** `labels` number each statistic's bin of depth. */
export function localFdrs(statistics: number[], labels: number[]): LocalFdr[] {
  const { centred, bins, weightsIn } = learnRelevance(statistics, labels);
  const order = [...centred.keys()].sort((a, b) => centred[a]! - centred[b]!);
  const results = new Array<LocalFdr>(statistics.length);
  for (const bin of bins) {
    const weights = weightsIn(bin);
    const quantile = (share: number): number => {
      let left = share * sum(weights);
      return centred[order.find((row) => (left -= weights[row]!) <= 0)!]!;
    };
    const nullSd = Math.max(1, (quantile(0.75) - quantile(0.25)) / (2 * NORMAL_QUARTILE));
    // Changes that go one way drag the mean along, and would make the unchanged look changed.
    const middle = quantile(0.5);
    const scaled = centred.map((value) => clamp((value - middle) / nullSd, -FARTHEST, FARTHEST));
    const density = fitDensity(scaled, weights);
    const nullShare = nullShareOf(density);
    for (const row of bin.members) {
      const normal = Math.exp(-(scaled[row]! ** 2) / 2) / Math.sqrt(2 * Math.PI);
      const localFdr = Math.min(1, (nullShare * normal) / density(scaled[row]!));
      results[row] = {
        localFdr,
        nullSd,
        p: twoSidedP((centred[row]! - middle) / nullSd, Infinity),
      };
    }
  }
  return results;
}

/** For each, the mean over the shortest list that holds it, which is that list's FDR. */
export function listFdrs(local: number[]): number[] {
  const means = new Map<number, number>();
  let total = 0;
  local
    .toSorted((a, b) => a - b)
    .forEach((value, at) => means.set(value, (total += value) / (at + 1)));
  return local.map((value) => means.get(value)!);
}
