// Residues in one sample against one. The spread of all transcripts stands in for replicates.
import type { Histograms } from '../grouped.ts';
import { learnExposures, type Residues } from '../rates/exposure.ts';
import {
  learnFactors,
  logFactor,
  richnessOf,
  sampleFactors,
  type Exposed,
  type SampleFactor,
} from '../rates/factors.ts';
import { rootBetween } from '../roots.ts';
import { median, sum, zeros } from '../vectors.ts';
import { localFdrs, type LocalFdr } from './local-fdr.ts';

export const FEWEST_FOR_LOCAL_FDR = { transcripts: 1000, residues: 10 };
const BINS = 8;
const REFINEMENTS = 10;
const MOST_DISPERSION = 10;
/** Of chi-squared on one degree of freedom: its median, and its mean below `cut`. */
const CHI_SQUARED = { median: 0.4549, cut: 6.25, trimmedMean: 0.9113 };
const UNCHANGED = 1.96;
/** As a share of the tilt among the richer half. */
const LEAST_POOR_TILT = 0.2;

export interface PairTest extends LocalFdr {
  /** Relative to the typical transcript. */
  ratio: number;
  statistic: number;
}

type Transcript = Exposed & { richness: number };

interface Deviate {
  /** The signed root of the Poisson deviance. */
  z: number;
  /** The inverse of the counting variance of the log ratio. */
  size: number;
  ratio: number;
}

function deviateOf({ counts, sizes, richness }: Transcript, factors: SampleFactor[]): Deviate {
  const scaled = sizes.map((size, at) => size * Math.exp(logFactor(factors[at]!, richness)));
  const means = scaled.map((size) => (size * sum(counts)) / sum(scaled));
  const deviance =
    2 * sum(counts.map((count, at) => (count > 0 ? count * Math.log(count / means[at]!) : 0)));
  const ratio = counts[1]! / means[1]! / (counts[0]! / means[0]!);
  const size = 1 / (1 / means[0]! + 1 / means[1]!);
  return { z: Math.sign(ratio - 1) * Math.sqrt(Math.max(0, deviance)), size, ratio };
}

/** From the middle of the statistics, so that the transcripts that change do not inflate it. */
function dispersionOf(deviates: Deviate[]): number {
  const square = ({ z, size }: Deviate, phi: number): number => z ** 2 / (1 + phi * size);
  const solve = (rising: (phi: number) => number): number =>
    rootBetween(rising, 0, MOST_DISPERSION);
  let found = solve((phi) => CHI_SQUARED.median - median(deviates.map((one) => square(one, phi))));
  for (let count = 0; count < REFINEMENTS; count++) {
    const kept = deviates.filter((one) => square(one, found) < CHI_SQUARED.cut);
    found = solve((phi) =>
      sum(kept.map((one) => (CHI_SQUARED.trimmedMean - square(one, phi)) / (1 / one.size + phi))),
    );
  }
  return found;
}

/**
 * False calls tilt the ratio most among the poor transcripts. A tilt among the rich alone comes of
 * transcripts that rise from like rates: without replicates, too few of them stand out to be set
 * aside, and it would pass their change off as the sample's.
 */
function withRichness(exposed: Exposed[]): Transcript[] {
  const transcripts = richnessOf(exposed).map((richness, at) => ({ ...exposed[at]!, richness }));
  const tiltOf = (side: number): number => {
    const half = transcripts.filter(({ richness }) => side * richness >= 0);
    return Math.abs(sampleFactors(2, half)[1]!.tilt);
  };
  const isFromFalseCalls = tiltOf(-1) > LEAST_POOR_TILT * tiltOf(1);
  return isFromFalseCalls ? transcripts : exposed.map((one) => ({ ...one, richness: 0 }));
}

/** By exposure. By residues, those that rise would crowd one bin, and pass for its null. */
function binsOfDepth(transcripts: Exposed[]): number[] {
  const depths = transcripts.map(({ sizes }) => 1 / sum(sizes.map((size) => 1 / size)));
  const bins = zeros(depths.length);
  [...depths.keys()]
    .sort((a, b) => depths[a]! - depths[b]!)
    .forEach((at, rank) => (bins[at] = Math.floor((BINS * rank) / bins.length)));
  return bins;
}

/** The transcripts must have reads in both samples, and meet FEWEST_FOR_LOCAL_FDR. */
export function testPair(lengths: Histograms[], residues: Residues[]): PairTest[] {
  const exposed = learnExposures(lengths, residues).map(({ sizes }, at) => ({
    sizes,
    counts: residues[at]!.counts,
  }));
  const transcripts = withRichness(exposed);
  let deviates: Deviate[] = [];
  let statistics: number[] = [];
  learnFactors(lengths.length, transcripts, {
    fit: (factors) => {
      deviates = transcripts.map((one) => deviateOf(one, factors));
      const phi = dispersionOf(deviates);
      statistics = deviates.map(({ z, size }) => z / Math.sqrt(1 + phi * size));
    },
    isUnchanged: (_, at) => Math.abs(statistics[at]!) < UNCHANGED,
  });
  return localFdrs(statistics, binsOfDepth(transcripts)).map((result, at) => {
    return { ...result, ratio: deviates[at]!.ratio, statistic: statistics[at]! };
  });
}
