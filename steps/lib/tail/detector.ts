// Marks where a prepared tail leaves its running baseline: the "pseudomoves".
import { commonestValues } from './histogram.ts';

export const POOL_COMMONEST = 20;
export const BASELINE_LENGTH = 101;
export const THRESHOLD_SQUARED = 3.5 ** 2;
export const SETTLING_POINTS = 5;

/**
 * The published method primes the baseline with a seeded draw from a pool of the tail's 20
 * commonest values and its first 10. These are the slots that its seed gives.
 */
const LEAD_IN_SLOTS = [
  14, 18, 13, 2, 9, 17, 21, 10, 4, 19, 13, 21, 24, 25, 26, 4, 18, 26, 24, 27, 24, 8, 28, 2, 7, 25,
  6, 9, 8, 29, 18, 3, 13, 16, 10, 6, 20, 11, 14, 9, 12, 6, 8, 8, 9, 22, 26, 27, 20, 6, 20, 26, 5,
  24, 1, 28, 4, 7, 11, 12, 17, 0, 24, 26, 24, 5, 20, 14, 8, 14, 25, 27, 15, 19, 29, 5, 10, 7, 21,
  21, 6, 15, 16, 21, 17, 16, 1, 3, 12, 4, 21, 18, 24, 19, 21, 24, 13, 24, 22, 2,
];

/** The filtered series, lead-in first. Shared by every call. NaN is a missing value. */
let series = new Float64Array(0);

/** Starts the filtered series. The lead-in is one short of a full baseline. */
export function writeLeadIn(
  target: Float64Array | Int32Array,
  tail: Int16Array,
  commonest: ArrayLike<number>,
  missing: number,
): void {
  target[0] = missing;
  for (let index = 0; index < LEAD_IN_SLOTS.length; index++) {
    const slot = LEAD_IN_SLOTS[index]!;
    target[1 + index] =
      (slot < POOL_COMMONEST ? commonest[slot] : tail[slot - POOL_COMMONEST]) ?? missing;
  }
}

function leadIn(tail: Int16Array): Float64Array {
  const needed = BASELINE_LENGTH + tail.length;
  if (series.length < needed) series = new Float64Array(2 * needed);
  writeLeadIn(series, tail, commonestValues(tail, POOL_COMMONEST), NaN);
  return series;
}

/** The baseline is the last 101 filtered values, held as running sums that stay exact. */
function rawMoves(tail: Int16Array): Int8Array {
  const filtered = leadIn(tail);
  const moves = new Int8Array(tail.length);
  let count = 0;
  let sum = 0;
  let squares = 0;
  for (let place = 0; place < BASELINE_LENGTH + tail.length; place++) {
    const index = place - BASELINE_LENGTH;
    if (index >= 0) {
      // Multiplied out, so that nothing is rounded.
      const distance = count * tail[index]! - sum;
      const spread = count * squares - sum * sum;
      const isOutside = distance * distance * (count - 1) > THRESHOLD_SQUARED * count * spread;
      if (isOutside) moves[index] = distance > 0 ? 1 : -1;
      filtered[place] = isOutside ? filtered[place - 1]! : tail[index]!;

      const leaving = filtered[index]!;
      if (!Number.isNaN(leaving)) {
        count--;
        sum -= leaving;
        squares -= leaving * leaving;
      }
    }
    const entering = filtered[place]!;
    if (!Number.isNaN(entering)) {
      count++;
      sum += entering;
      squares += entering * entering;
    }
  }
  return moves;
}

/** Clears the first moves and closes gaps of one point, in place. */
function tidyMoves(moves: Int8Array): Int8Array {
  moves.fill(0, 0, SETTLING_POINTS);
  for (let index = 1; index < moves.length - 1; index++) {
    const before = moves[index - 1]!;
    if (before !== 0 && moves[index] === 0 && moves[index + 1] === before) moves[index] = before;
  }
  return moves;
}

/** -1, 0 or 1 for each point of a prepared tail, at a constant cost a point. */
export function detectPseudomoves(tail: Int16Array): Int8Array {
  return tidyMoves(rawMoves(tail));
}
