// Decodes two Huffman streams of a zstd block, with the code that huffman.ts has built.
//
// Each symbol waits for the one before it, so a processor has time for eight readers at once. A
// stream's four readers start at even distances, most likely within a symbol, but a Huffman code
// soon falls into step. A reader's symbols count from the first place that the one before comes to.
import { markBefore } from './fse';
import { CODE_LENGTHS, CODE_SYMBOLS, HUFFMAN_BITS, LANE_BYTES, LANES } from './layout';

/** The most that five symbols take. */
const STRIDE_BITS = 5 * HUFFMAN_BITS;

/** May write 48 bytes too many. Most copies then take one turn, and no branch is mistaken. */
export function copyVectors(target: usize, source: usize, count: i32): void {
  const end = target + count;
  do {
    v128.store(target, v128.load(source));
    v128.store(target, v128.load(source, 16), 16);
    v128.store(target, v128.load(source, 32), 32);
    target += 48;
    source += 48;
  } while (target < end);
}

/** The 56 or more bits before `place`, highest first, and a low bit that counts the shifts. */
function bitsBefore(place: i32): u64 {
  const lowest = place - 57;
  return (load<u64>(lowest >> 3) << u64(u32(~lowest & 7))) | 1;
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

const READERS = 4;
/** Where the readers of the first stream have come to, then those of the second. */
const PLACES = memory.data(2 * READERS * 4, 16);

// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- only a method can be marked inline
class Readers {
  /** Five more symbols from each reader of one stream. */
  @inline
  static stride(places: usize, target: usize): void {
    let a = bitsBefore(load<i32>(places));
    let b = bitsBefore(load<i32>(places, 4));
    let c = bitsBefore(load<i32>(places, 8));
    let d = bitsBefore(load<i32>(places, 12));
    store<u8>(target, symbolAt(a), LANES + 0 * LANE_BYTES + 0);
    a <<= lengthAt(a);
    store<u8>(target, symbolAt(b), LANES + 1 * LANE_BYTES + 0);
    b <<= lengthAt(b);
    store<u8>(target, symbolAt(c), LANES + 2 * LANE_BYTES + 0);
    c <<= lengthAt(c);
    store<u8>(target, symbolAt(d), LANES + 3 * LANE_BYTES + 0);
    d <<= lengthAt(d);
    store<u8>(target, symbolAt(a), LANES + 0 * LANE_BYTES + 1);
    a <<= lengthAt(a);
    store<u8>(target, symbolAt(b), LANES + 1 * LANE_BYTES + 1);
    b <<= lengthAt(b);
    store<u8>(target, symbolAt(c), LANES + 2 * LANE_BYTES + 1);
    c <<= lengthAt(c);
    store<u8>(target, symbolAt(d), LANES + 3 * LANE_BYTES + 1);
    d <<= lengthAt(d);
    store<u8>(target, symbolAt(a), LANES + 0 * LANE_BYTES + 2);
    a <<= lengthAt(a);
    store<u8>(target, symbolAt(b), LANES + 1 * LANE_BYTES + 2);
    b <<= lengthAt(b);
    store<u8>(target, symbolAt(c), LANES + 2 * LANE_BYTES + 2);
    c <<= lengthAt(c);
    store<u8>(target, symbolAt(d), LANES + 3 * LANE_BYTES + 2);
    d <<= lengthAt(d);
    store<u8>(target, symbolAt(a), LANES + 0 * LANE_BYTES + 3);
    a <<= lengthAt(a);
    store<u8>(target, symbolAt(b), LANES + 1 * LANE_BYTES + 3);
    b <<= lengthAt(b);
    store<u8>(target, symbolAt(c), LANES + 2 * LANE_BYTES + 3);
    c <<= lengthAt(c);
    store<u8>(target, symbolAt(d), LANES + 3 * LANE_BYTES + 3);
    d <<= lengthAt(d);
    store<u8>(target, symbolAt(a), LANES + 0 * LANE_BYTES + 4);
    a <<= lengthAt(a);
    store<u8>(target, symbolAt(b), LANES + 1 * LANE_BYTES + 4);
    b <<= lengthAt(b);
    store<u8>(target, symbolAt(c), LANES + 2 * LANE_BYTES + 4);
    c <<= lengthAt(c);
    store<u8>(target, symbolAt(d), LANES + 3 * LANE_BYTES + 4);
    d <<= lengthAt(d);
    store<i32>(places, load<i32>(places, 0) - i32(ctz(a)), 0);
    store<i32>(places, load<i32>(places, 4) - i32(ctz(b)), 4);
    store<i32>(places, load<i32>(places, 8) - i32(ctz(c)), 8);
    store<i32>(places, load<i32>(places, 12) - i32(ctz(d)), 12);
  }
}

function lowestOf(places: usize): i32 {
  return min(
    min(load<i32>(places), load<i32>(places, 4)),
    min(load<i32>(places, 8), load<i32>(places, 12)),
  );
}

/** Writes up to `most` symbols to each lane, and stops short of the floors. Gives their number. */
function decodeLanes(most: i32, floor: i32, otherFloor: i32): i32 {
  let done: usize = 0;
  while (true) {
    const room = min(lowestOf(PLACES) - floor, lowestOf(PLACES + 16) - otherFloor);
    const strides = min(room / STRIDE_BITS, (most - i32(done)) / 5);
    if (strides <= 0) return i32(done);
    for (const end = done + 5 * strides; done < end; done += 5) {
      Readers.stride(PLACES, done);
      Readers.stride(PLACES + 16, done + 4 * LANE_BYTES);
    }
  }
}

function startOf(reader: i32, top: i32, floor: i32): i32 {
  return top - ((top - floor) * reader) / READERS;
}

/**
 * Makes one stream of the lanes from `lane` on, each of which holds `done` symbols. True if the
 * stream ends exactly.
 */
function joinLanes(lane: i32, done: i32, top: i32, floor: i32, target: usize, count: i32): bool {
  let place = top;
  let made = 0;
  for (let reader = 0; reader < READERS; reader++) {
    let ahead = startOf(reader, top, floor);
    let dropped = 0;
    while (place !== ahead && dropped < done && made < count) {
      if (place > ahead) {
        const surelyBefore = min(count - made, max(1, (place - ahead) / HUFFMAN_BITS));
        place = decodeAlone(place, target + made, surelyBefore);
        made += surelyBefore;
      } else {
        ahead -= i32(lengthAt(bitsBefore(ahead)));
        dropped++;
      }
    }
    if (place !== ahead) continue;
    if (made + done - dropped > count) return false;
    copyVectors(target + made, LANES + usize(lane + reader) * LANE_BYTES + dropped, done - dropped);
    made += done - dropped;
    place = load<i32>(PLACES + 4 * (lane + reader));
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
  for (let reader = 0; reader < READERS; reader++) {
    store<i32>(PLACES + 4 * reader, startOf(reader, top, floor));
    store<i32>(PLACES + 4 * (READERS + reader), startOf(reader, otherTop, otherFloor));
  }
  // A lane has room for half a stream, which is twice its share.
  const done = decodeLanes(secondCount >> 1, floor, otherFloor);
  return (
    joinLanes(0, done, top, floor, target, firstCount) &&
    joinLanes(READERS, done, otherTop, otherFloor, target + firstCount, secondCount)
  );
}
