// Marks where TAIL leaves its running baseline. tail/detector.ts is the plain version.
import { FILTERED, MOVES, TAIL } from './layout';

/** A missing value of the filtered series. */
export const MISSING: i32 = 0x10000;

// The baseline: how many of the last filtered values are not missing, and their sums.
let count: i64 = 0;
let sum: i64 = 0;
let squares: i64 = 0;

function weigh(value: i32, weight: i64): void {
  if (value === MISSING) return;
  count += weight;
  sum += weight * value;
  squares += weight * value * value;
}

/** `scale` is the squared threshold times `size`. */
function isOutside(distance: i64, size: i64, total: i64, totalSquares: i64, scale: f64): bool {
  return f64(distance * distance * (size - 1)) > scale * f64(size * totalSquares - total * total);
}

/** From `index` on, once the baseline lacks no value. It then never will again. */
function goOnWithFullBaseline(index: i32, points: i32, thresholdSquared: f64): void {
  const size = count;
  const scale = thresholdSquared * f64(size);
  const target = FILTERED + 4 * usize(size);
  let total = sum;
  let totalSquares = squares;
  let entering = i64(load<i32>(target + 4 * index - 4));
  for (; index < points; index++) {
    const value = i64(load<i16>(2 * index, TAIL));
    const distance = size * value - total;
    if (isOutside(distance, size, total, totalSquares, scale)) {
      store<i8>(index, (distance >> 63) | 1, MOVES);
    } else {
      entering = value;
    }
    store<i32>(target + 4 * index, entering);
    const leaving = i64(load<i32>(4 * index, FILTERED));
    total += entering - leaving;
    totalSquares += (entering - leaving) * (entering + leaving);
  }
}

/** Writes MOVES, before they are tidied. FILTERED starts with the `baseline` values that lead in. */
export function detectPseudomoves(points: i32, baseline: i32, thresholdSquared: f64): void {
  memory.fill(MOVES, 0, points);
  count = sum = squares = 0;
  for (let index = 0; index < baseline; index++) weigh(load<i32>(4 * index, FILTERED), 1);
  let index = 0;
  for (; index < points && count < baseline; index++) {
    const place = FILTERED + 4 * (index + baseline);
    let entering = i32(load<i16>(2 * index, TAIL));
    const distance = count * entering - sum;
    if (isOutside(distance, count, sum, squares, thresholdSquared * f64(count))) {
      store<i8>(index, (distance >> 63) | 1, MOVES);
      entering = load<i32>(place - 4);
    }
    store<i32>(place, entering);
    weigh(load<i32>(4 * index, FILTERED), -1);
    weigh(entering, 1);
  }
  goOnWithFullBaseline(index, points, thresholdSquared);
}

/** Clears the first `settling` of MOVES, and closes gaps of one point. */
export function tidyMoves(points: i32, settling: i32): void {
  memory.fill(MOVES, 0, settling);
  store<i8>(points, 0, MOVES);
  for (let index = 1; index < points; index += 16) {
    const before = v128.load(index, MOVES - 1);
    const moves = v128.load(index, MOVES);
    const isBetween = i8x16.eq(before, v128.load(index, MOVES + 1));
    const isGap = v128.and(isBetween, i8x16.eq(moves, i8x16.splat(0)));
    v128.store(index, v128.bitselect(before, moves, isGap), MOVES);
  }
}
