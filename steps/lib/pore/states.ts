// The states of the pore within a tail, and how one leads to the next.
import { RESIDUES } from '../exchange/results/labels.ts';
import type { Pore, PoreParameters } from './parameters.ts';

/** The first states. The rest are k-mers that hold residues. */
export const PLAIN = 0;
/** The plateau shifts by a few pA for a while. */
export const SHIFT = 1;
/** Any current at all: a blocked pore, a linker, or more residues than the k-mers allow. */
export const FREE = 2;

export interface States {
  count: number;
  /** The bases in the pore, the latest first; "" for the two artefacts. */
  kmers: string[];
  /** In pA from the tail's level, and the variance of that between visits. */
  level: Float64Array;
  variance: Float64Array;
  /** 1 where the noise may be far above the tail's. */
  isNoisy: Uint8Array;
  /** The index in RESIDUES of the base in the narrowest part, or -1. */
  residue: Int8Array;
  /** The chances of passing unseen, and of lasting for another segment. */
  skip: Float64Array;
  stay: Float64Array;
  /** The chance of each state at the end of a stretch. */
  closing: Float64Array;
  /** State s leads to `next[i]` with `chance[i]`, for i from `firstNext[s]` to `firstNext[s + 1]`. */
  firstNext: Int32Array;
  next: Int32Array;
  chance: Float64Array;
  /** The place in the pore that moves the current most. */
  narrowest: number;
  /** The largest step of the residue that shows least. */
  faintestStep: number;
}

const MOST_RESIDUES = 2;
const SKIP = 0.08;
const NARROWEST_SKIP = 0.01;
const STAY = 0.05;
/** In units of the pore's fixed spread. */
const PLAIN_SPREAD = 0.55;
const SHIFT_SPREAD = 2.5;
const FREE_SPREAD_PA = 18;
/** Chances a base. */
const SHIFT_CHANCES = { begin: 0.003, end: 0.2 };
const FREE_CHANCES = { begin: 0.0003, end: 0.2 };

type Step = [state: number, chance: number];

const residuesIn = (kmer: string): number => kmer.replaceAll('A', '').length;

/** The expected current of a k-mer, written with its latest base first. */
export function levelOf(kmer: string, { single, pairs }: Pick<Pore, 'single' | 'pairs'>): number {
  let level = 0;
  for (const [place, base] of [...kmer].entries()) {
    if (base === 'A') continue;
    level += single[base as keyof typeof single][place]!;
    level += pairs[`${kmer[place + 1]}${base}`]?.[place] ?? 0;
    level += pairs[`${kmer[place + 2]}A${base}`]?.[place] ?? 0;
  }
  return level;
}

function narrowestPlace({ single }: Pore): number {
  const effects = single.C.map((_, place) =>
    RESIDUES.reduce((sum, base) => sum + Math.abs(single[base][place]!), 0),
  );
  return effects.indexOf(Math.max(...effects));
}

/** Every k-mer that can be reached from the plain tail, and the steps out of each state. */
function explore(length: number, rates: PoreParameters): { kmers: string[]; steps: Step[][] } {
  const kmers = ['A'.repeat(length), '', ''];
  const numbers = new Map([[kmers[PLAIN]!, PLAIN]]);
  const numberOf = (kmer: string): number => {
    if (!numbers.has(kmer)) numbers.set(kmer, kmers.push(kmer) - 1);
    return numbers.get(kmer)!;
  };
  const steps: Step[][] = [];
  for (const kmer of kmers) {
    if (!kmer) {
      const { end } = steps.length === SHIFT ? SHIFT_CHANCES : FREE_CHANCES;
      steps.push([
        [PLAIN, end],
        [steps.length, 1 - end],
      ]);
      continue;
    }
    const kept = kmer.slice(0, -1);
    const held = residuesIn(kept);
    const rate = held === 0 ? rates.residueRate : held < MOST_RESIDUES ? rates.neighbourRate : 0;
    const entering = rate > 0 ? RESIDUES : [];
    steps.push([
      [numberOf(`A${kept}`), 1 - rate],
      ...entering.map((base): Step => [numberOf(base + kept), rate / RESIDUES.length]),
    ]);
  }
  steps[PLAIN]!.push([SHIFT, SHIFT_CHANCES.begin], [FREE, FREE_CHANCES.begin]);
  steps[SHIFT]!.push([FREE, 0.02]);
  steps[FREE]!.push([SHIFT, 0.1]);
  return { kmers, steps };
}

export function buildStates(pore: Pore, parameters: PoreParameters): States {
  const { kmers, steps } = explore(pore.single.C.length, parameters);
  const narrowest = narrowestPlace(pore);
  const { fixed, share } = pore.levelSpread;
  const level = Float64Array.from(kmers, (kmer) => levelOf(kmer, pore));
  const flickers = (kmer: string): boolean =>
    pore.flickers !== '' && kmer.slice(narrowest, narrowest + 2).includes(pore.flickers);
  const isNoisy = Uint8Array.from(kmers, (kmer, state) => Number(state === FREE || flickers(kmer)));
  const residue = Int8Array.from(kmers, (kmer) =>
    RESIDUES.findIndex((base) => base === kmer[narrowest]),
  );
  const firstSpreads = [PLAIN_SPREAD * fixed, SHIFT_SPREAD * fixed, FREE_SPREAD_PA];
  const variance = level.map((step, state) => {
    const spread = firstSpreads[state] ?? fixed;
    const ofStep = share * step * (flickers(kmers[state]!) ? 2 : 1);
    return spread * spread + ofStep * ofStep;
  });

  const firstNext = new Int32Array(kmers.length + 1);
  steps.forEach((out, state) => (firstNext[state + 1] = firstNext[state]! + out.length));
  const skipOf = (state: number): number => (residue[state]! < 0 ? SKIP : NARROWEST_SKIP);
  return {
    count: kmers.length,
    kmers,
    level,
    variance,
    isNoisy,
    residue,
    skip: level.map((_, state) => (state > FREE ? skipOf(state) : 0)),
    stay: level.map((_, state) => (state > FREE ? STAY : 0)),
    closing: Float64Array.from(kmers, (kmer) =>
      Number(residuesIn(kmer.slice(0, narrowest + 2)) === 0),
    ),
    firstNext,
    next: Int32Array.from(steps.flat(), ([state]) => state),
    chance: Float64Array.from(steps.flat(), ([, chance]) => chance),
    narrowest,
    faintestStep: Math.min(...RESIDUES.map((base) => Math.max(...pore.single[base].map(Math.abs)))),
  };
}
