// How many more residues a sample has than the others, in transcripts that do not change.
import { FEWEST_TO_NORMALISE } from '../libraries.ts';
import { clamp, median, sum } from '../vectors.ts';

/** Stands in for the dispersion, so that no deep transcript rules alone. */
const USUAL_DISPERSION = 0.1;
/** In natural logs below the median rate. */
const POOREST = 1.2;
/** What is known of a transcript's rate before its residues are counted is worth this many. */
const PRIOR_RESIDUES = 4;
/** Weak priors, which keep the factor of a sample with hardly any residue finite. */
const PRECISION = { level: 0.1, tilt: 1 };
const MOST_SWEEPS = 25;
const SETTLED = 1e-3;
/**
 * A transcript that gains residues is also a rich one, so a tilt that is learnt from all would
 * pass its change off as a sample's. The first rounds have none, and set the changed ones aside.
 */
const LEVEL_ROUNDS = 2;
const MOST_ROUNDS = 9;
/** The rounds end once no sample's tilt moves by more than this. */
const SETTLED_TILT = 0.004;

/** A transcript's residues and exposures, for each sample. */
export interface Exposed {
  counts: number[];
  sizes: number[];
}

/**
 * The log of a sample's factor is `level` + `tilt` × richness. False calls add the same to every
 * transcript, so they multiply a poor one's rate the most: the tilt takes that up.
 */
export interface SampleFactor {
  level: number;
  tilt: number;
  levelVariance: number;
}

/**
 * 0 for the median transcript, and 1 less than that for one with half its rate: false calls are
 * twice the share of its residues. A rate from few residues is drawn towards the median.
 */
export function richnessOf(transcripts: Exposed[]): number[] {
  const totals = transcripts.map(({ counts }) => sum(counts) + 0.5);
  const rates = transcripts.map(({ sizes }, at) => Math.log(totals[at]! / sum(sizes)));
  const middle = median(rates);
  return rates.map((rate, at) => {
    const shrunk = (rate - middle) / (1 + PRIOR_RESIDUES / totals[at]!);
    return 1 - Math.exp(-Math.max(shrunk, -POOREST));
  });
}

export function logFactor({ level, tilt }: SampleFactor, richness: number): number {
  return level + tilt * richness;
}

type Rich = Exposed & { richness: number };

/** One Newton step for every sample, with each transcript's total held. */
function sweep(transcripts: Rich[], factors: SampleFactor[]): SampleFactor[] {
  const sums = factors.map(({ level, tilt }) => ({
    score: { level: -PRECISION.level * level, tilt: -PRECISION.tilt * tilt },
    information: { ...PRECISION, both: 0 },
  }));
  for (const { counts, sizes, richness } of transcripts) {
    const scaled = sizes.map((size, at) => size * Math.exp(logFactor(factors[at]!, richness)));
    const rate = sum(counts) / sum(scaled);
    sums.forEach(({ score, information }, sample) => {
      const mean = rate * scaled[sample]!;
      const weight = 1 / (1 + USUAL_DISPERSION * mean);
      score.level += weight * (counts[sample]! - mean);
      score.tilt += weight * (counts[sample]! - mean) * richness;
      information.level += weight * mean;
      information.both += weight * mean * richness;
      information.tilt += weight * mean * richness ** 2;
    });
  }
  return sums.map(({ score, information: { level, tilt, both } }, sample) => {
    const determinant = level * tilt - both ** 2;
    const step = (numerator: number): number => clamp(numerator / determinant, -1, 1);
    return {
      level: factors[sample]!.level + step(tilt * score.level - both * score.tilt),
      tilt: factors[sample]!.tilt + step(level * score.tilt - both * score.level),
      levelVariance: tilt / determinant,
    };
  });
}

function centred(factors: SampleFactor[]): SampleFactor[] {
  const level = sum(factors.map((factor) => factor.level)) / factors.length;
  const tilt = sum(factors.map((factor) => factor.tilt)) / factors.length;
  return factors.map((one) => ({ ...one, level: one.level - level, tilt: one.tilt - tilt }));
}

export function sampleFactors(samples: number, transcripts: Rich[]): SampleFactor[] {
  let factors = Array.from({ length: samples }, () => ({ level: 0, tilt: 0, levelVariance: 0 }));
  for (let count = 0, moved = Infinity; count < MOST_SWEEPS && moved > SETTLED; count++) {
    const next = centred(sweep(transcripts, factors));
    const moves = next.map(
      ({ level, tilt }, at) =>
        Math.abs(level - factors[at]!.level) + Math.abs(tilt - factors[at]!.tilt),
    );
    [factors, moved] = [next, Math.max(...moves)];
  }
  return factors;
}

interface Judge<Transcript> {
  /** Called with each round's factors, and last with those that are returned. */
  fit: (factors: SampleFactor[]) => void;
  /** By the latest fit. */
  isUnchanged: (transcript: Transcript, at: number) => boolean;
}

/** From the transcripts that seem not to change, which are told again in each round. */
export function learnFactors<Transcript extends Rich>(
  samples: number,
  transcripts: Transcript[],
  { fit, isUnchanged }: Judge<Transcript>,
): SampleFactor[] {
  let before: SampleFactor[] = [];
  for (let round = 1, kept = transcripts; ; round++) {
    const hasTilt = round > LEVEL_ROUNDS;
    const factors = sampleFactors(
      samples,
      hasTilt ? kept : kept.map(({ counts, sizes }) => ({ counts, sizes, richness: 0 })),
    );
    fit(factors);
    const isSettled =
      hasTilt && factors.every(({ tilt }, at) => Math.abs(tilt - before[at]!.tilt) < SETTLED_TILT);
    if (isSettled || round === MOST_ROUNDS) return factors;
    before = factors;
    kept = transcripts.filter(isUnchanged);
    if (kept.length < FEWEST_TO_NORMALISE / 4) return factors;
  }
}
