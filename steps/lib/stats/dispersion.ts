// How much replicates differ, learnt from all transcripts together.
import { mapByStratum, matchPearson, moderate, type Residual } from './moderation.ts';
import { sum } from './vectors.ts';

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

function stratumDispersions(pairs: ReplicatePair[]): Dispersion[] {
  const residualsAt = (rho: number): Residual[] => pairs.map((pair) => residual(pair, rho));
  const rho = matchPearson(residualsAt, 0.99);
  const nominalDfs = pairs.map(([first, second]) => first.reads.length + second.reads.length - 2);
  return moderate(residualsAt(rho), nominalDfs).map((moderated) => ({ rho, ...moderated }));
}

export function estimateDispersions(pairs: ReplicatePair[]): Dispersion[] {
  return mapByStratum(pairs, ([a, b]) => sum(a.hits) + sum(b.hits), stratumDispersions);
}
