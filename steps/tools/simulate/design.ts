// The biology of the experiment: its samples, its transcripts, and what differs between groups.
import { seededRandom, type Random } from '../../lib/stats/random.ts';
import { RESIDUES, type Residue } from '../../lib/exchange/results/labels.ts';
import { between, logNormal, randomBases, weightedChoice } from './draw.ts';
import type { Settings } from './options.ts';

export const GROUPS = ['WT', 'KO'] as const;
export type Group = (typeof GROUPS)[number];
const REPLICATES = [1, 2, 3];

export interface TailProfile {
  medianLength: number;
  /** Mean residues of each kind in a tail. */
  rates: Record<Residue, number>;
}

export interface Transcript {
  id: string;
  geneId: string;
  symbol: string;
  sequence: string;
  abundance: number;
  tails: Record<Group, TailProfile>;
  /** The residue whose rate differs between the groups. */
  planted?: Residue;
}

export interface SampleDesign {
  name: string;
  group: Group;
  replicate: number;
  readCount: number;
}

interface Effect {
  residue: Residue;
  rates: Record<Group, number>;
  /** KO's median tail length over WT's. */
  lengthRatio: number;
}

const USUAL_RATES = { C: 0.09, G: 0.055, U: 0.065 };
/** By the transcript's rank in abundance, so that small experiments cover them well. */
const EFFECTS = new Map<number, Effect>([
  [1, { residue: 'U', rates: { WT: 0.06, KO: 0.7 }, lengthRatio: 0.8 }],
  [2, { residue: 'G', rates: { WT: 0.05, KO: 0.7 }, lengthRatio: 1 }],
  [4, { residue: 'C', rates: { WT: 0.75, KO: 0.08 }, lengthRatio: 1 }],
]);
/** Standard deviations of logarithms: between transcripts, and between replicates of one. */
const TRANSCRIPT_SPREAD = { rate: 0.25, length: 0.12 };
const REPLICATE_SPREAD = { rate: 0.15, abundance: 0.15 };

export function designSamples(totalReads: number): SampleDesign[] {
  return GROUPS.flatMap((group) => REPLICATES.map((replicate) => ({ group, replicate }))).map(
    ({ group, replicate }, index, all) => ({
      name: `${group}_${replicate}`,
      group,
      replicate,
      readCount: shareOf(totalReads, all.length, index),
    }),
  );
}

/** One of `parts` whole shares that add up to `total`. */
export function shareOf(total: number, parts: number, index: number): number {
  return Math.floor(total / parts) + (index < total % parts ? 1 : 0);
}

function varyRates(
  random: Random,
  rates: TailProfile['rates'],
  spread: number,
): TailProfile['rates'] {
  const varied = RESIDUES.map((residue) => [residue, logNormal(random, rates[residue], spread)]);
  return Object.fromEntries(varied) as TailProfile['rates'];
}

export function designTranscripts({ seed, transcripts }: Settings): Transcript[] {
  const random = seededRandom(seed, 'transcripts');
  return Array.from({ length: transcripts }, (_, rank) => {
    const usual: TailProfile = {
      medianLength: Math.round(logNormal(random, 80, TRANSCRIPT_SPREAD.length)),
      rates: varyRates(random, USUAL_RATES, TRANSCRIPT_SPREAD.rate),
    };
    const effect = EFFECTS.get(rank);
    const number = String(rank + 1).padStart(5, '0');
    return {
      id: `SIMT${number}`,
      geneId: `SIMG${number}`,
      symbol: `Sim${rank + 1}`,
      // The last base is no A, so that the tail's start is beyond doubt.
      sequence: randomBases(random, between(random, 700, 1600)) + randomBases(random, 1, 'CGT'),
      abundance: 1 / (rank + 6),
      tails: { WT: withEffect(usual, 'WT', effect), KO: withEffect(usual, 'KO', effect) },
      planted: effect?.residue,
    };
  });
}

function withEffect(usual: TailProfile, group: Group, effect?: Effect): TailProfile {
  if (!effect) return usual;
  return {
    medianLength: Math.round(usual.medianLength * (group === 'KO' ? effect.lengthRatio : 1)),
    rates: { ...usual.rates, [effect.residue]: effect.rates[group] },
  };
}

export type TranscriptPool = (random: Random) => { transcript: Transcript; tail: TailProfile };

/** What one replicate's molecules are drawn from: its group's values, a little off. */
export function replicatePool(
  random: Random,
  transcripts: Transcript[],
  group: Group,
): TranscriptPool {
  const members = transcripts.map((transcript) => {
    const { medianLength, rates } = transcript.tails[group];
    const tail = { medianLength, rates: varyRates(random, rates, REPLICATE_SPREAD.rate) };
    return { transcript, tail };
  });
  const choose = weightedChoice(
    transcripts.map(({ abundance }) => logNormal(random, abundance, REPLICATE_SPREAD.abundance)),
  );
  return (source) => members[choose(source)]!;
}
