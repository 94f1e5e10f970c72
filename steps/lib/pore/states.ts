// The states of the pore within a tail, and how one leads to the next.
import { RESIDUES } from '../exchange/results/labels.ts';
import type { Pore, PoreParameters } from './parameters.ts';
import { FLICKERING, HELD, RESTLESS, STEADY } from './segments.ts';

/** The first states are the plain tail and its artefacts. The rest are k-mers that hold residues. */
export const PLAIN = 0;
/** The plateau shifts by a few pA for a while. */
export const SHIFT = 1;
/** Any current at all: a blocked pore, a linker, or more residues than the k-mers allow. */
export const FREE = 2;

export interface States {
  count: number;
  /** The bases in the pore, the latest first; "" for the artefacts. */
  kmers: string[];
  /** In pA from the tail's level, and the variance of that between visits. */
  level: Float64Array;
  variance: Float64Array;
  /** One of the manners of segments.ts. */
  manner: Uint8Array;
  /** The index in RESIDUES of the base in the narrowest part, or -1. */
  residue: Int8Array;
  /** 1 where a residue has yet to reach the narrowest part. */
  isAwaiting: Uint8Array;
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
const SKIPS = { narrowest: 0.01, restless: 0.25, other: 0.1 };
const STAY = 0.05;

type Step = [state: number, chance: number];

interface FirstState {
  /** In pA. */
  level: number;
  spread: number;
  manner: number;
  /** The chances that a base of plain tail leads here, and of what follows. */
  rate: number;
  steps: Step[];
}

// prettier-ignore
function firstStates({ isRna }: Pore): FirstState[] {
  const wander = isRna ? 1 : 0.45;
  return [
    { level: 0, spread: wander, manner: STEADY, rate: 0, steps: [] },
    { level: 0, spread: 4 * wander, manner: STEADY, rate: 3e-4, steps: [[SHIFT, 0.8], [PLAIN, 0.2]] },
    { level: 0, spread: 18, manner: FLICKERING, rate: 3e-6, steps: [[FREE, 0.8], [PLAIN, 0.2]] },
  ];
}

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

/** RNA does not sit still as a residue leaves the narrowest part, least of all with G. */
function mannerOf(kmer: string, narrowest: number, { isRna }: Pore): number {
  if (!isRna) return STEADY;
  if (kmer.slice(narrowest, narrowest + 2).includes('G')) return FLICKERING;
  if (kmer[narrowest] !== 'A') return HELD;
  return kmer[narrowest + 1] !== 'A' || kmer[narrowest + 2] === 'G' ? RESTLESS : STEADY;
}

/** Every k-mer that can be reached from the plain tail, and the steps out of each state. */
function explore(
  length: number,
  first: FirstState[],
  rates: PoreParameters,
): { kmers: string[]; steps: Step[][] } {
  const kmers = first.map((_, state) => (state === PLAIN ? 'A'.repeat(length) : ''));
  const numbers = new Map([[kmers[PLAIN]!, PLAIN]]);
  const numberOf = (kmer: string): number => {
    if (!numbers.has(kmer)) numbers.set(kmer, kmers.push(kmer) - 1);
    return numbers.get(kmer)!;
  };
  const steps: Step[][] = [];
  for (const kmer of kmers) {
    if (!kmer) {
      steps.push(first[steps.length]!.steps);
      continue;
    }
    const kept = kmer.slice(0, -1);
    const held = residuesIn(kept);
    const rate =
      held === 0
        ? rates.residueRate
        : held >= MOST_RESIDUES
          ? 0
          : kept[0] === 'A'
            ? rates.nearbyRate
            : rates.neighbourRate;
    const entering = rate > 0 ? RESIDUES : [];
    steps.push([
      [numberOf(`A${kept}`), 1 - rate],
      ...entering.map((base): Step => [numberOf(base + kept), rate / RESIDUES.length]),
    ]);
  }
  steps[PLAIN]!.push(
    ...first.flatMap(({ rate }, state): Step[] => (rate > 0 ? [[state, rate]] : [])),
  );
  return { kmers, steps };
}

export function buildStates(pore: Pore, parameters: PoreParameters): States {
  const first = firstStates(pore);
  const { kmers, steps } = explore(pore.single.C.length, first, parameters);
  const narrowest = narrowestPlace(pore);
  const { fixed, share } = pore.levelSpread;
  const level = Float64Array.from(
    kmers,
    (kmer, state) => first[state]?.level ?? levelOf(kmer, pore),
  );
  const manner = Uint8Array.from(
    kmers,
    (kmer, state) => first[state]?.manner ?? mannerOf(kmer, narrowest, pore),
  );
  const residue = Int8Array.from(kmers, (kmer) =>
    RESIDUES.findIndex((base) => base === kmer[narrowest]),
  );
  const variance = level.map((step, state) => {
    const spread = first[state]?.spread ?? fixed;
    const ofStep = share * step * (manner[state] === FLICKERING ? 3 : 1);
    return spread * spread + ofStep * ofStep;
  });

  const firstNext = new Int32Array(kmers.length + 1);
  steps.forEach((out, state) => (firstNext[state + 1] = firstNext[state]! + out.length));
  const skipOf = (state: number): number =>
    residue[state]! >= 0
      ? SKIPS.narrowest
      : manner[state] === RESTLESS
        ? SKIPS.restless
        : SKIPS.other;
  return {
    count: kmers.length,
    kmers,
    level,
    variance,
    manner,
    residue,
    isAwaiting: Uint8Array.from(kmers, (kmer) => Number(residuesIn(kmer.slice(0, narrowest)) > 0)),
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
