// The quasi-likelihood F-test of Lund et al. (2012), on the beta-binomial variance of Williams (1982).
import {
  estimateDispersions,
  weightedRate,
  type Dispersion,
  type ReplicatePair,
  type WeightedRate,
} from './dispersion.ts';
import type { OddsRatioTest } from './fisher.ts';
import { rootNear } from './roots.ts';
import { criticalF, pValueOfF } from './student.ts';
import { sum } from './vectors.ts';

/** The odds ratio is that of the second condition against the first. */
export interface QuasiBinomialTest extends OddsRatioTest, Dispersion {
  rate1: number;
  rate2: number;
}

function binomialDeviance({ rate, size }: WeightedRate, odds: number): number {
  const hits = rate === 0 ? 0 : rate * Math.log(rate * (1 + 1 / odds));
  const misses = rate === 1 ? 0 : (1 - rate) * Math.log((1 - rate) * (1 + odds));
  return 2 * size * (hits + misses);
}

/** The deviance of the best fit that has this odds ratio, which keeps the total of hits. */
function profileDeviance(first: WeightedRate, second: WeightedRate, ratio: number): number {
  const hits = first.rate * first.size + second.rate * second.size;
  const misses = (1 - first.rate) * first.size + (1 - second.rate) * second.size;
  const linear = first.size - hits + ratio * (second.size - hits);
  const root = Math.sqrt(linear ** 2 + 4 * ratio * misses * hits);
  const odds = linear > 0 ? (2 * hits) / (linear + root) : (root - linear) / (2 * ratio * misses);
  return Math.max(0, binomialDeviance(first, odds) + binomialDeviance(second, odds * ratio));
}

/** The odds ratios whose deviance is below `limit`. */
function profileInterval(
  first: WeightedRate,
  second: WeightedRate,
  limit: number,
): Omit<OddsRatioTest, 'p'> {
  const logOdds = ({ rate }: WeightedRate): number => Math.log(rate / (1 - rate));
  const estimate = logOdds(second) - logOdds(first);
  const signedRoot = (logRatio: number): number =>
    Math.sign(logRatio - estimate) * Math.sqrt(profileDeviance(first, second, Math.exp(logRatio)));
  const end = (side: number): number => {
    if (estimate === side * Infinity) return Math.exp(estimate);
    const start = Number.isFinite(estimate) ? estimate : 0;
    return Math.exp(rootNear((x) => signedRoot(x) - side * Math.sqrt(limit), start, 1));
  };
  return { oddsRatio: Math.exp(estimate), low: end(-1), high: end(1) };
}

function testPair(pair: ReplicatePair, { rho, scale, df }: Dispersion): QuasiBinomialTest {
  const first = weightedRate(pair[0], rho);
  const second = weightedRate(pair[1], rho);
  // Replicates that agree by luck must not make a rate surer than its pooled reads allow.
  const binomialScale =
    (1 / sum(pair[0].reads) + 1 / sum(pair[1].reads)) / (1 / first.size + 1 / second.size);
  scale = Math.max(scale, binomialScale);
  const statistic = profileDeviance(first, second, 1) / scale;
  return {
    p: pValueOfF(statistic, df),
    ...profileInterval(first, second, scale * criticalF(df)),
    rate1: first.rate,
    rate2: second.rate,
    rho,
    scale,
    df,
  };
}

/** Tests every transcript, each with two or more samples in both conditions. */
export function quasiBinomialTests(pairs: ReplicatePair[]): QuasiBinomialTest[] {
  const pooledRates = pairs.map(
    ([a, b]) => (sum(a.hits) + sum(b.hits)) / (sum(a.reads) + sum(b.reads)),
  );
  const varies = (index: number): boolean => pooledRates[index]! > 0 && pooledRates[index]! < 1;
  const dispersions = estimateDispersions(pairs.filter((_, index) => varies(index)));
  let next = 0;
  return pairs.map((pair, index) => {
    if (varies(index)) return testPair(pair, dispersions[next++]!);
    const rate = pooledRates[index]!;
    const unknown = { oddsRatio: NaN, low: 0, high: Infinity, rho: NaN, scale: NaN, df: NaN };
    return { p: 1, rate1: rate, rate2: rate, ...unknown };
  });
}
