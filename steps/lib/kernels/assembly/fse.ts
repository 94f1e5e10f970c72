// zstd's finite state entropy tables, and the bit streams that it reads backwards (RFC 8878, 4.1).
import { SHARES } from './layout';

/** The place of the stream that is being read, in bits from the start of memory. */
export let cursor: i32 = 0;

function bitsAt(place: i32, count: i32): i32 {
  return i32(load<u64>(place >> 3) >> (place & 7)) & ((1 << count) - 1);
}

/** The place of the set bit that closes a stream; -1 if its last byte has none. */
export function markBefore(end: usize): i32 {
  const last = i32(load<u8>(end - 1));
  return last === 0 ? -1 : 8 * i32(end - 1) + 31 - clz(last);
}

export function startBackwards(end: usize): bool {
  cursor = markBefore(end);
  return cursor >= 0;
}

export function readBits(count: i32): i32 {
  cursor -= count;
  return bitsAt(cursor, count);
}

// A state is four bytes: its symbol, how many bits lead on from it, and the base that they add to.
export function symbolOf(table: usize, state: i32): i32 {
  return load<u8>(table + 4 * state);
}

export function nextState(table: usize, state: i32): i32 {
  const entry = load<u32>(table + 4 * state);
  return (entry >> 16) + readBits((entry >> 8) & 0xff);
}

/** May write 32 bytes too many, so stretches are filled in rising order. */
export function fillVectors(start: usize, count: i32, value: i32): void {
  const values = i8x16.splat(i8(value));
  let at = 0;
  do {
    v128.store(start + at, values);
    v128.store(start + at, values, 16);
  } while ((at += 32) < count);
}

/** Each symbol as often as its share. */
const LISTED = memory.data(512 + 32);

/** From SHARES, which it uses up. A share of -1 is less than one state's worth. */
export function buildTable(table: usize, symbols: i32, log: i32): void {
  const size = 1 << log;
  let common = size;
  for (let symbol = 0, listed = 0; symbol < symbols; symbol++) {
    const share = i32(load<i16>(SHARES + 2 * symbol));
    store<i16>(SHARES + 2 * symbol, abs(share));
    if (share < 0) store<u8>(table + 4 * --common, symbol);
    fillVectors(LISTED + listed, share, symbol);
    listed += max(share, 0);
  }
  const stride = (size >> 1) + (size >> 3) + 3;
  for (let placed = 0, state = 0; placed < common; state = (state + stride) & (size - 1)) {
    if (state < common) store<u8>(table + 4 * state, load<u8>(LISTED + placed++));
  }
  for (let state = 0; state < size; state++) {
    const symbol = symbolOf(table, state);
    const turn = i32(load<i16>(SHARES + 2 * symbol));
    store<i16>(SHARES + 2 * symbol, turn + 1);
    const bits = log - (31 - clz(turn));
    store<u32>(table + 4 * state, symbol | (bits << 8) | (((turn << bits) - size) << 16));
  }
}

export function logOfTableAt(start: usize): i32 {
  return 5 + (load<u8>(start) & 15);
}

/** Builds the table that is described at `start`. Gives the end of the description, or 0. */
export function readTable(table: usize, start: usize, maxSymbols: i32, maxLog: i32): usize {
  const log = logOfTableAt(start);
  if (log > maxLog) return 0;
  let place = 8 * i32(start) + 4;
  let symbols = 0;
  for (let left = 1 << log; left > 0;) {
    if (symbols >= maxSymbols) return 0;
    // Values run from 0 to left + 1, and the lowest of them take one bit less.
    const bits = 32 - clz(left + 1);
    const spare = (1 << bits) - (left + 2);
    let value = bitsAt(place, bits - 1);
    if (value < spare) {
      place += bits - 1;
    } else {
      value = bitsAt(place, bits);
      if (value >= 1 << (bits - 1)) value -= spare;
      place += bits;
    }
    store<i16>(SHARES + 2 * symbols++, value - 1);
    left -= abs(value - 1);
    for (let zeros = value === 1 ? 3 : 0; zeros === 3; place += 2) {
      zeros = bitsAt(place, 2);
      if (symbols + zeros > maxSymbols) return 0;
      store<u64>(SHARES + 2 * symbols, 0);
      symbols += zeros;
    }
  }
  buildTable(table, symbols, log);
  return (place + 7) >> 3;
}
