// The Huffman code of a zstd block's literals (RFC 8878, 4.2).
import { cursor, logOfTableAt, nextState, readBits, readTable } from './fse';
import { fillVectors, startBackwards, symbolOf } from './fse';
import { CODE_LENGTHS, CODE_SYMBOLS, HUFFMAN_BITS, WEIGHT_TABLE } from './layout';
import { WEIGHTS } from './layout';

const SYMBOLS = 256;
const MAX_WEIGHTS_LOG = 6;
const FIRST_PLAIN_HEADER = 128;

/** Two states take turns until the bits run out. Gives the number of weights, or 0. */
function readCodedWeights(start: usize, end: usize): i32 {
  const table = WEIGHT_TABLE;
  const stream = readTable(table, start, HUFFMAN_BITS + 1, MAX_WEIGHTS_LOG);
  if (stream === 0 || stream >= end || !startBackwards(end)) return 0;
  let state = readBits(logOfTableAt(start));
  let other = readBits(logOfTableAt(start));
  let count = 0;
  if (cursor < 8 * i32(stream)) return 0;
  while (cursor >= 8 * i32(stream)) {
    if (count >= 254) return 0;
    store<u8>(WEIGHTS + count++, symbolOf(table, state));
    const next = nextState(table, state);
    state = other;
    other = next;
  }
  store<u8>(WEIGHTS + count, symbolOf(table, state));
  return count + 1;
}

function readPlainWeights(start: usize, count: i32): i32 {
  for (let index = 0; index < count; index++) {
    const pair = load<u8>(start + (index >> 1));
    store<u8>(WEIGHTS + index, index & 1 ? pair & 15 : pair >> 4);
  }
  return count;
}

/** Of the 64 symbols from `first` on, a bit for each that has this weight. */
function symbolsOf(weight: v128, first: i32): u64 {
  const a = i8x16.bitmask(i8x16.eq(v128.load(first, WEIGHTS), weight));
  const b = i8x16.bitmask(i8x16.eq(v128.load(first, WEIGHTS + 16), weight));
  const c = i8x16.bitmask(i8x16.eq(v128.load(first, WEIGHTS + 32), weight));
  const d = i8x16.bitmask(i8x16.eq(v128.load(first, WEIGHTS + 48), weight));
  return u64(u32(a | (b << 16))) | (u64(u32(c | (d << 16))) << 32);
}

/** What each weight is worth, as a low and a high byte. */
const WORTH = memory.data<u8>([
  0, 1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 4, 8, 16,
  32, 64,
]);

function totalWorth(): i32 {
  let lows = i16x8.splat(0);
  let highs = lows;
  for (let first = 0; first < SYMBOLS; first += 16) {
    const weights = v128.load(first, WEIGHTS);
    const low = i8x16.swizzle(v128.load(WORTH), weights);
    const high = i8x16.swizzle(v128.load(WORTH, 16), weights);
    lows = i16x8.add(lows, i16x8.extadd_pairwise_i8x16_u(low));
    highs = i16x8.add(highs, i16x8.extadd_pairwise_i8x16_u(high));
  }
  const high = i32x4.shl(i32x4.extadd_pairwise_i16x8_u(highs), 8);
  let sums = i32x4.add(i32x4.extadd_pairwise_i16x8_u(lows), high);
  sums = i32x4.add(sums, v128.shuffle<i32>(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(sums, 0) + i32x4.extract_lane(sums, 1);
}

/** The tables are always looked up by HUFFMAN_BITS bits, however short the longest code is. */
function buildCodes(given: i32): bool {
  for (let at = given; at < SYMBOLS; at += 16) v128.store(at, i8x16.splat(0), WEIGHTS);
  const total = totalWorth();
  const longest = 32 - clz(total);
  // The last weight is the one that brings the total to a power of two.
  const rest = (1 << longest) - total;
  if (total === 0 || longest > HUFFMAN_BITS || popcnt(rest) !== 1) return false;
  store<u8>(WEIGHTS + given, 32 - clz(rest));

  for (let weight = 1, next = 0; weight <= longest; weight++) {
    const start = next;
    const codes = 1 << (weight - 1 + HUFFMAN_BITS - longest);
    for (let first = 0; first < SYMBOLS; first += 64) {
      for (let left = symbolsOf(i8x16.splat(i8(weight)), first); left; left &= left - 1) {
        fillVectors(CODE_SYMBOLS + next, codes, first + i32(ctz(left)));
        next += codes;
      }
    }
    if (weight === 1 && next < 2 * codes) return false;
    fillVectors(CODE_LENGTHS + start, next - start, longest + 1 - weight);
  }
  return true;
}

/** Builds the code that is described at `start`. Gives the end of the description, or 0. */
export function readCode(start: usize): usize {
  const header = i32(load<u8>(start));
  const plain = header + 1 - FIRST_PLAIN_HEADER;
  const end = start + 1 + (plain > 0 ? (plain + 1) >> 1 : header);
  const count = plain > 0 ? readPlainWeights(start + 1, plain) : readCodedWeights(start + 1, end);
  return count > 0 && buildCodes(count) ? end : 0;
}
