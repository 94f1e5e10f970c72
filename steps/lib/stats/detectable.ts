// The smallest true change that a test would find four times in five. Each function puts expected
// counts through its test's statistic, and asks how large a change lifts that far enough.
import type { Adjustment } from '../exchange/results/analysis.ts';
import { rootBetween } from './roots.ts';
import { criticalValue } from './symmetric.ts';
import { sum } from './vectors.ts';

export const POWER = 0.8;
/** In natural logs. A change beyond a thousandfold counts as one that cannot be seen. */
const FARTHEST = Math.log(1000);

type Pair = readonly [reference: number, other: number];

/** Both are factors above 1: a `fall` of 4 is one to a quarter. Infinite if none would be found. */
export interface Detectable {
  rise: number;
  fall: number;
}

/** The p-value that one more discovery needs, in a family of `tested` of which `found` passed. */
export function discoveryThreshold(
  adjust: Adjustment,
  alpha: number,
  { tested, found }: { tested: number; found: number },
): number {
  const rank = Math.min(tested, found + 1);
  if (adjust === 'bonferroni') return alpha / tested;
  if (adjust === 'holm') return alpha / (tested - rank + 1);
  const penalty =
    adjust === 'by' ? sum(Array.from({ length: tested }, (_, at) => 1 / (at + 1))) : 1;
  return (alpha * rank) / tested / penalty;
}

/** Given an estimated variance, a t statistic is Student's t about the change in standard errors. */
export function neededStatistic(threshold: number, df: number): number {
  return criticalValue(threshold, df) + criticalValue(2 * (1 - POWER), df);
}

function solveBothWays(statistic: (logRatio: number) => number, needed: number): Detectable {
  const solve = (side: number): number => {
    const gap = (size: number): number => statistic(side * size) - needed;
    return gap(FARTHEST) > 0 ? Math.exp(rootBetween(gap, 0, FARTHEST)) : Infinity;
  };
  return { rise: solve(1), fall: solve(-1) };
}

export interface CountSetting {
  samples: Pair;
  /** The residues that each condition would have in all, if nothing changed. */
  expected: Pair;
  phi: number;
  scale: number;
  df: number;
}

function countDeviance(count: number, mean: number, phi: number): number {
  const spent =
    phi > 0 ? (count + 1 / phi) * (Math.log1p(phi * count) - Math.log1p(phi * mean)) : count - mean;
  return 2 * (count * Math.log(count / mean) - spent);
}

/** Of the rate, in the test of the drop in negative-binomial deviance. */
export function detectableRate(setting: CountSetting, threshold: number): Detectable {
  const { samples, expected, phi, scale, df } = setting;
  const statistic = (logRatio: number): number => {
    const sides = samples.map((n, side) => {
      const size = expected[side]! / n;
      return { n, size, count: size * Math.exp(side * logRatio) };
    });
    const meanOf = (size: number, shift: number): number => size * Math.exp(shift);
    const score = (shift: number): number =>
      sum(
        sides.map(
          ({ n, size, count }) =>
            (n * (meanOf(size, shift) - count)) / (1 + phi * meanOf(size, shift)),
        ),
      );
    const common = rootBetween(score, Math.min(0, logRatio), Math.max(0, logRatio));
    const drops = sides.map(
      ({ n, size, count }) => n * countDeviance(count, meanOf(size, common), phi),
    );
    return Math.sqrt(Math.max(0, sum(drops)) / scale);
  };
  return solveBothWays(statistic, neededStatistic(threshold, df));
}

/**
 * Of the odds, in Fisher's test, where `share` of the reference's reads have the residue. The shares
 * are compared as angles, each moved half a read towards the other because the test is exact.
 */
export function detectableOdds(reads: Pair, share: number, threshold: number): Detectable {
  const angle = (part: number): number => 2 * Math.asin(Math.sqrt(Math.min(1, Math.max(0, part))));
  const statistic = (logRatio: number): number => {
    const side = Math.sign(logRatio);
    const changed = 1 / (1 + ((1 - share) / share) * Math.exp(-logRatio));
    const gap = angle(changed - side / 2 / reads[1]) - angle(share + side / 2 / reads[0]);
    return (side * gap) / Math.sqrt(1 / reads[0] + 1 / reads[1]);
  };
  return solveBothWays(statistic, neededStatistic(threshold, Infinity));
}

/** Of a length, whose log2 ratio has this standard error. */
export function detectableLength(error: number, df: number, threshold: number): Detectable {
  const factor = 2 ** (error * neededStatistic(threshold, df));
  const known = Math.log(factor) < FARTHEST ? factor : Infinity;
  return { rise: known, fall: known };
}

/** The same for permuted reads, whose log2 lengths have the standard deviation `spread`. */
export function detectablePooledLength(reads: Pair, spread: number, threshold: number): Detectable {
  // No p-value is below the chance of the observed split itself.
  let chance = 1;
  for (let drawn = 1; drawn <= Math.min(...reads) && chance > threshold; drawn++) {
    chance *= drawn / (Math.max(...reads) + drawn);
  }
  const df = reads[0] + reads[1] - 2;
  if (chance > threshold || df < 1) return { rise: Infinity, fall: Infinity };
  return detectableLength(spread * Math.sqrt(1 / reads[0] + 1 / reads[1]), df, threshold);
}
