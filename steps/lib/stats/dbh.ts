// Dependence-adjusted Benjamini-Hochberg (Fithian and Lei, 2022), for blocks of correlated tests.
import { countLeading } from '../bisect.ts';
import { adjustPValues } from './adjust.ts';
import { signChanges } from './quadratic.ts';
import type { Random } from './random.ts';
import { criticalValue, massBetween } from './symmetric.ts';

/** Rejections are counted at this share of the level, which makes pruning rare. */
const GAMMA = 0.9;
/** The integral ends at this share of Bonferroni's threshold. */
const FARTHEST = 0.05;
/** At the level of a q-value, one p-value lies exactly on BH's line, and rounding must not lose it. */
const ON_THE_LINE = 1 + 1e-12;

/** Two-sided tests that are correlated with each other, and with no others. */
export interface Block {
  tests: { p: number; sign: number }[];
  /** Of one test with each of them. */
  correlations: (test: number) => number[];
}

export interface Verdict {
  /** BH's q-value in the whole family. */
  q: number;
  /** The test's calibrated share of the FDR, times the tests; NaN where `q` alone decides. */
  g: number;
  isRejected: boolean;
}

export interface DbhSettings {
  alpha: number;
  random: Random;
  /** For t statistics that share one estimate of variance. By default they are normal. */
  df?: number;
  gamma?: number;
}

/** If as many of a block's statistics reach `critical` as this step's place, BH rejects `count`. */
interface Step {
  count: number;
  critical: number;
}

/** BH on a family in which one block's statistics move and all others stay. */
class Family {
  readonly #sorted: { p: number; block: Block }[];
  /** By rank: the lowest level at which BH could get this far, with the help of a whole block. */
  readonly #reach: Float64Array;
  readonly #df: number;

  constructor(blocks: Block[], df: number) {
    this.#sorted = blocks.flatMap((block) => block.tests.map(({ p }) => ({ p, block })));
    this.#sorted.sort((a, b) => a.p - b.p);
    const size = this.#sorted.length;
    const largest = blocks.reduce((most, { tests }) => Math.max(most, tests.length), 0);
    this.#reach = new Float64Array(size);
    for (let rank = size, least = Infinity; rank > 0; rank--) {
      least = Math.min(least, (this.#sorted[rank - 1]!.p * size) / (rank + largest));
      this.#reach[rank - 1] = least;
    }
    this.#df = df;
  }

  /** A step for each number of the block's tests that might be rejected, from none to all. */
  stepsAt(level: number, block: Block): Step[] {
    const size = this.#sorted.length;
    const slope = (level * ON_THE_LINE) / size;
    let rank = this.#ranksWithin(slope * size);
    const top = this.#sorted[rank - 1]?.p ?? -1;
    let others = rank - block.tests.filter(({ p }) => p <= top).length;
    const steps: Step[] = [];
    for (let own = block.tests.length; own >= 0; own--) {
      for (; rank > 0; rank--) {
        const next = this.#sorted[rank - 1]!;
        if (next.block === block) continue;
        if (next.p <= slope * (others + own)) break;
        others--;
      }
      const count = others + own;
      steps.unshift({ count, critical: criticalValue(slope * count, this.#df) });
    }
    return steps;
  }

  #ranksWithin(level: number): number {
    return countLeading(this.#reach.length, (at) => this.#reach[at]! <= level);
  }
}

/** `sizes` are the block's absolute statistics, largest first. */
function stepReached(steps: Step[], sizes: number[]): Step {
  return steps.findLast(({ critical }, own) => own === 0 || sizes[own - 1]! >= critical)!;
}

/**
 * The null expectation of [BH at `own` rejects the test] / [rejections at `counted`], given all that
 * is independent of the test. Both change only where a statistic crosses a step, so it is exact.
 */
function expectedShare(
  block: Block,
  test: number,
  { own, counted }: Record<'own' | 'counted', Step[]>,
  { df, farthest }: { df: number; farthest: number },
): number {
  const statistics = block.tests.map(({ p, sign }) => (sign < 0 ? -1 : 1) * criticalValue(p, df));
  const spread = (u: number): number => Math.sqrt(1 + u ** 2 / df);
  const observed = statistics[test]!;
  const paths = block.correlations(test).map((rho, at) => {
    return { rho, rest: (statistics[at]! - rho * observed) / spread(observed) };
  });
  const nearest = own.at(-1)!.critical;
  const cuts = [nearest, farthest];
  for (const { critical } of [...own, ...counted]) {
    for (const { rho, rest } of paths) {
      const square = rho ** 2 - rest ** 2 / df;
      for (const u of signChanges([square, -2 * critical * rho, critical ** 2 - rest ** 2])) {
        if (Math.abs(u) > nearest && Math.abs(u) < farthest) cuts.push(Math.abs(u));
      }
    }
  }
  cuts.sort((a, b) => a - b);
  let total = 0;
  for (let at = 1; at < cuts.length; at++) {
    const middle = (cuts[at - 1]! + cuts[at]!) / 2;
    const mass = massBetween(cuts[at - 1]!, cuts[at]!, df);
    for (const u of [middle, -middle]) {
      const sizes = paths.map(({ rho, rest }) => Math.abs(rho * u + rest * spread(u)));
      sizes.sort((a, b) => b - a);
      if (middle < stepReached(own, sizes).critical) continue;
      const { count, critical } = stepReached(counted, sizes);
      total += mass / (count + Number(middle < critical));
    }
  }
  return total;
}

/** Where a test was calibrated for more rejections than were made, drops some of them at random. */
function prune(rejected: Verdict[], countOf: (one: Verdict) => number, random: Random): boolean {
  if (rejected.every((one) => countOf(one) <= rejected.length)) return false;
  const draws = rejected.map((one) => (random() * countOf(one)) / rejected.length);
  // Halved, as BH's q-values are capped at the very level that is wanted.
  const halved = draws.map((draw) => draw / 2);
  adjustPValues(halved, 'bh').forEach((q, at) => (rejected[at]!.isRejected = q <= 0.5));
  return true;
}

/** The verdicts are in the order of the blocks' tests. */
export function dependenceAdjustedBh(
  blocks: Block[],
  { alpha, random, df = Infinity, gamma = GAMMA }: DbhSettings,
): { verdicts: Verdict[]; wasPruned: boolean } {
  const pValues = blocks.flatMap(({ tests }) => tests.map(({ p }) => p));
  const qValues = adjustPValues(pValues, 'bh');
  const size = qValues.length;
  const family = new Family(blocks, df);
  const limits = { df, farthest: criticalValue((FARTHEST * alpha) / size, df) };
  const verdicts: Verdict[] = [];
  for (const block of blocks) {
    let counted: Step[] | undefined;
    block.tests.forEach((_, test) => {
      const q = qValues[verdicts.length]!;
      let g = NaN;
      if (q > alpha / size && q < 2 * alpha) {
        counted ??= family.stepsAt(gamma * alpha, block);
        g = size * expectedShare(block, test, { own: family.stepsAt(q, block), counted }, limits);
      }
      verdicts.push({ q, g, isRejected: q <= alpha / size || g <= alpha });
    });
  }
  const isCounted = ({ q }: Verdict): boolean => q <= gamma * alpha;
  const count = verdicts.filter(isCounted).length;
  const rejected = verdicts.filter(({ isRejected }) => isRejected);
  return { verdicts, wasPruned: prune(rejected, (one) => count + Number(!isCounted(one)), random) };
}
