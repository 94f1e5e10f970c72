// Unpacks a POD5 row eight samples at a time. formats/pod5/vbz.ts is the plain version.
import { CONTENT, SAMPLES, SHUFFLES } from './layout';
import { contentSize, decodeUpTo } from './zstd';

/** An index that a swizzle turns into a zero. */
const NO_BYTE = 0x80;

// For each key byte, where the bytes of its eight codes lie.
for (let keys = 0; keys < 256; keys++) {
  for (let lane = 0, byte = 0; lane < 8; lane++) {
    store<u8>(SHUFFLES + 16 * keys + 2 * lane, byte++);
    store<u8>(SHUFFLES + 16 * keys + 2 * lane, (keys >> lane) & 1 ? byte++ : NO_BYTE, 1);
  }
}

/** The bytes that the codes of the first `count` samples take. */
function codeBytes(count: i32): i32 {
  const words = count >> 6;
  let wide = popcnt(load<u64>(CONTENT + 8 * words) & ((u64(1) << (count & 63)) - 1));
  for (let word = 0; word < words; word++) wide += popcnt(load<u64>(CONTENT + 8 * word));
  return count + i32(wide);
}

/** Copies the fourth sample to the last four. V8 builds a shuffle's masks anew at every use. */
const FOURTH_TO_LATER = memory.data<i8>([-1, -1, -1, -1, -1, -1, -1, -1, 6, 7, 6, 7, 6, 7, 6, 7]);

function runningSum(steps: v128): v128 {
  const pairs = i16x8.add(steps, i64x2.shl(steps, 16));
  const halves = i16x8.add(pairs, i64x2.shl(pairs, 32));
  return i16x8.add(halves, i8x16.swizzle(halves, v128.load(FOURTH_TO_LATER)));
}

function lastOf(samples: v128): v128 {
  return v128.shuffle<i16>(samples, samples, 7, 7, 7, 7, 7, 7, 7, 7);
}

function stepsAt(source: usize, keys: i32, one: v128): v128 {
  const codes = i8x16.swizzle(v128.load(source), v128.load(16 * keys, SHUFFLES));
  return v128.xor(i16x8.shr_u(codes, 1), i16x8.neg(v128.and(codes, one)));
}

/**
 * Writes samples [start, end) of the open block's `count` to their places in SAMPLES. False if it
 * is damaged.
 */
export function unpackRow(count: i32, start: i32, end: i32): bool {
  const keyBytes = (count + 7) >> 3;
  if (!decodeUpTo(keyBytes) || keyBytes + codeBytes(count) !== contentSize) return false;
  if (!decodeUpTo(keyBytes + codeBytes(end))) return false;

  const one = i16x8.splat(1);
  let source = CONTENT + keyBytes;
  let group = 0;
  // Of the steps before the start, only the sum matters.
  let skipped = i16x8.splat(0);
  for (; group < start >> 3; group++) {
    const keys = i32(load<u8>(group, CONTENT));
    skipped = i16x8.add(skipped, stepsAt(source, keys, one));
    source += 8 + popcnt(keys);
  }
  let level = lastOf(runningSum(skipped));
  for (const groups = (end + 7) >> 3; group < groups; group++) {
    const keys = i32(load<u8>(group, CONTENT));
    const sums = runningSum(stepsAt(source, keys, one));
    source += 8 + popcnt(keys);
    v128.store(16 * group, i16x8.add(level, sums), SAMPLES);
    level = i16x8.add(level, lastOf(sums));
  }
  return true;
}
