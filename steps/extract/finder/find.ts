// Finds the poly(A) tail of a direct RNA read in its raw signal.
import type { SignalRead } from '../../lib/formats/signal/source.ts';
import { isAdapter, isRise } from './adapter.ts';
import { BLOCKS_PER_BASE, summariseBlocks, type Blocks } from './blocks.ts';
import { nominalSamplesPerBase } from './chemistry.ts';
import { followPlateau, SEED_BLOCKS, seedPlateau } from './plateau.ts';

/**
 * Only PASS is a clear tail. NO_PLATEAU: the current never jumps to a steady level.
 * NO_ADAPTER: it does, but not from an adapter. NO_END: the signal ends on the plateau.
 */
export type Verdict = 'PASS' | 'NO_ADAPTER' | 'NO_PLATEAU' | 'NO_END';

/** Samples [start, end); both are -1 where there is no plateau. */
export interface FoundTail {
  start: number;
  end: number;
  verdict: Verdict;
}

/** In bases at nominal speed. An adapter lasts about 100, but the motor often stalls on it. */
const LONGEST_ADAPTER = 500;
const LONGEST_TAIL = 1000;

/** The jump can flicker. It is over once the current stays above this share of the tail's level. */
const RISEN = 0.9;
const RISEN_BLOCKS = 2 * BLOCKS_PER_BASE;

/** How much of the start of a read `findTail` needs. */
export function leadingSamples(read: SignalRead): number {
  const samples = (LONGEST_ADAPTER + LONGEST_TAIL) * nominalSamplesPerBase(read.run);
  return Math.min(read.sampleCount, Math.ceil(samples) || 0);
}

const CLEARLY_HIGHER = 1.15;

function hasRisen(means: Float64Array, first: number, level: number): boolean {
  return means.subarray(first, first + RISEN_BLOCKS).every((mean) => mean >= RISEN * level);
}

/** Steps back from a sample on the plateau to the first one after the jump. */
function startOfPlateau(signal: Int16Array, from: number, reach: number, floor: number): number {
  let start = from;
  while (start > from - reach && signal[start - 1]! >= floor) start--;
  while (start < from + reach && signal[start]! < floor) start++;
  return start;
}

/** A plateau that begins with a jump, in blocks. */
interface Candidate {
  first: number;
  end: number;
  level: number;
  isClosed: boolean;
}

/**
 * A motor that stalls on the leader or on a high part of the adapter makes a plateau too. The
 * true tail then comes after more adapter, and is the longer or the clearly higher of the two.
 */
function supersedes(later: Candidate, earlier: Candidate): boolean {
  const isLonger = later.end - later.first > earlier.end - earlier.first;
  return isLonger || later.level > CLEARLY_HIGHER * earlier.level;
}

function chooseCandidate(blocks: Blocks): Candidate | 'NO_PLATEAU' | 'NO_ADAPTER' {
  const { means } = blocks;
  const lastStart = Math.min(means.length - SEED_BLOCKS, LONGEST_ADAPTER * BLOCKS_PER_BASE);
  let best: Candidate | undefined;
  let hasPlateau = false;
  for (let first = 1; first <= lastStart; first++) {
    const plateau = isRise(means, first, means[first]!) ? seedPlateau(blocks, first) : undefined;
    if (!plateau || !hasRisen(means, first, plateau.level)) continue;
    hasPlateau = true;
    const { level } = plateau;
    if (!isAdapter(means.subarray(0, first), level)) continue;
    if (best && !isAdapter(means.subarray(best.end, first), level, 0)) continue;
    const candidate = { first, level, ...followPlateau(blocks, first, plateau) };
    if (candidate.end === first || (best && !supersedes(candidate, best))) continue;
    best = candidate;
    first = candidate.end;
  }
  return best ?? (hasPlateau ? 'NO_ADAPTER' : 'NO_PLATEAU');
}

/** `signal` is the read's first `leadingSamples(read)` samples. */
export function findTail(signal: Int16Array, read: SignalRead): FoundTail {
  const { offset } = read.calibration;
  const size = Math.round(nominalSamplesPerBase(read.run) / BLOCKS_PER_BASE) || 1;
  const tail = chooseCandidate(summariseBlocks(signal, offset, size));
  if (typeof tail === 'string') return { start: -1, end: -1, verdict: tail };
  return {
    start: startOfPlateau(signal, tail.first * size, size, RISEN * tail.level - offset),
    end: tail.end * size,
    verdict: tail.isClosed ? 'PASS' : 'NO_END',
  };
}
