// Draws the reads of an experiment that has known effects, and whichever confounders are asked for.
import type { Call } from '../../../steps/lib/exchange/annotated/calls.ts';
import type { Random } from '../../../steps/lib/stats/random.ts';
import { gamma, normal, poisson } from '../draws.ts';

export const USUAL = {
  /** Each sample's condition. WT is the reference, and only KO has effects. */
  groups: ['WT', 'WT', 'WT', 'KO', 'KO', 'KO'],
  transcripts: 600,
  /** The median of reads for a transcript in a sample. */
  depth: 100,
  /** Residues a nucleotide in the median transcript. */
  rate: 0.0012,
  /** The standard deviation of the log of that rate over transcripts. */
  rateSpread: 0.6,
  /** The share of transcripts whose rate changes 2.5-fold, and the share of those that rise. */
  changed: 0.1,
  rising: 0.5,
  /** The share of transcripts whose tails lengthen, and by how much. */
  lengthened: 0,
  lengthRatio: 1.6,
  /** The share of residues that come per tail and not per nucleotide; `mixed` draws it. */
  perTail: 0 as number | 'mixed',
  /** Standard deviations of logs: between replicates of a transcript, and between libraries. */
  replicateRate: 0.15,
  replicateLength: 0.03,
  libraryRate: 0,
  libraryLength: 0,
  /** The standard deviation of the log of a transcript's variation between replicates. */
  unevenness: 0,
  /** The variance of a read's own rate over its mean squared, which makes residues cluster. */
  clustering: 0,
  /** KO's rate over WT's in every transcript. */
  globalRate: 1,
  /** The share of transcripts with false calls next to the body in 15% of their reads. */
  piled: 0,
  /** These have a value for each sample, or none. False calls are per nucleotide. */
  libraries: [] as number[],
  falseCalls: [] as number[],
  batches: [] as number[],
  ages: [] as number[],
};
export type Scenario = typeof USUAL;

const RATE_RATIO = 2.5;
const MEAN_LENGTH = 88;
const SHORTEST = 11;

export interface DrawnRead {
  transcript: number;
  length: number;
  calls: readonly Call[];
}

export interface Drawn {
  /** For each sample. */
  reads: DrawnRead[][];
  /** For each transcript, the natural logs of KO over WT, besides `globalRate`. */
  truth: { rate: number; length: number }[];
}

const NO_CALLS: Call[] = [];

function drawCalls(count: number, length: number, isPiled: boolean, random: Random): Call[] {
  if (count === 0 && !isPiled) return NO_CALLS;
  const within = (span: number): Call => ({
    residue: Math.floor(3 * random()),
    position: 2 + Math.floor(span * random()),
  });
  return [
    ...Array.from({ length: count }, () => within(length - 3)),
    ...(isPiled ? [within(6)] : []),
  ];
}

/** For each sample, one transcript's response to its batch and its age. */
function nuisances({ groups, batches, ages }: Scenario, spread: number, random: Random): number[] {
  const byBatch = groups.map(() => spread * normal(random));
  const perWeek = (spread / 4) * normal(random);
  return groups.map(
    (_, at) => (byBatch[batches[at] ?? -1] ?? 0) + perWeek * ((ages[at] ?? 10) - 10),
  );
}

export function drawExperiment(scenario: Scenario, random: Random): Drawn {
  const { groups, clustering } = scenario;
  const around = (spread: number): number => spread * normal(random);
  const libraries = groups.map(() => ({
    rate: around(scenario.libraryRate),
    length: around(scenario.libraryLength),
  }));
  const reads = groups.map((): DrawnRead[] => []);
  const truth = Array.from({ length: scenario.transcripts }, (_, transcript) => {
    const sign = random() < scenario.rising ? 1 : -1;
    const effect = {
      rate: random() < scenario.changed ? sign * Math.log(RATE_RATIO) : 0,
      length: random() < scenario.lengthened ? Math.log(scenario.lengthRatio) : 0,
    };
    const depth = scenario.depth * Math.exp(around(1));
    const own = {
      rate: Math.log(scenario.rate) + around(scenario.rateSpread),
      length: Math.log(80) + around(0.25),
    };
    const perTail = scenario.perTail === 'mixed' ? random() : scenario.perTail;
    const hasPile = random() < scenario.piled;
    const noise = Math.exp(around(scenario.unevenness));
    const nuisance = {
      rate: nuisances(scenario, 0.5, random),
      length: nuisances(scenario, 0.08, random),
    };
    groups.forEach((group, sample) => {
      const levelOf = (key: 'rate' | 'length', spread: number): number =>
        Math.exp(
          own[key] +
            (group === 'KO' ? effect[key] : 0) +
            nuisance[key][sample]! +
            libraries[sample]![key] +
            around(noise * spread),
        );
      const rate =
        levelOf('rate', scenario.replicateRate) * (group === 'KO' ? scenario.globalRate : 1);
      const median = levelOf('length', scenario.replicateLength);
      for (
        let left = poisson(depth * (scenario.libraries[sample] ?? 1), random);
        left > 0;
        left--
      ) {
        const length = Math.max(SHORTEST, Math.round(median * Math.exp(around(0.45))));
        const room = (1 - perTail) * length + perTail * MEAN_LENGTH;
        const bent = clustering > 0 ? clustering * gamma(1 / clustering, random) : 1;
        const count = poisson(
          bent * rate * room + (scenario.falseCalls[sample] ?? 0) * length,
          random,
        );
        const calls = drawCalls(count, length, hasPile && random() < 0.15, random);
        reads[sample]!.push({ transcript, length, calls });
      }
    });
    return effect;
  });
  return { reads, truth };
}
