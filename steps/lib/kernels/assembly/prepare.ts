// Clips and resamples a tail. tail/prepare.ts and tail/histogram.ts are the plain versions.
import { COMMONEST, COUNTS, RAW_TAIL, TAIL } from './layout';

const ZERO_BIN: usize = COUNTS + 4 * 0x8000;

let lowest: i32 = 0;
let highest: i32 = 0;

function countOf(value: i32): i32 {
  return load<i32>(ZERO_BIN + 4 * value);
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
  for (let turn = 0; turn < 7; turn++) {
    low = i16x8.min_s(low, v128.shuffle<i16>(low, low, 1, 2, 3, 4, 5, 6, 7, 0));
    high = i16x8.max_s(high, v128.shuffle<i16>(high, high, 1, 2, 3, 4, 5, 6, 7, 0));
  }
  lowest = i16x8.extract_lane_s(low, 0);
  highest = i16x8.extract_lane_s(high, 0);
  for (const end = values + 2 * length; values < end; values += 2) {
    const bin = ZERO_BIN + 4 * i32(load<i16>(values));
    store<i32>(bin, load<i32>(bin) + 1);
  }
}

function clearCounts(): void {
  memory.fill(ZERO_BIN + 4 * lowest, 0, 4 * (highest - lowest + 1));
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

function interpolate(place: f64): i32 {
  const whole = i32(place);
  const left = i32(load<i16>(2 * whole, RAW_TAIL - 2));
  const right = i32(load<i16>(2 * whole, RAW_TAIL));
  return i32(nearest(f64(left) + f64(right - left) * (place - f64(whole))));
}

/** From the `length` samples at RAW_TAIL, which it clips in place, to `points` at TAIL. */
export function prepareTail(length: i32, points: i32, lowShare: f64, highShare: f64): void {
  countValues(RAW_TAIL, length);
  const low = i16x8.splat(i16(quantile(length, lowShare)));
  const high = i16x8.splat(i16(quantile(length, highShare)));
  clearCounts();
  for (let at = RAW_TAIL; at < RAW_TAIL + 2 * length; at += 16) {
    v128.store(at, i16x8.min_s(high, i16x8.max_s(low, v128.load(at))));
  }
  const step = f64(length - 1) / f64(points - 1);
  store<i16>(TAIL + 2 * (points - 1), load<i16>(RAW_TAIL + 2 * (length - 1)));
  store<i16>(TAIL, load<i16>(RAW_TAIL));
  for (let point = 1; point < points - 1; point++) {
    store<i16>(2 * point, interpolate(1 + f64(point) * step), TAIL);
  }
}

/** Writes up to `wanted` of TAIL's values to COMMONEST, the commonest first. Gives their number. */
export function countCommonest(points: i32, wanted: i32): i32 {
  countValues(TAIL, points);
  let found = 0;
  for (let value = lowest; value <= highest; value++) {
    const count = countOf(value);
    if (count === 0) continue;
    let at = COMMONEST + 2 * found;
    for (; at > COMMONEST && countOf(load<i16>(at - 2)) < count; at -= 2) {
      store<i16>(at, load<i16>(at - 2));
    }
    store<i16>(at, value);
    found = min(wanted, found + 1);
  }
  clearCounts();
  return found;
}
