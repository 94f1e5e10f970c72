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

function runningSum(steps: v128): v128 {
  const zero = i16x8.splat(0);
  const pairs = i16x8.add(steps, i64x2.shl(steps, 16));
  const halves = i16x8.add(pairs, i64x2.shl(pairs, 32));
  return i16x8.add(halves, v128.shuffle<i16>(halves, zero, 8, 8, 8, 8, 3, 3, 3, 3));
}

/** Writes the first `end` of the open block's `count` samples to SAMPLES. False if it is damaged. */
export function unpackRow(count: i32, end: i32): bool {
  const keyBytes = (count + 7) >> 3;
  if (!decodeUpTo(keyBytes) || keyBytes + codeBytes(count) !== contentSize) return false;
  if (!decodeUpTo(keyBytes + codeBytes(end))) return false;

  const zero = i16x8.splat(0);
  const one = i16x8.splat(1);
  let level = zero;
  let source = CONTENT + keyBytes;
  for (let group = 0; 8 * group < end; group++) {
    const keys = i32(load<u8>(group, CONTENT));
    const codes = i8x16.swizzle(v128.load(source), v128.load(16 * keys, SHUFFLES));
    source += 8 + popcnt(keys);
    const steps = v128.xor(i16x8.shr_u(codes, 1), i16x8.sub(zero, v128.and(codes, one)));
    const samples = i16x8.add(level, runningSum(steps));
    v128.store(16 * group, samples, SAMPLES);
    level = v128.shuffle<i16>(samples, samples, 7, 7, 7, 7, 7, 7, 7, 7);
  }
  return true;
}
