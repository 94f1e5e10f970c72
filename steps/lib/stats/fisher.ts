// Fisher's exact test of a 2 x 2 table, with the conditional odds ratio and its interval.
import { rootNear } from './roots.ts';

/** Rows (a, b) and (c, d). The odds ratio is the conditional estimate of ad / bc. */
export type TwoByTwo = readonly [a: number, b: number, c: number, d: number];

export interface OddsRatioTest {
  p: number;
  oddsRatio: number;
  /** The 95% interval. */
  low: number;
  high: number;
}

/** Tables whose probabilities differ by less than this are ties, as in R. */
const TIE_TOLERANCE = 1e-7;
const INTERVAL_TAIL = 0.025;
/** The weight of the mode. It is large so that p-values near 1e-308 keep their digits. */
const PEAK = 1e100;

/**
 * Visits the tables that share these margins, as shifts of `a`, with weights in proportion to their
 * probability. Each weight follows from its neighbour's by a ratio, which keeps the digits that
 * log-factorials of millions would lose. The walk ends where weights fall to `negligible`.
 */
function walk(
  [a, b, c, d]: TwoByTwo,
  oddsRatio: number,
  negligible: number,
  visit: (shift: number, weight: number) => void,
): void {
  const nextRatio = (shift: number): number =>
    (oddsRatio * (b - shift) * (c - shift)) / ((a + shift + 1) * (d + shift + 1));
  const lowest = -Math.min(a, d);
  const highest = Math.min(b, c);

  let mode = lowest;
  for (let above = highest; mode < above;) {
    const middle = Math.floor((mode + above) / 2);
    if (nextRatio(middle) > 1) mode = middle + 1;
    else above = middle;
  }
  visit(mode, PEAK);
  for (let shift = mode, weight = PEAK; shift < highest && weight > negligible; shift++) {
    visit(shift + 1, (weight *= nextRatio(shift)));
  }
  for (let shift = mode - 1, weight = PEAK; shift >= lowest && weight > negligible; shift--) {
    visit(shift, (weight /= nextRatio(shift)));
  }
}

/** The mean of `score` over the tables, if this were the true log odds ratio. */
function expectation(table: TwoByTwo, logOdds: number, score: (shift: number) => number): number {
  let total = 0;
  let sum = 0;
  walk(table, Math.exp(logOdds), PEAK * 1e-18, (shift, weight) => {
    total += weight;
    sum += weight * score(shift);
  });
  return sum / total;
}

/** Two-sided: the sum over the tables that are no more probable than this one. */
export function fisherPValue(table: TwoByTwo): number {
  const negligible = 1e-240;
  let observed = 0;
  walk(table, 1, negligible, (shift, weight) => {
    if (shift === 0) observed = weight;
  });
  let total = 0;
  let extreme = 0;
  walk(table, 1, negligible, (_, weight) => {
    total += weight;
    if (weight <= observed * (1 + TIE_TOLERANCE)) extreme += weight;
  });
  return extreme / total;
}

/** With an empty row or column nothing is known of the odds ratio, and it is NaN. */
export function fisherTest(table: TwoByTwo): OddsRatioTest {
  const [a, b, c, d] = table;
  const isLowest = a === 0 || d === 0;
  const isHighest = b === 0 || c === 0;
  if (isLowest && isHighest) return { p: 1, oddsRatio: NaN, low: 0, high: Infinity };

  const guess = Math.log(((a + 0.5) * (d + 0.5)) / ((b + 0.5) * (c + 0.5)));
  const error = Math.sqrt(table.reduce((sum, count) => sum + 1 / (count + 0.5), 0));
  const solve = (score: (shift: number) => number, start: number): number =>
    Math.exp(rootNear((logOdds) => expectation(table, logOdds, score), start, error / 4));
  const upperTail = (shift: number): number => (shift >= 0 ? 1 : 0) - INTERVAL_TAIL;
  const lowerTail = (shift: number): number => INTERVAL_TAIL - (shift <= 0 ? 1 : 0);
  return {
    p: fisherPValue(table),
    oddsRatio: isLowest ? 0 : isHighest ? Infinity : solve((shift) => shift, guess),
    low: isLowest ? 0 : solve(upperTail, guess - 2 * error),
    high: isHighest ? Infinity : solve(lowerTail, guess + 2 * error),
  };
}
