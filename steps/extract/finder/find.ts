// Finds the poly(A) tail of a direct RNA read in its raw signal.
import type { SignalRead } from '../../lib/signal/source.ts';
import { followsAdapter, isRise } from './adapter.ts';
import { BLOCKS_PER_BASE, medianOf, summariseBlocks } from './blocks.ts';
import { nominalSamplesPerBase } from './chemistry.ts';
import { followPlateau, SEED_BLOCKS, seedPlateau } from './plateau.ts';

/**
 * Only PASS is a clear tail. NO_ADAPTER: the read does not begin with an adapter and a jump.
 * NO_PLATEAU: it does, but no steady current follows. NO_END: the signal ends on the plateau.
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

/** The current has left the adapter once it is over this share of the tail's level. */
const RISEN = 0.9;

/** How much of the start of a read `findTail` needs. */
export function leadingSamples(read: SignalRead): number {
  const samples = (LONGEST_ADAPTER + LONGEST_TAIL) * nominalSamplesPerBase(read.run);
  return Math.min(read.sampleCount, Math.ceil(samples) || 0);
}

/** Steps back from a sample on the plateau to the first one after the jump. */
function startOfPlateau(signal: Int16Array, from: number, reach: number, floor: number): number {
  let start = from;
  while (start > from - reach && signal[start - 1]! >= floor) start--;
  while (start < from + reach && signal[start]! < floor) start++;
  return start;
}

/** `signal` is the read's first `leadingSamples(read)` samples. */
export function findTail(signal: Int16Array, read: SignalRead): FoundTail {
  const { offset } = read.calibration;
  const size = Math.round(nominalSamplesPerBase(read.run) / BLOCKS_PER_BASE);
  const blocks = summariseBlocks(signal, offset, size >= 1 ? size : 1);
  const { means } = blocks;
  const lastStart = Math.min(means.length - SEED_BLOCKS, LONGEST_ADAPTER * BLOCKS_PER_BASE);

  let verdict: Verdict = 'NO_ADAPTER';
  for (let first = 1; first <= lastStart; first++) {
    if (!isRise(means, first)) continue;
    const level = medianOf(means, first, first + SEED_BLOCKS);
    if (means[first]! < RISEN * level || !followsAdapter(means, first, level)) continue;
    verdict = 'NO_PLATEAU';
    const plateau = seedPlateau(blocks, first, level);
    if (!plateau) continue;
    const { end, isClosed } = followPlateau(blocks, first, plateau);
    if (end === first) continue;
    return {
      start: startOfPlateau(signal, first * blocks.size, blocks.size, RISEN * level - offset),
      end: end * blocks.size,
      verdict: isClosed ? 'PASS' : 'NO_END',
    };
  }
  return { start: -1, end: -1, verdict };
}
