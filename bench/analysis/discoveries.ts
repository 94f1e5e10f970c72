// Simulated experiments with known effects, and what each test makes of them.
import { adjustPValues } from '../../steps/lib/stats/adjust.ts';
import type { ReplicatePair, Replicates } from '../../steps/lib/stats/dispersion.ts';
import { sum } from '../../steps/lib/stats/vectors.ts';
import { fisherPValue } from '../../steps/lib/stats/fisher.ts';
import { permutationTest } from '../../steps/lib/stats/permutation.ts';
import { quasiBinomialTests } from '../../steps/lib/stats/quasi-binomial.ts';
import { seededRandom, type Random } from '../../steps/lib/stats/random.ts';
import type { TailFit } from '../../steps/lib/exchange/results/analysis.ts';
import { beta, binomial, normal } from './draws.ts';

const ALPHA = 0.05;
const PLANTED_ODDS_RATIO = 3;

const withOdds = (rate: number, ratio: number): number =>
  (rate * ratio) / (1 - rate + rate * ratio);

/** Each gives, for one transcript, how a sample's rate strays from its condition's. */
const VARIATIONS = {
  none: () => (rate) => rate,
  'beta, rho 0.01': (random) => (rate) => beta(rate, 0.01, random),
  'beta, rho varies': (random) => {
    const rho = Math.min(0.3, 0.005 * Math.exp(normal(random)));
    return (rate) => beta(rate, rho, random);
  },
  'logit-normal, SD 0.3': (random) => (rate) => withOdds(rate, Math.exp(0.3 * normal(random))),
} satisfies Record<string, (random: Random) => (rate: number) => number>;

export interface Scenario {
  variation: keyof typeof VARIATIONS;
  replicates: number;
  transcripts: number;
  /** The median of reads for a transcript in a sample. */
  depth: number;
  /** The share of transcripts with an effect. */
  planted: number;
  runs: number;
}

export interface Discoveries {
  /** The mean, over runs, of the share of discoveries that are false. */
  fdr: number;
  power: number;
}

function simulate(scenario: Scenario, planted: number, random: Random): ReplicatePair[] {
  const libraries = (): number[] =>
    Array.from({ length: scenario.replicates }, () => 0.5 + random());
  const [first, second] = [libraries(), libraries()];
  return Array.from({ length: scenario.transcripts }, (_, index) => {
    const depth = scenario.depth * Math.exp(1.2 * normal(random));
    const rate = 0.02 * 10 ** random();
    const stray = VARIATIONS[scenario.variation](random);
    const condition = (sizes: number[], mean: number): Replicates => {
      const reads = sizes.map((size) => Math.ceil(size * depth));
      return { reads, hits: reads.map((count) => binomial(count, stray(mean), random)) };
    };
    const changed = index < planted ? withOdds(rate, PLANTED_ODDS_RATIO) : rate;
    return [condition(first, rate), condition(second, changed)];
  });
}

function pooledFisher([a, b]: ReplicatePair): number {
  const [hits1, hits2] = [sum(a.hits), sum(b.hits)];
  return fisherPValue([sum(a.reads) - hits1, hits1, sum(b.reads) - hits2, hits2]);
}

/** `coverage` is the share of the replicate-aware intervals that hold the true odds ratio. */
export function discoveries(scenario: Scenario): {
  replicates: Discoveries;
  fisher: Discoveries;
  coverage: number;
} {
  const { runs, transcripts } = scenario;
  const planted = Math.round(scenario.planted * transcripts);
  const result = { replicates: { fdr: 0, power: 0 }, fisher: { fdr: 0, power: 0 }, coverage: 0 };
  const score = (into: Discoveries, pValues: number[]): void => {
    const called = [...adjustPValues(pValues, 'bh')].flatMap((p, at) => (p < ALPHA ? [at] : []));
    const right = called.filter((index) => index < planted).length;
    into.fdr += (called.length - right) / Math.max(1, called.length) / runs;
    into.power += right / planted / runs;
  };
  for (let run = 0; run < runs; run++) {
    const pairs = simulate(scenario, planted, seededRandom(scenario.variation, run));
    const tests = quasiBinomialTests(pairs);
    score(
      result.replicates,
      tests.map(({ p }) => p),
    );
    score(result.fisher, pairs.map(pooledFisher));
    const covered = tests.filter(({ low, high }, index) => {
      const truth = index < planted ? PLANTED_ODDS_RATIO : 1;
      return low <= truth && truth <= high;
    });
    result.coverage += covered.length / transcripts / runs;
  }
  return result;
}

/** P-values of the tail-length test for log-normal tails with no effect of the condition. */
export function nullLengthPValues(
  tailFit: TailFit,
  [size1, size2]: [number, number],
  transcripts: number,
): number[] {
  const random = seededRandom('lengths', size1, size2);
  const draw = (size: number): Float64Array =>
    new Float64Array(size).map(() =>
      Math.log2(11 + Math.round(70 * Math.exp(0.6 * normal(random)))),
    );
  return Array.from(
    { length: transcripts },
    () => permutationTest(draw(size1), draw(size2), { permutations: 1000, tailFit }, random).p,
  );
}
