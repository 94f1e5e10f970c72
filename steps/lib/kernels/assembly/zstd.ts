// Decodes the start of a zstd frame of one block, which is what nearly every POD5 row is.
//
// The block's literals lie in four Huffman streams, a quarter in each. The last two are decoded
// only if they are needed. A stream is always decoded to its end, because ending exactly is the
// only sign that it is whole. Whatever is unusual or wrong is refused, and left to the library.
import { readCode } from './huffman';
import { CONTENT, FRAME, LITERALS, MAX_BLOCK, MAX_SEQUENCES, SEQUENCES } from './layout';
import { readSequences } from './sequences';
import { copyVectors, decodePair } from './streams';

const MAGIC: u32 = 0xfd2fb528;
const SINGLE_SEGMENT = 0x20;
const LAST_COMPRESSED_BLOCK = 0b101;
const HUFFMAN_LITERALS = 2;
const FEWEST_LITERALS = 64;
/** Where each of the four streams starts, and where the last one ends. */
const STREAMS = memory.data(5 * 4, 4);

export let contentSize: i32 = 0;
let literalCount: i32 = 0;
let sequenceCount: i32 = 0;
let pairsDone: i32 = 0;
/** How much of CONTENT is there, and the literals and whole sequences that went into it. */
let made: i32 = 0;
let literalsUsed: i32 = 0;
let sequencesDone: i32 = 0;
/** The literals of the next sequence that are among them. */
let runUsed: i32 = 0;

/** Gives the end of the literals' section, or 0. */
function openLiterals(start: usize, blockEnd: usize): usize {
  const header = load<u64>(start);
  const format = i32(header >> 2) & 3;
  if (i32(header & 3) !== HUFFMAN_LITERALS || format === 0) return 0;
  const bits = 6 + 4 * format;
  literalCount = i32(header >> 4) & ((1 << bits) - 1);
  const code = start + 2 + format;
  const end = code + (i32(header >> (4 + bits)) & ((1 << bits) - 1));
  if (end >= blockEnd || literalCount < FEWEST_LITERALS || literalCount > contentSize) return 0;
  const sizes = readCode(code);
  if (sizes === 0) return 0;
  let stream = sizes + 6;
  for (let index = 0; index < 4; index++) {
    store<usize>(STREAMS + 4 * index, stream);
    const next = index < 3 ? stream + load<u16>(sizes + 2 * index) : end;
    if (next <= stream) return 0;
    stream = next;
  }
  store<usize>(STREAMS, end, 16);
  return end;
}

/** The size that the frame states in a field of one, two or four bytes. */
function statedSize(fieldBytes: i32): u32 {
  if (fieldBytes === 1) return load<u8>(FRAME + 5);
  return fieldBytes === 2 ? 256 + u32(load<u16>(FRAME + 5)) : load<u32>(FRAME + 5);
}

/** Opens the `length` bytes at FRAME. False if they are refused. */
export function openBlock(length: usize): bool {
  const flags = i32(load<u8>(FRAME + 4));
  const fieldBytes = 1 << (flags >> 6);
  if (load<u32>(FRAME) !== MAGIC || (flags & 0x3f) !== SINGLE_SEGMENT) return false;
  if (fieldBytes > 4 || statedSize(fieldBytes) > u32(MAX_BLOCK)) return false;
  const size = i32(statedSize(fieldBytes));
  const block = FRAME + 5 + fieldBytes;
  const header = load<u32>(block) & 0xffffff;
  const end = FRAME + length;
  if ((header & 7) !== LAST_COMPRESSED_BLOCK || block + 3 + (header >> 3) !== end) return false;
  if (i32(length) > size) return false;
  contentSize = size;
  pairsDone = made = literalsUsed = sequencesDone = runUsed = 0;
  let next = openLiterals(block + 3, end);
  if (next === 0) return false;

  sequenceCount = load<u8>(next++);
  if (sequenceCount === 0) return next === end && literalCount === size;
  if (sequenceCount >= 128) sequenceCount = ((sequenceCount - 128) << 8) + load<u8>(next++);
  if (sequenceCount === 0 || sequenceCount >= i32(MAX_SEQUENCES)) return false;
  return readSequences(next, end, sequenceCount, literalCount, size);
}

function copyMatch(target: usize, offset: i32, count: i32): void {
  if (offset >= 16) {
    copyVectors(target, target - offset, count);
  } else if (offset === 1) {
    const run = v128.load8_splat(target - 1);
    for (let at = 0; at < count; at += 16) v128.store(target + at, run);
  } else {
    for (let at = 0; at < count; at++) store<u8>(target + at, load<u8>(target + at - offset));
  }
}

/** Carries out sequences until `wanted` bytes are made, or the first `literals` are used up. */
function assemble(wanted: i32, literals: i32): void {
  let target = made;
  let source = literalsUsed;
  let index = sequencesDone;
  let begun = runUsed;
  while (target < wanted) {
    const sequence = SEQUENCES + 12 * index;
    // No match follows the last literals.
    const run = index < sequenceCount ? load<i32>(sequence) - begun : i32.MAX_VALUE;
    const taken = min(run, min(literals - source, wanted - target));
    copyVectors(CONTENT + target, LITERALS + source, taken);
    target += taken;
    source += taken;
    begun += taken;
    if (taken < run) break;
    copyMatch(CONTENT + target, load<i32>(sequence, 8), load<i32>(sequence, 4));
    target += load<i32>(sequence, 4);
    begun = 0;
    index++;
  }
  made = target;
  literalsUsed = source;
  sequencesDone = index;
  runUsed = begun;
}

/** Makes sure that CONTENT holds the open block's first `wanted` bytes. False if it is damaged. */
export function decodeUpTo(wanted: i32): bool {
  const quarter = (literalCount + 3) >> 2;
  if (pairsDone > 0) assemble(wanted, min(literalCount, 2 * quarter * pairsDone));
  for (; made < wanted; pairsDone++) {
    if (pairsDone === 2) return false;
    const streams = STREAMS + 8 * pairsDone;
    const before = 2 * quarter * pairsDone;
    const after = min(literalCount, before + 2 * quarter);
    const isWhole = decodePair(
      load<usize>(streams),
      load<usize>(streams, 4),
      load<usize>(streams, 8),
      LITERALS + before,
      quarter,
      after - before - quarter,
    );
    if (!isWhole) return false;
    assemble(wanted, after);
  }
  return true;
}
