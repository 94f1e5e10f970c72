// A two-sided permutation test of the difference between two means.
import gammaln from '@stdlib/math-base-special-gammaln';
import type { Random } from './random.ts';
import type { TailFit } from '../exchange/results/analysis.ts';
import { FITS } from './tail-fits.ts';

export interface PermutationTest {
  p: number;
  /** The mean of the second set less that of the first. */
  difference: number;
  permutations: number;
  method: 'stopped_early' | 'empirical' | Exclude<TailFit, 'none'>;
}

/** Besag and Clifford's rule: stop once this many permutations match the observed statistic. */
const HITS_TO_STOP = 20;
/** With fewer hits than this, their count is too coarse an estimate, and the fit replaces it. */
const HITS_TO_TRUST = 10;
const SMALLEST_P = 1e-300;

function total(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** The sum of `count` values drawn without replacement. It shuffles them in place. */
function drawSum(values: Float64Array, count: number, random: Random): number {
  let sum = 0;
  for (let index = 0; index < count; index++) {
    const other = index + Math.floor(random() * (values.length - index));
    const value = values[other]!;
    values[other] = values[index]!;
    values[index] = value;
    sum += value;
  }
  return sum;
}

/** No true p-value lies below the chance of the observed split itself. */
function smallestPossible(size1: number, size2: number): number {
  const logChance = gammaln(size1 + 1) + gammaln(size2 + 1) - gammaln(size1 + size2 + 1);
  return Math.max(SMALLEST_P, (size1 === size2 ? 2 : 1) * Math.exp(logChance));
}

export function permutationTest(
  first: Float64Array,
  second: Float64Array,
  { permutations, tailFit }: { permutations: number; tailFit: TailFit },
  random: Random,
): PermutationTest {
  const difference = total(second) / second.length - total(first) / first.length;
  const centre = (total(first) + total(second)) / (first.length + second.length);
  const [smaller, larger] = first.length <= second.length ? [first, second] : [second, first];
  const pool = new Float64Array(first.length + second.length);
  pool.set(smaller);
  pool.set(larger, smaller.length);
  for (let index = 0; index < pool.length; index++) pool[index]! -= centre;

  // The squared sum of centred values ranks splits as the difference of means does, and its tail
  // is close to exponential, which suits both fits.
  const observed = total(pool.subarray(0, smaller.length)) ** 2;
  // The same values summed in another order must still count as a tie.
  const toMatch = observed * (1 - 1e-9) - 1e-18;
  const statistics: number[] = [];
  let hits = 0;
  while (statistics.length < permutations) {
    const statistic = drawSum(pool, smaller.length, random) ** 2;
    const done = statistics.push(statistic);
    if (statistic >= toMatch && ++hits === HITS_TO_STOP) {
      return { p: hits / done, difference, permutations: done, method: 'stopped_early' };
    }
  }

  const floor = smallestPossible(first.length, second.length);
  const fitted =
    hits < HITS_TO_TRUST ? FITS[tailFit](Float64Array.from(statistics).sort(), observed) : NaN;
  if (tailFit !== 'none' && !Number.isNaN(fitted)) {
    return { p: Math.max(floor, fitted), difference, permutations, method: tailFit };
  }
  const p = Math.max(floor, (hits + 1) / (permutations + 1));
  return { p, difference, permutations, method: 'empirical' };
}
