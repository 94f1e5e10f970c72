// How much room for residues a transcript's tails offer in each sample. The count of a read goes as
// its length to a power, the slope, which is learnt within samples: 1 if residues come at a rate
// per nucleotide, and 0 if they come at a rate per tail.
import { forEachBin, type Histograms } from '../grouped.ts';
import { clamp, sum } from '../vectors.ts';

/** A tail of this length is one unit of exposure, whatever the slope. */
const USUAL_LENGTH = 80;
/** A few residues that happen to lie in the longest tails would give a slope without bound. */
const SLOPES = { low: -1, high: 3 };
/** Of the slopes of transcripts. The upper bound is also that of the common slope's variance. */
const SLOPE_VARIANCES = { low: 0.01, high: 1 };
const MOST_STEPS = 30;

/** The residues of one base in one transcript. */
export interface Residues {
  /** The transcript's group in the histograms of lengths. */
  group: number;
  /** For each sample. */
  counts: number[];
  /** The sum, over residues, of the `logLength` of their reads. */
  logLengthSum: number;
}

export interface Exposure {
  slope: number;
  slopeVariance: number;
  /** For each sample; 0 where it has no read. */
  sizes: number[];
  /** For each sample, the mean `logLength`, with reads weighted by their exposure. */
  meanLogLengths: number[];
}

interface Evidence {
  score: number;
  information: number;
}

/** A read of unknown length counts as a usual one. */
export function logLength(length: number): number {
  return Number.isNaN(length) ? 0 : Math.log(Math.max(1, length) / USUAL_LENGTH);
}

function moments(
  lengths: Histograms,
  group: number,
  slope: number,
): { size: number; mean: number; variance: number } {
  let [size, first, second] = [0, 0, 0];
  forEachBin(lengths, group, (length, reads) => {
    const x = logLength(length);
    const weight = reads * Math.exp(slope * x);
    size += weight;
    first += weight * x;
    second += weight * x * x;
  });
  const mean = size > 0 ? first / size : 0;
  const variance = second / size - mean ** 2;
  // What rounding leaves of a single length is no variation.
  return { size, mean, variance: variance > 1e-10 ? variance : 0 };
}

export function exposureAt(lengths: Histograms, group: number, slope: number): number {
  return moments(lengths, group, slope).size;
}

/** Of the Poisson likelihood of the slope, given each sample's total. */
function evidenceOn(slope: number, lengths: Histograms[], residues: Residues): Evidence {
  let [score, information] = [residues.logLengthSum, 0];
  residues.counts.forEach((count, sample) => {
    if (count === 0) return;
    const { mean, variance } = moments(lengths[sample]!, residues.group, slope);
    score -= count * mean;
    information += count * variance;
  });
  return { score: information > 0 ? score : 0, information };
}

export function commonSlope(
  lengths: Histograms[],
  transcripts: Residues[],
): { slope: number; evidence: Evidence[] } {
  for (let slope = 1, step = 0; ; step++) {
    const evidence = transcripts.map((residues) => evidenceOn(slope, lengths, residues));
    const newton =
      sum(evidence.map(({ score }) => score)) / sum(evidence.map((one) => one.information)) || 0;
    const next = clamp(slope + clamp(newton, -1, 1), SLOPES.low, SLOPES.high);
    if (Math.abs(next - slope) < 1e-7 || step === MOST_STEPS) return { slope, evidence };
    slope = next;
  }
}

/** `lengths` has each sample's. A transcript's slope is shrunk towards the common one. */
export function learnExposures(lengths: Histograms[], transcripts: Residues[]): Exposure[] {
  const common = commonSlope(lengths, transcripts);
  const telling = common.evidence.filter(({ information }) => information > 0);
  const excess = sum(telling.map(({ score, information }) => score ** 2 / information - 1));
  const between = clamp(
    excess / sum(telling.map(({ information }) => information)) || 0,
    SLOPE_VARIANCES.low,
    SLOPE_VARIANCES.high,
  );
  const commonVariance = Math.min(
    SLOPE_VARIANCES.high,
    1 / sum(telling.map(({ information }) => 1 / (1 / information + between))),
  );
  return transcripts.map(({ group }, at) => {
    const { score, information } = common.evidence[at]!;
    const own = 1 / (information + 1 / between);
    const slope = clamp(common.slope + score * own, SLOPES.low, SLOPES.high);
    const samples = lengths.map((sample) => moments(sample, group, slope));
    return {
      slope,
      // For a lone transcript, this comes to 1 / information.
      slopeVariance: own + (own / between) ** 2 * commonVariance,
      sizes: samples.map(({ size }) => size),
      meanLogLengths: samples.map(({ mean }) => mean),
    };
  });
}
