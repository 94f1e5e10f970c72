// Decodes two Huffman streams of a zstd block, with the code that huffman.ts has built.
//
// Each symbol waits for the one before it, so a processor has time for eight readers at once. A
// stream's four readers start at even distances, most likely within a symbol, but a Huffman code
// soon falls into step. A reader's symbols count from the first place that the one before comes to.
// All eight take the same number of steps, and what one reads beyond its share is dropped.
import { markBefore } from './fse';
import { CODE_LENGTHS, CODE_SYMBOLS, HUFFMAN_BITS, LANE_BYTES, LANES, PLACES } from './layout';

const READERS = 4;
/** So many symbols surely lie in one word. */
const STRIDE = 5;
/** A row of PLACES: where the readers of the first stream have come to, then those of the second. */
const ROW_BYTES = 2 * READERS * 4;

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

/** Decodes `count` symbols, and gives the place that it comes to. */
function decodeAlone(place: i32, target: usize, count: i32): i32 {
  for (const end = target + count; target < end;) {
    let bits = bitsBefore(place);
    for (const stop = min(end, target + STRIDE); target < stop; target++) {
      store<u8>(target, symbolAt(bits));
      bits <<= lengthAt(bits);
    }
    place -= i32(ctz(bits));
  }
  return place;
}

// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- only a method can be marked inline
class Readers {
  /** A stride of each reader of one stream. Their new places go into the next row. */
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
    store<i32>(places, load<i32>(places, 0) - i32(ctz(a)), ROW_BYTES + 0);
    store<i32>(places, load<i32>(places, 4) - i32(ctz(b)), ROW_BYTES + 4);
    store<i32>(places, load<i32>(places, 8) - i32(ctz(c)), ROW_BYTES + 8);
    store<i32>(places, load<i32>(places, 12) - i32(ctz(d)), ROW_BYTES + 12);
  }
}

function placeOf(lane: i32, strides: i32): i32 {
  return load<i32>(ROW_BYTES * strides + 4 * lane, PLACES);
}

/** Where each reader's share of its stream ends, as in a row of PLACES. */
const GOALS = memory.data(ROW_BYTES, 16);

function goalOf(lane: i32): i32 {
  return load<i32>(4 * lane, GOALS);
}

function laggardsAt(row: usize): i32 {
  const first = i32x4.bitmask(i32x4.gt_s(v128.load(row), v128.load(GOALS)));
  const second = i32x4.bitmask(i32x4.gt_s(v128.load(row, 16), v128.load(GOALS, 16)));
  return popcnt(first | (second << READERS));
}

/**
 * For streams of about `count` symbols. It goes on until at most one reader is short of its goal,
 * which is then faster alone. Gives the number of strides.
 */
function decodeLanes(count: i32): i32 {
  const share = usize(count / READERS);
  let row = PLACES;
  let done: usize = 0;
  // A lane has room for twice its share.
  for (; done < share || (done < 2 * share && laggardsAt(row) > 1); done += STRIDE) {
    Readers.stride(row, done);
    Readers.stride(row + 4 * READERS, done + READERS * LANE_BYTES);
    row += ROW_BYTES;
  }
  return i32(done) / STRIDE;
}

/** Makes one stream of the lanes from `first` on. True if the stream ends exactly. */
function joinLanes(first: i32, strides: i32, target: usize, count: i32): bool {
  let place = placeOf(first, 0);
  let made = 0;
  for (let lane = first; lane < first + READERS; lane++) {
    let kept = strides;
    while (placeOf(lane, kept) < goalOf(lane)) kept--;
    const done = STRIDE * kept;
    let ahead = placeOf(lane, 0);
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
    copyVectors(target + made, LANES + usize(lane) * LANE_BYTES + dropped, done - dropped);
    made += done - dropped;
    place = placeOf(lane, kept);
  }
  return decodeAlone(place, target + made, count - made) === goalOf(first + READERS - 1);
}

/** Shares the stream [start, end) among the readers from `first` on. False if it has no end mark. */
function placeReaders(first: i32, start: usize, end: usize): bool {
  const top = markBefore(end);
  const bits = top - 8 * i32(start);
  for (let reader = 0; reader < READERS; reader++) {
    store<i32>(PLACES + 4 * (first + reader), top - (bits * reader) / READERS);
    store<i32>(GOALS + 4 * (first + reader), top - (bits * (reader + 1)) / READERS);
  }
  return top >= 0;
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
  if (!placeReaders(0, start, middle) || !placeReaders(READERS, middle, end)) return false;
  const strides = decodeLanes(secondCount);
  return (
    joinLanes(0, strides, target, firstCount) &&
    joinLanes(READERS, strides, target + firstCount, secondCount)
  );
}
