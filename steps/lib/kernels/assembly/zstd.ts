// Decodes the start of a zstd frame of one block, which is what nearly every POD5 row is.
//
// The block's literals lie in four Huffman streams, a quarter in each. The last two are decoded
// only if they are needed. A stream is always decoded to its end, because ending exactly is the
// only sign that it is whole. Whatever is unusual or wrong is refused, and left to the library.
import { readCode } from './huffman';
import { CONTENT, FRAME, LITERALS, MAX_SEQUENCES, SEQUENCES } from './layout';
import { readSequences } from './sequences';
import { copyVectors, decodePair } from './streams';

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
/** How much of CONTENT is there. */
let made: i32 = 0;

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

/** The frame at FRAME has a sound outline and states `size`. False if it is refused. */
export function openBlock(length: usize, size: i32): bool {
  const flags = i32(load<u8>(FRAME + 4));
  if ((flags & 0x3f) !== SINGLE_SEGMENT) return false;
  const block = FRAME + 5 + (1 << (flags >> 6));
  const end = FRAME + length;
  if ((load<u8>(block) & 7) !== LAST_COMPRESSED_BLOCK || i32(length) > size) return false;
  contentSize = size;
  pairsDone = made = 0;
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

/** Carries out the sequences for as far as these literals go. Gives the bytes made. */
function assemble(literals: i32): i32 {
  let target = CONTENT;
  let source = LITERALS;
  for (let index = 0; index < sequenceCount; index++) {
    const sequence = SEQUENCES + 12 * index;
    const run = load<i32>(sequence);
    if (run > literals) break;
    copyVectors(target, source, run);
    copyMatch(target + run, load<i32>(sequence, 8), load<i32>(sequence, 4));
    target += run + load<i32>(sequence, 4);
    source += run;
    literals -= run;
  }
  copyVectors(target, source, literals);
  return i32(target - CONTENT) + literals;
}

/** Makes sure that CONTENT holds the open block's first `wanted` bytes. False if it is damaged. */
export function decodeUpTo(wanted: i32): bool {
  const quarter = (literalCount + 3) >> 2;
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
    made = assemble(after);
  }
  return true;
}
