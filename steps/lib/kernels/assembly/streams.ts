// Decodes two Huffman streams of a zstd block, with the code that huffman.ts has built.
//
// Each symbol waits for the one before it, so a processor has time for four readers at once. The
// second reader of a stream starts at its middle bit, most likely within a symbol, but a Huffman
// code soon falls into step. Its symbols count from the first place that both readers come to.
import { markBefore } from './fse';
import { CODE_LENGTHS, CODE_SYMBOLS, HUFFMAN_BITS, LANE_BYTES, LANES } from './layout';

/** The most that five symbols take. */
const STRIDE_BITS = 5 * HUFFMAN_BITS;

/** May write 15 bytes too many. */
export function copyVectors(target: usize, source: usize, count: i32): void {
  for (let at = 0; at < count; at += 16) v128.store(target + at, v128.load(source + at));
}

/** The 56 or more bits before `place`, highest first, and a low bit that counts the shifts. */
function bitsBefore(place: i32): u64 {
  return (load<u64>((place >> 3) - 7) << (8 - (place & 7))) | 1;
}

function lengthAt(bits: u64): u64 {
  return u64(load<u8>(usize(bits >> (64 - HUFFMAN_BITS)), CODE_LENGTHS));
}

function symbolAt(bits: u64): u8 {
  return load<u8>(usize(bits >> (64 - HUFFMAN_BITS)), CODE_SYMBOLS);
}

function decodeSymbol(bits: u64, target: usize): u64 {
  store<u8>(target, symbolAt(bits));
  return bits << lengthAt(bits);
}

/** Decodes `count` symbols, and gives the place that it comes to. */
function decodeAlone(place: i32, target: usize, count: i32): i32 {
  for (const end = target + count; target < end;) {
    let bits = bitsBefore(place);
    for (const stop = min(end, target + 5); target < stop; target++) {
      bits = decodeSymbol(bits, target);
    }
    place -= i32(ctz(bits));
  }
  return place;
}

/** Where the four readers have come to. */
const PLACES = memory.data(16, 4);

/** Writes up to `most` symbols to each lane, and stops short of the floors. Gives their number. */
function decodeLanes(most: i32, floor: i32, otherFloor: i32): i32 {
  let done: usize = 0;
  while (true) {
    const room = min(
      min(load<i32>(PLACES), load<i32>(PLACES, 4)) - floor,
      min(load<i32>(PLACES, 8), load<i32>(PLACES, 12)) - otherFloor,
    );
    const strides = min(room / STRIDE_BITS, (most - i32(done)) / 5);
    if (strides <= 0) return i32(done);
    for (const end = done + 5 * strides; done < end; done += 5) {
      let a = bitsBefore(load<i32>(PLACES));
      let b = bitsBefore(load<i32>(PLACES, 4));
      let c = bitsBefore(load<i32>(PLACES, 8));
      let d = bitsBefore(load<i32>(PLACES, 12));
      a = decodeSymbol(a, done + LANES);
      b = decodeSymbol(b, done + (LANES + LANE_BYTES));
      c = decodeSymbol(c, done + (LANES + 2 * LANE_BYTES));
      d = decodeSymbol(d, done + (LANES + 3 * LANE_BYTES));
      a = decodeSymbol(a, done + (LANES + 1));
      b = decodeSymbol(b, done + (LANES + LANE_BYTES + 1));
      c = decodeSymbol(c, done + (LANES + 2 * LANE_BYTES + 1));
      d = decodeSymbol(d, done + (LANES + 3 * LANE_BYTES + 1));
      a = decodeSymbol(a, done + (LANES + 2));
      b = decodeSymbol(b, done + (LANES + LANE_BYTES + 2));
      c = decodeSymbol(c, done + (LANES + 2 * LANE_BYTES + 2));
      d = decodeSymbol(d, done + (LANES + 3 * LANE_BYTES + 2));
      a = decodeSymbol(a, done + (LANES + 3));
      b = decodeSymbol(b, done + (LANES + LANE_BYTES + 3));
      c = decodeSymbol(c, done + (LANES + 2 * LANE_BYTES + 3));
      d = decodeSymbol(d, done + (LANES + 3 * LANE_BYTES + 3));
      a = decodeSymbol(a, done + (LANES + 4));
      b = decodeSymbol(b, done + (LANES + LANE_BYTES + 4));
      c = decodeSymbol(c, done + (LANES + 2 * LANE_BYTES + 4));
      d = decodeSymbol(d, done + (LANES + 3 * LANE_BYTES + 4));
      store<i32>(PLACES, load<i32>(PLACES, 0) - i32(ctz(a)), 0);
      store<i32>(PLACES, load<i32>(PLACES, 4) - i32(ctz(b)), 4);
      store<i32>(PLACES, load<i32>(PLACES, 8) - i32(ctz(c)), 8);
      store<i32>(PLACES, load<i32>(PLACES, 12) - i32(ctz(d)), 12);
    }
  }
}

/**
 * Makes one stream of lane `lane` and the next, which began at `half`. Each holds `done` symbols.
 * True if the stream ends exactly.
 */
function joinLanes(lane: i32, done: i32, half: i32, floor: i32, target: usize, count: i32): bool {
  const symbols = LANES + usize(lane) * LANE_BYTES;
  copyVectors(target, symbols, done);
  let place = load<i32>(PLACES + 4 * lane);
  let made = done;
  let dropped = 0;
  while (place !== half && dropped < done && made < count) {
    if (place > half) {
      const surelyBefore = min(count - made, max(1, (place - half) / HUFFMAN_BITS));
      place = decodeAlone(place, target + made, surelyBefore);
      made += surelyBefore;
    } else {
      half -= i32(lengthAt(bitsBefore(half)));
      dropped++;
    }
  }
  if (place === half) {
    if (made + done - dropped > count) return false;
    copyVectors(target + made, symbols + LANE_BYTES + dropped, done - dropped);
    made += done - dropped;
    place = load<i32>(PLACES + 4 * lane, 4);
  }
  return decodeAlone(place, target + made, count - made) === floor;
}

/**
 * Decodes the streams [start, middle) and [middle, end). The second has no more symbols than the
 * first. True if both end exactly.
 */
export function decodePair(
  start: usize,
  middle: usize,
  end: usize,
  target: usize,
  firstCount: i32,
  secondCount: i32,
): bool {
  const top = markBefore(middle);
  const otherTop = markBefore(end);
  if (top < 0 || otherTop < 0) return false;
  const floor = 8 * i32(start);
  const otherFloor = 8 * i32(middle);
  const half = (top + floor) >> 1;
  const otherHalf = (otherTop + otherFloor) >> 1;
  v128.store(PLACES, i32x4(top, half, otherTop, otherHalf));
  const done = decodeLanes(secondCount, floor, otherFloor);
  return (
    joinLanes(0, done, half, floor, target, firstCount) &&
    joinLanes(2, done, otherHalf, otherFloor, target + firstCount, secondCount)
  );
}
