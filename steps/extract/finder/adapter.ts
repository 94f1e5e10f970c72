// A direct RNA read begins with a DNA adapter: a low stall while the motor starts, a brief peak
// from the leader, a long stretch of middling current, and a dip. Then the current jumps to that of
// poly(A). Every level here is a ratio, so the flow cell's voltage and the chemistry drop out.
import { BLOCKS_PER_BASE, medianOf } from './blocks.ts';

/** The adapter's last dip lies near 0.6 of poly(A); steps within the adapter are smaller. */
const DIP_CEILING = 0.75;
const DIP_BLOCKS = 5 * BLOCKS_PER_BASE;

/** Poly(A) lies about 1.4 times as high as the body of the adapter. */
const MIN_STEP = 1.2;
const BODY_BLOCKS = 40 * BLOCKS_PER_BASE;

/** The first stall lies under this share of poly(A), and the body over it. */
const STALL_CEILING = 0.62;
/** The body stays under both: a share of poly(A), and a multiple of its own median. */
const BODY_CEILING = { ofTail: 0.92, ofBody: 1.3 };

/** The body lasts 50 bases or more; a third of that tells the tail from the leader's peak. */
const MIN_BODY_BLOCKS = 17 * BLOCKS_PER_BASE;
/** A peak before this much of the body is the leader. */
const LEADER_BLOCKS = 6 * BLOCKS_PER_BASE;
/** More high current than this, after the leader, means that RNA is already in the pore. */
const MAX_HIGH_BLOCKS = 6 * BLOCKS_PER_BASE;
/** One visit counts for no more than this, since the motor can stall on any base. */
const LONGEST_VISIT = 2 * BLOCKS_PER_BASE;

/**
 * The leader's peak is about as high as poly(A). Well above that, though short of the open pore,
 * it shows that the level is only a stall within the adapter.
 */
const ABOVE_TAIL = { from: 1.15, to: 1.6, maxBlocks: 3 * BLOCKS_PER_BASE };

/** Whether the current has jumped to `level` from a dip just before `block`. */
export function isRise(means: Float64Array, block: number, level: number): boolean {
  for (let before = Math.max(0, block - DIP_BLOCKS); before < block; before++) {
    if (means[before]! < DIP_CEILING * level) return true;
  }
  return false;
}

/** Whether these blocks look like an adapter, if poly(A) follows them at `level`. */
export function isAdapter(means: Float64Array, level: number, maxHigh = MAX_HIGH_BLOCKS): boolean {
  const end = means.length;
  if (end < MIN_BODY_BLOCKS || !isRise(means, end, level)) return false;
  const body = medianOf(means, end - BODY_BLOCKS, end);
  if (!(body > 0) || level < MIN_STEP * body) return false;

  const ceiling = Math.min(BODY_CEILING.ofTail * level, BODY_CEILING.ofBody * body);
  let middling = 0;
  let high = 0;
  let visit = 0;
  let aboveTail = 0;
  for (const mean of means) {
    if (mean > ABOVE_TAIL.from * level && mean < ABOVE_TAIL.to * level) aboveTail++;
    // A visit ends only well below the ceiling, or noise would split it into many.
    if (mean < (ceiling + body) / 2) visit = 0;
    if (mean > ceiling) high += middling >= LEADER_BLOCKS && visit++ < LONGEST_VISIT ? 1 : 0;
    else if (mean > STALL_CEILING * level) middling++;
  }
  return middling >= MIN_BODY_BLOCKS && high <= maxHigh && aboveTail <= ABOVE_TAIL.maxBlocks;
}
