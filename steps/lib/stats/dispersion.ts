// How much replicates differ, learnt from all transcripts together.
import gammaln from '@stdlib/math-base-special-gammaln';
import { rootBetween } from './roots.ts';

/** One transcript in the samples of one condition; every sample has at least one read. */
export interface Replicates {
  reads: readonly number[];
  hits: readonly number[];
}
export type ReplicatePair = readonly [Replicates, Replicates];

/** A condition's rate, and the number of independent reads that it is worth. */
export interface WeightedRate {
  rate: number;
  size: number;
}

export interface Dispersion {
  /** The beta-binomial correlation between two reads of one sample. */
  rho: number;
  /** This transcript's variance as a multiple of the beta-binomial one. */
  scale: number;
  df: number;
}

interface Residual {
  pearson: number;
  df: number;
}

const MIN_STRATUM = 200;
const MAX_STRATA = 30;
const PRIOR_DFS = [1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 128, 256, 1024];
/** Half the 95% point of chi-squared, one-sided, on one degree of freedom. */
const PLAUSIBLE_DROP = 1.35;

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Williams' weights: the variance of n reads is 1 + (n - 1) rho times the binomial one. */
function effectiveSize(reads: number, rho: number): number {
  return reads / (1 + (reads - 1) * rho);
}

export function weightedRate({ reads, hits }: Replicates, rho: number): WeightedRate {
  let size = 0;
  let weighted = 0;
  for (let index = 0; index < reads.length; index++) {
    const weight = effectiveSize(reads[index]!, rho);
    size += weight;
    weighted += weight * (hits[index]! / reads[index]!);
  }
  return { rate: weighted / size, size };
}

function residual(pair: ReplicatePair, rho: number): Residual {
  let pearson = 0;
  let df = 0;
  for (const condition of pair) {
    const { rate } = weightedRate(condition, rho);
    // Replicates that are all zero agree by force, and say nothing about the dispersion.
    if (rate === 0 || rate === 1) continue;
    const { reads, hits } = condition;
    for (let index = 0; index < reads.length; index++) {
      const deviation = hits[index]! / reads[index]! - rate;
      pearson += (effectiveSize(reads[index]!, rho) * deviation ** 2) / (rate * (1 - rate));
    }
    df += reads.length - 1;
  }
  return { pearson, df };
}

/** The rho at which Pearson's statistic, summed over transcripts, equals its degrees of freedom. */
function sharedRho(pairs: ReplicatePair[]): number {
  return rootBetween(
    (rho) => sum(pairs.map((pair) => residual(pair, rho)).map(({ pearson, df }) => df - pearson)),
    0,
    0.99,
  );
}

/** The best scale of a scaled inverse chi-squared prior with these degrees of freedom. */
function fitPrior(residuals: Residual[], priorDf: number): { scale: number; likelihood: number } {
  const slope = (logScale: number): number => {
    const prior = priorDf * Math.exp(logScale);
    let total = 0;
    for (const { pearson, df } of residuals) total += ((priorDf + df) * prior) / (prior + pearson);
    return total / residuals.length - priorDf;
  };
  const scale = Math.exp(rootBetween(slope, -7, 7));
  const prior = priorDf * scale;
  const terms = residuals.map(
    ({ pearson, df }) =>
      gammaln((priorDf + df) / 2) -
      gammaln(priorDf / 2) +
      (priorDf * Math.log(prior) - (priorDf + df) * Math.log(prior + pearson)) / 2,
  );
  return { scale, likelihood: sum(terms) };
}

/**
 * The weakest prior that the data allow, and not the likeliest: a few transcripts often look alike
 * by chance, and the likeliest prior would then deny that any of them is noisier than the rest.
 */
function choosePrior(residuals: Residual[]): { scale: number; df: number } {
  if (residuals.length < 2) return { scale: 1, df: 0 };
  const fits = PRIOR_DFS.map((df) => ({ df, ...fitPrior(residuals, df) }));
  const best = Math.max(...fits.map((fit) => fit.likelihood));
  return fits.find((fit) => fit.likelihood >= best - PLAUSIBLE_DROP)!;
}

function stratumDispersions(pairs: ReplicatePair[]): Dispersion[] {
  const rho = sharedRho(pairs);
  const residuals = pairs.map((pair) => residual(pair, rho));
  const prior = choosePrior(residuals.filter(({ df }) => df > 0));
  const pooledDf = sum(residuals.map(({ df }) => df));
  return residuals.map(({ pearson, df }, index) => {
    const [first, second] = pairs[index]!;
    const ownDf = first.reads.length + second.reads.length - 2;
    if (prior.df + df === 0) return { rho, scale: 1, df: ownDf };
    const scale = (prior.df * prior.scale + pearson) / (prior.df + df);
    return { rho, scale, df: Math.min(prior.df + df, pooledDf) };
  });
}

/**
 * Transcripts share their dispersion with others of like counts. Sparse ones cannot show any
 * excess variation, and in one pool with the rest would hide that of the abundant ones.
 */
export function estimateDispersions(pairs: ReplicatePair[]): Dispersion[] {
  const hits = pairs.map(([first, second]) => sum(first.hits) + sum(second.hits));
  const order = [...pairs.keys()].sort((a, b) => hits[a]! - hits[b]!);
  const strata = Math.max(1, Math.min(MAX_STRATA, Math.floor(pairs.length / MIN_STRATUM)));
  const edge = (stratum: number): number => Math.round((stratum * order.length) / strata);
  const dispersions = new Array<Dispersion>(pairs.length);
  for (let stratum = 0; stratum < strata; stratum++) {
    const members = order.slice(edge(stratum), edge(stratum + 1));
    stratumDispersions(members.map((index) => pairs[index]!)).forEach((dispersion, place) => {
      dispersions[members[place]!] = dispersion;
    });
  }
  return dispersions;
}
