import type { Adjustment } from '../exchange/results/analysis.ts';

/** Takes p-values in rising order, and gives the adjusted ones in the same order. */
type Adjuster = (sorted: Float64Array) => Float64Array;

function stepUp(sorted: Float64Array, factor: number): Float64Array {
  const adjusted = sorted.map((p, index) => (factor * sorted.length * p) / (index + 1));
  for (let index = adjusted.length - 2; index >= 0; index--) {
    adjusted[index] = Math.min(adjusted[index]!, adjusted[index + 1]!);
  }
  return adjusted;
}

function holm(sorted: Float64Array): Float64Array {
  let largest = 0;
  return sorted.map((p, index) => (largest = Math.max(largest, (sorted.length - index) * p)));
}

const ADJUSTERS: Record<Adjustment, Adjuster> = {
  bh: (sorted) => stepUp(sorted, 1),
  // For the tests whose dependence is not known; dbh.ts has the method itself.
  dbh: (sorted) => stepUp(sorted, 1),
  by: (sorted) =>
    stepUp(
      sorted,
      sorted.reduce((sum, _, index) => sum + 1 / (index + 1), 0),
    ),
  holm,
  bonferroni: (sorted) => sorted.map((p) => p * sorted.length),
};

/** NaN marks a test that was not made: it stays NaN and is not counted. */
export function adjustPValues(pValues: readonly number[], method: Adjustment): Float64Array {
  const order = [...pValues.keys()]
    .filter((index) => !Number.isNaN(pValues[index]))
    .sort((a, b) => pValues[a]! - pValues[b]!);
  const sorted = ADJUSTERS[method](Float64Array.from(order, (index) => pValues[index]!));
  const adjusted = new Float64Array(pValues.length).fill(NaN);
  order.forEach((index, rank) => (adjusted[index] = Math.min(1, sorted[rank]!)));
  return adjusted;
}
