// The Huffman code of a zstd block's literals (RFC 8878, 4.2).
import { cursor, logOfTableAt, nextState, readBits, readTable } from './fse';
import { startBackwards, symbolOf } from './fse';
import { CODE_LENGTHS, CODE_SYMBOLS, HUFFMAN_BITS, WEIGHT_TABLE } from './layout';
import { BY_RANK, RANK_SIZES, WEIGHTS } from './layout';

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

/** May write 15 bytes too many, so codes are filled in rising order. */
function fillCodes(start: usize, count: i32, value: i32): void {
  const values = i8x16.splat(i8(value));
  for (let at = 0; at < count; at += 16) v128.store(start + at, values);
}

/** The tables are always looked up by HUFFMAN_BITS bits, however short the longest code is. */
function buildCodes(given: i32): bool {
  for (let at = 0; at < 64; at += 16) v128.store(RANK_SIZES + at, i32x4.splat(0));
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

  for (let symbol = 0; symbol <= given; symbol++) {
    const weight = i32(load<u8>(symbol, WEIGHTS));
    const ranked = load<i32>(4 * weight, RANK_SIZES);
    store<u8>(256 * weight + ranked, symbol, BY_RANK);
    store<i32>(4 * weight, ranked + 1, RANK_SIZES);
  }
  if (load<i32>(RANK_SIZES + 4) < 2) return false;
  for (let weight = 1, start = 0; weight <= longest; weight++) {
    const symbols = load<i32>(4 * weight, RANK_SIZES);
    const codes = 1 << (weight - 1 + HUFFMAN_BITS - longest);
    fillCodes(CODE_LENGTHS + start, symbols * codes, longest + 1 - weight);
    for (let index = 0; index < symbols; index++, start += codes) {
      fillCodes(CODE_SYMBOLS + start, codes, load<u8>(256 * weight + index, BY_RANK));
    }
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
