// The Huffman code of a zstd block's literals (RFC 8878, 4.2).
import { cursor, logOfTableAt, markBefore, nextState, readBits, readTable } from './fse';
import { startBackwards, symbolOf } from './fse';
import { CODE_LENGTHS, CODE_SYMBOLS, HUFFMAN_BITS, LITERAL_TABLE } from './layout';
import { RANK_STARTS, WEIGHTS } from './layout';

const MAX_WEIGHTS_LOG = 6;
const FIRST_PLAIN_HEADER = 128;

/** Two states take turns until the bits run out. Gives the number of weights, or 0. */
function readCodedWeights(start: usize, end: usize): i32 {
  const table = LITERAL_TABLE;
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

function fillCodes(start: usize, count: i32, value: i32): void {
  if (count >= 16) {
    for (let at = 0; at < count; at += 16) v128.store(start + at, i8x16.splat(i8(value)));
  } else {
    for (let at = 0; at < count; at++) store<u8>(start + at, value);
  }
}

/** The tables are always looked up by HUFFMAN_BITS bits, however short the longest code is. */
function buildCodes(given: i32): bool {
  for (let at = 0; at < 64; at += 16) v128.store(RANK_STARTS + at, i32x4.splat(0));
  let total = 0;
  for (let symbol = 0; symbol < given; symbol++) {
    const weight = i32(load<u8>(WEIGHTS + symbol));
    total += (1 << weight) >> 1;
  }
  const longest = 32 - clz(total);
  // The last weight is the one that brings the total to a power of two.
  const rest = (1 << longest) - total;
  if (total === 0 || longest > HUFFMAN_BITS || popcnt(rest) !== 1) return false;
  store<u8>(WEIGHTS + given, 32 - clz(rest));

  const spread = HUFFMAN_BITS - longest;
  for (let symbol = 0; symbol <= given; symbol++) {
    const rank = RANK_STARTS + 4 * i32(load<u8>(WEIGHTS + symbol));
    store<i32>(rank, load<i32>(rank) + 1);
  }
  if (load<i32>(RANK_STARTS + 4) < 2) return false;
  for (let weight = 1, start = 0; weight <= longest; weight++) {
    const codes = load<i32>(RANK_STARTS + 4 * weight) << (weight - 1 + spread);
    store<i32>(RANK_STARTS + 4 * weight, start);
    // What spills over is overwritten by the next weight.
    fillCodes(CODE_LENGTHS + start, (codes + 15) & ~15, longest + 1 - weight);
    start += codes;
  }
  for (let symbol = 0; symbol <= given; symbol++) {
    const weight = i32(load<u8>(WEIGHTS + symbol));
    if (weight === 0) continue;
    const start = load<i32>(RANK_STARTS + 4 * weight);
    const codes = 1 << (weight - 1 + spread);
    store<i32>(RANK_STARTS + 4 * weight, start + codes);
    fillCodes(CODE_SYMBOLS + start, codes, symbol);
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

/** The 56 or more bits before `place`, highest first, and a low bit that counts the shifts. */
function bitsBefore(place: i32): u64 {
  return (load<u64>((place >> 3) - 7) << (8 - (place & 7))) | 1;
}

function decodeSymbol(bits: u64, target: usize): u64 {
  const code = usize(bits >> (64 - HUFFMAN_BITS));
  store<u8>(target, load<u8>(code, CODE_SYMBOLS));
  const length = u64(load<u8>(code, CODE_LENGTHS));
  return bits << length;
}

function endsAt(start: usize, place: i32, target: usize, end: usize): bool {
  for (; target < end; target++) place -= i32(ctz(decodeSymbol(bitsBefore(place), target)));
  return place === 8 * i32(start);
}

/**
 * Decodes the streams [start, middle) and [middle, end) side by side, since each symbol of one
 * waits for the one before it. The second is no longer than the first. True if both end exactly.
 */
export function decodePair(
  start: usize,
  middle: usize,
  end: usize,
  target: usize,
  firstCount: usize,
  secondCount: usize,
): bool {
  let first = markBefore(middle);
  let second = markBefore(end);
  if (first < 0 || second < 0) return false;
  const otherTarget = target + firstCount;
  const otherEnd = otherTarget + secondCount;
  let one = target;
  let other = otherTarget;
  for (; other + 5 <= otherEnd; one += 5, other += 5) {
    let a = decodeSymbol(bitsBefore(first), one);
    let b = decodeSymbol(bitsBefore(second), other);
    a = decodeSymbol(a, one + 1);
    b = decodeSymbol(b, other + 1);
    a = decodeSymbol(a, one + 2);
    b = decodeSymbol(b, other + 2);
    a = decodeSymbol(a, one + 3);
    b = decodeSymbol(b, other + 3);
    first -= i32(ctz(decodeSymbol(a, one + 4)));
    second -= i32(ctz(decodeSymbol(b, other + 4)));
  }
  return endsAt(start, first, one, otherTarget) && endsAt(middle, second, other, otherEnd);
}
