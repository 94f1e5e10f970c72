// Clips and resamples a tail. tail/prepare.ts and tail/histogram.ts are the plain versions.
import { COMMONEST, COUNTS, EXTREMES, MAX_EXTREMES, RAW_TAIL, TAIL } from './layout';

const ZERO_BIN: usize = COUNTS + 4 * 0x8000;

let lowest: i32 = 0;
let highest: i32 = 0;

function countOf(value: i32): i32 {
  return load<i32>(ZERO_BIN + 4 * value);
}

function lowestLane(values: v128): i16 {
  for (let turn = 0; turn < 7; turn++) {
    values = i16x8.min_s(values, v128.shuffle<i16>(values, values, 1, 2, 3, 4, 5, 6, 7, 0));
  }
  return i16x8.extract_lane_s(values, 0);
}

function highestLane(values: v128): i16 {
  return ~lowestLane(v128.not(values));
}

/** Counts the values, and finds the lowest and the highest. It overwrites the 8 that follow them. */
function countValues(values: usize, length: i32): void {
  let low = v128.load16_splat(values);
  let high = low;
  v128.store(values + 2 * length, low);
  for (let index = 0; index < length; index += 8) {
    low = i16x8.min_s(low, v128.load(values + 2 * index));
    high = i16x8.max_s(high, v128.load(values + 2 * index));
  }
  lowest = lowestLane(low);
  highest = highestLane(high);
  for (const end = values + 2 * length; values < end; values += 2) {
    const bin = ZERO_BIN + 4 * i32(load<i16>(values));
    store<i32>(bin, load<i32>(bin) + 1);
  }
}

function clearCounts(): void {
  memory.fill(ZERO_BIN + 4 * lowest, 0, 4 * (highest - lowest + 1));
}

const COLUMNS = 16;

/**
 * Counts the low and the high samples of RAW_TAIL, and few of the others. False, with nothing
 * counted, unless the `wanted` lowest and the `wanted` highest are sure to be among them.
 */
function countExtremes(length: i32, wanted: i32): bool {
  if (length < 4 * COLUMNS || length > MAX_EXTREMES || 2 * wanted >= length) return false;
  const end = RAW_TAIL + 2 * (length & -COLUMNS);
  let low = v128.load(RAW_TAIL);
  let otherLow = v128.load(RAW_TAIL, 16);
  let high = low;
  let otherHigh = otherLow;
  for (let at = RAW_TAIL; at < end; at += 2 * COLUMNS) {
    low = i16x8.min_s(low, v128.load(at));
    high = i16x8.max_s(high, v128.load(at));
    otherLow = i16x8.min_s(otherLow, v128.load(at, 16));
    otherHigh = i16x8.max_s(otherHigh, v128.load(at, 16));
  }
  // Every column reaches these two levels, which some 50 samples then do in all.
  const lowLevel = highestLane(i16x8.max_s(low, otherLow));
  const highLevel = lowestLane(i16x8.min_s(high, otherHigh));
  let target = EXTREMES;
  for (let at = RAW_TAIL; at < end; at += 16) {
    const values = v128.load(at);
    const isBetween = v128.and(
      i16x8.gt_s(values, i16x8.splat(lowLevel)),
      i16x8.lt_s(values, i16x8.splat(highLevel)),
    );
    v128.store(target, values);
    target += usize(!i16x8.all_true(isBetween)) << 4;
  }
  v128.store(target, v128.load(end));
  v128.store(target, v128.load(end, 16), 16);
  countValues(EXTREMES, i32(target - EXTREMES) / 2 + (length % COLUMNS));

  let lows = 0;
  let highs = 0;
  for (let value = lowest; value <= lowLevel && lows < wanted; value++) lows += countOf(value);
  for (let value = highest; value >= highLevel && highs < wanted; value--) highs += countOf(value);
  if (lows >= wanted && highs >= wanted) return true;
  clearCounts();
  return false;
}

/** Counts from the nearer end. */
function valueOfRank(rank: i32, length: i32): f64 {
  const step = 2 * rank > length ? -1 : 1;
  let value = step > 0 ? lowest : highest;
  let left = step > 0 ? rank : length + 1 - rank;
  for (; (left -= countOf(value)) > 0;) value += step;
  return value;
}

/** Without its fraction. */
function quantile(length: i32, probability: f64): i32 {
  const rank = 1 + f64(length - 1) * probability;
  const below = valueOfRank(i32(floor(rank)), length);
  const above = valueOfRank(i32(ceil(rank)), length);
  const share = rank - floor(rank);
  return i32(below === above ? below : (1 - share) * below + share * above);
}

/** To the nearest whole numbers, halves to even, in the low bits of each lane. */
function rounded(values: v128): v128 {
  return f64x2.add(values, f64x2.splat(6755399441055744));
}

/** At two places, which count from 1. */
function interpolate(places: v128): v128 {
  const wholes = f64x2.floor(places);
  const indices = rounded(wholes);
  const first = v128.load32_zero(2 * i32x4.extract_lane(indices, 0), RAW_TAIL - 2);
  const pairs = v128.load32_lane(2 * i32x4.extract_lane(indices, 2), first, 1, RAW_TAIL - 2);
  const left = f64x2.convert_low_i32x4_s(i32x4.shr_s(i32x4.shl(pairs, 16), 16));
  const right = f64x2.convert_low_i32x4_s(i32x4.shr_s(pairs, 16));
  return rounded(f64x2.add(left, f64x2.mul(f64x2.sub(right, left), f64x2.sub(places, wholes))));
}

/** From the `length` samples at RAW_TAIL, which it clips in place, to `points` at TAIL. */
export function prepareTail(length: i32, points: i32, lowShare: f64, highShare: f64): void {
  // Neither quantile looks further from its end than this many ranks.
  const ranks = 3 + i32(f64(length) * max(lowShare, 1 - highShare));
  if (!countExtremes(length, ranks)) countValues(RAW_TAIL, length);
  const low = i16x8.splat(i16(quantile(length, lowShare)));
  const high = i16x8.splat(i16(quantile(length, highShare)));
  clearCounts();
  for (let at = RAW_TAIL; at < RAW_TAIL + 2 * length; at += 16) {
    v128.store(at, i16x8.min_s(high, i16x8.max_s(low, v128.load(at))));
  }
  const step = f64(length - 1) / f64(points - 1);
  let pair = f64x2(1, 2);
  for (let point = 1; point < points - 1; point += 2) {
    const values = interpolate(f64x2.add(f64x2.splat(1), f64x2.mul(pair, f64x2.splat(step))));
    v128.store16_lane(2 * point, values, 0, TAIL);
    v128.store16_lane(2 * point, values, 4, TAIL + 2);
    pair = f64x2.add(pair, f64x2.splat(2));
  }
  store<i16>(TAIL + 2 * (points - 1), load<i16>(RAW_TAIL + 2 * (length - 1)));
  store<i16>(TAIL, load<i16>(RAW_TAIL));
}

/** Four more ranks of a falling list, once `key` is in it. `above` are the four before them. */
function withKey(ranks: v128, above: v128, key: v128): v128 {
  return i32x4.max_s(ranks, i32x4.min_s(key, v128.shuffle<i32>(above, ranks, 3, 4, 5, 6)));
}

const MOST_RANKS = 20;
const RANKS = memory.data(4 * MOST_RANKS, 16);

/**
 * Writes up to `wanted` of TAIL's values to COMMONEST, the commonest first, and at most MOST_RANKS.
 * Gives their number.
 */
export function countCommonest(points: i32, wanted: i32): i32 {
  countValues(TAIL, points);
  let first = i32x4.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  let fifth = first;
  for (let value = lowest; value <= highest; value++) {
    // Of two values with one count, the lower has the larger key.
    const key = i32x4.splat((countOf(value) << 16) | (highest - value));
    fifth = withKey(fifth, fourth, key);
    fourth = withKey(fourth, third, key);
    third = withKey(third, second, key);
    second = withKey(second, first, key);
    first = withKey(first, key, key);
  }
  v128.store(RANKS, first);
  v128.store(RANKS + 16, second);
  v128.store(RANKS + 32, third);
  v128.store(RANKS + 48, fourth);
  v128.store(RANKS + 64, fifth);
  clearCounts();
  let found = 0;
  for (; found < min(wanted, MOST_RANKS) && load<i32>(RANKS + 4 * found) > 0xffff; found++) {
    store<i16>(2 * found, highest - load<u16>(RANKS + 4 * found), COMMONEST);
  }
  return found;
}
