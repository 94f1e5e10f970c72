// Surveys the samples at RAW_TAIL. pore/plateau.ts and pore/screen.ts are the plain versions, and
// every sum here is made in their order, so that the results are the same to the last bit.
import { BASELINE_HALF_WIDTH_BASES, DRIFT_REACH, LOWEST_NOISE } from '../../pore/thresholds';
import { MOST_SORTED, NEUTRAL_NOISES, PRIOR_BASES } from '../../pore/thresholds';
import { BLOCK_SUMS, MIDDLES, PICKED, POINTS, RAW_TAIL, RUNS } from './layout';

/** Writes each point in pA, and twice its median in ADC units. `size` is 3 or 4. */
export function toPoints(count: i32, size: i32, offset: f64, scale: f64): void {
  // The first samples of two points, then their second ones, and so on.
  const order =
    size === 4
      ? i8x16(0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15)
      : i8x16(0, 1, 6, 7, 2, 3, 8, 9, 4, 5, 10, 11, 4, 5, 10, 11);
  for (let point = 0; point < count; point += 4) {
    const first = i8x16.swizzle(v128.load(2 * size * point, RAW_TAIL), order);
    const second = i8x16.swizzle(v128.load(2 * size * (point + 2), RAW_TAIL), order);
    const early = v128.shuffle<i32>(first, second, 0, 4, 1, 5);
    const late = v128.shuffle<i32>(first, second, 2, 6, 3, 7);
    const a = i32x4.extend_low_i16x8_s(early);
    const b = i32x4.extend_high_i16x8_s(early);
    const c = i32x4.extend_low_i16x8_s(late);
    const low = i32x4.min_s(a, b);
    const high = i32x4.max_s(a, b);
    const d = size === 4 ? i32x4.extend_high_i16x8_s(late) : i32x4.max_s(low, i32x4.min_s(high, c));
    const middles = i32x4.add(
      i32x4.max_s(low, i32x4.min_s(c, d)),
      i32x4.min_s(high, i32x4.max_s(c, d)),
    );
    v128.store(4 * point, middles, MIDDLES);
    const upper = v128.shuffle<i32>(middles, middles, 2, 3, 2, 3);
    v128.store(8 * point, toCurrents(middles, offset, scale), POINTS);
    v128.store(8 * point, toCurrents(upper, offset, scale), POINTS + 16);
  }
}

function toCurrents(middles: v128, offset: f64, scale: f64): v128 {
  const medians = f64x2.mul(f64x2.convert_low_i32x4_s(middles), f64x2.splat(0.5));
  return f64x2.mul(f64x2.add(medians, f64x2.splat(offset)), f64x2.splat(scale));
}

function pointAt(point: i32): f64 {
  return load<f64>(8 * point, POINTS);
}

/** The upper median of an even sample of the points, in ADC units, found a bit at a time. */
export function roughMedian(start: i32, end: i32): f64 {
  const count = min(MOST_SORTED, end - start);
  for (let index = 0; index < count; index++) {
    const point = start + ((2 * index + 1) * (end - start)) / (2 * count);
    store<i32>(4 * index, load<i32>(4 * point, MIDDLES), PICKED);
  }
  v128.store(4 * count, i32x4.splat(i32.MAX_VALUE), PICKED);
  let middle = -0x10000;
  for (let bit = 0x10000; bit > 0; bit >>= 1) {
    const trial = i32x4.splat(middle + bit);
    let below = i32x4.splat(0);
    for (let index = 0; index < count; index += 4) {
      below = i32x4.sub(below, i32x4.lt_s(v128.load(4 * index, PICKED), trial));
    }
    below = i32x4.add(below, v128.shuffle<i32>(below, below, 2, 3, 0, 1));
    const total = i32x4.extract_lane(below, 0) + i32x4.extract_lane(below, 1);
    middle += bit & -i32(total <= count >> 1);
  }
  return f64(middle) / 2;
}

/** Each block's baseline is written after the points. */
export function removeDrift(count: i32, level: f64, reach: f64, block: i32): void {
  const blocks = (count + block - 1) / block;
  // A sum and a count, side by side.
  let totals = f64x2.splat(0);
  v128.store(BLOCK_SUMS, totals);
  for (let index = 0; index < blocks; index++) {
    const end = min(count, (index + 1) * block);
    let sum: f64 = 0;
    let squares: f64 = 0;
    for (let point = index * block; point < end; point++) {
      const offset = pointAt(point) - level;
      sum += offset;
      squares += offset * offset;
    }
    const length = f64(end - index * block);
    const isNear = f64x2.lt(f64x2.splat(squares), f64x2.splat(length * reach * reach));
    totals = f64x2.add(totals, v128.and(isNear, f64x2(sum, length)));
    v128.store(16 * index, totals, BLOCK_SUMS + 16);
  }
  for (let index = 0; index < blocks; index++) {
    const from = max(0, index - BASELINE_HALF_WIDTH_BASES);
    const to = min(blocks, index + BASELINE_HALF_WIDTH_BASES + 1);
    const near = f64x2.sub(v128.load(16 * to, BLOCK_SUMS), v128.load(16 * from, BLOCK_SUMS));
    const weight = f64x2.extract_lane(near, 1) + f64(PRIOR_BASES * block);
    const local = level + f64x2.extract_lane(near, 0) / weight;
    const end = min(count, (index + 1) * block);
    for (let point = index * block; point < end; point++) {
      store<f64>(8 * point, pointAt(point) - local, POINTS);
    }
    store<f64>(8 * (count + index), local, POINTS);
  }
}

export function noiseOf(start: i32, end: i32): f64 {
  let noise = DRIFT_REACH / 2;
  for (let round = 0; round < 2; round++) {
    const limit = f64x2.splat(9 * noise * noise);
    let squares = f64x2.splat(0);
    let outliers = i64x2.splat(0);
    for (let point = start; point < end; point++) {
      const value = v128.load64_zero(8 * point, POINTS);
      const square = f64x2.mul(value, value);
      const isOut = f64x2.gt(square, limit);
      squares = f64x2.add(squares, v128.andnot(square, isOut));
      outliers = i64x2.sub(outliers, isOut);
    }
    const count = end - start - i32(i64x2.extract_lane(outliers, 0));
    if (count > 0) noise = sqrt(f64x2.extract_lane(squares, 0) / f64(count));
    noise = min(DRIFT_REACH, max(LOWEST_NOISE, noise));
  }
  return noise;
}

export function evidenceOf(start: i32, end: i32, noise: f64): f64 {
  const squared = f64(NEUTRAL_NOISES * NEUTRAL_NOISES);
  const neutral = 1 / (squared * noise * noise);
  let sum: f64 = 0;
  for (let point = start; point < end; point++) {
    const misfit = pointAt(point) * pointAt(point) * neutral;
    sum += misfit < 3 ? 1 - misfit : -2;
  }
  return sum / (1 - 1 / squared);
}

function addRun(runs: i32, start: i32, end: i32): i32 {
  store<i32>(8 * runs, start, RUNS);
  store<i32>(8 * runs, end, RUNS + 4);
  return runs + 1;
}

/**
 * Writes the start and end of each quiet run to RUNS, and gives their number. The points before
 * `from` pass for quiet. Noise defeats branch prediction, so choices are made by masks, in the low
 * lane of a vector.
 */
export function quietSpans(
  from: i32,
  count: i32,
  perLimit: f64,
  leastScore: f64,
  mostBelow: f64,
  shortest: i32,
): i32 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  const full = f64x2.splat(leastScore);
  let score = zero;
  let quietFrom = 0;
  let risingFrom = from;
  let runs = 0;
  for (let point = from; point < count; point++) {
    const value = v128.load64_zero(8 * point, POINTS);
    const excess = f64x2.sub(f64x2.mul(f64x2.abs(value), f64x2.splat(perLimit)), one);
    const most = v128.bitselect(f64x2.splat(mostBelow), one, f64x2.lt(value, zero));
    score = f64x2.add(score, f64x2.pmin(f64x2.add(excess, excess), most));
    const isQuiet = -(i64x2.bitmask(f64x2.le(score, zero)) & 1);
    const isFull = -(i64x2.bitmask(f64x2.ge(score, full)) & 1);
    score = f64x2.pmin(f64x2.pmax(score, zero), full);
    if (((risingFrom - quietFrom) & isFull) >= shortest) runs = addRun(runs, quietFrom, risingFrom);
    risingFrom += (point + 1 - risingFrom) & isQuiet;
    quietFrom += (point + 1 - quietFrom) & isFull;
  }
  return count - quietFrom >= shortest ? addRun(runs, quietFrom, count) : runs;
}
