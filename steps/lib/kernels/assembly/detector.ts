// Marks where TAIL leaves its running baseline. tail/detector.ts is the plain version.
import { FILTERED, MOVES, TAIL } from './layout';

/** A missing value of the filtered series. */
export const MISSING: i32 = 0x10000;

/** Writes MOVES, before they are tidied. FILTERED starts with the `baseline` values that lead in. */
export function detectPseudomoves(points: i32, baseline: i32, thresholdSquared: f64): void {
  let count: i64 = 0;
  let sum: i64 = 0;
  let squares: i64 = 0;
  let entering = MISSING;
  for (let index = -baseline; index < points; index++) {
    const place = FILTERED + 4 * (index + baseline);
    if (index < 0) {
      entering = load<i32>(place);
    } else {
      const value = i32(load<i16>(2 * index, TAIL));
      const distance = count * value - sum;
      const limit = thresholdSquared * f64(count) * f64(count * squares - sum * sum);
      if (f64(distance * distance * (count - 1)) > limit) {
        store<i8>(index, distance > 0 ? 1 : -1, MOVES);
      } else {
        store<i8>(index, 0, MOVES);
        entering = value;
      }
      store<i32>(place, entering);
      const leaving = load<i32>(4 * index, FILTERED);
      if (leaving !== MISSING) {
        count--;
        sum -= leaving;
        squares -= leaving * leaving;
      }
    }
    if (entering !== MISSING) {
      count++;
      sum += entering;
      squares += entering * entering;
    }
  }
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
