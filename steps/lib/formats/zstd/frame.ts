// Checks a zstd frame's outline (RFC 8878, section 3.1.1) before any decoder allocates for it.

const MAGIC = 0xfd2fb528;
const MAX_BLOCK_BYTES = 128 * 1024;
const MAX_WINDOW_EXPONENT = 17;
const RUN_LENGTH_BLOCK = 1;
const DICTIONARY_ID_BYTES = [0, 1, 2, 4];
const CONTENT_SIZE_BYTES = [1, 2, 4, 8];

function readUnsigned(bytes: Uint8Array, offset: number, length: number): number {
  if (offset + length > bytes.length) throw new Error('the zstd frame is cut off');
  let value = 0;
  for (let index = length - 1; index >= 0; index--) value = value * 256 + bytes[offset + index]!;
  return value;
}

/** Streaming decoders go on to any further block or frame, so the outline must fit the size. */
function checkBlocks(frame: Uint8Array, start: number, end: number, contentSize: number): void {
  const maxBlocks = 256 + contentSize / 8192;
  let position = start;
  let blocks = 0;
  for (let isLast = false; !isLast && blocks <= maxBlocks; blocks++) {
    const header = readUnsigned(frame, position, 3);
    isLast = (header & 1) === 1;
    position += 3 + (((header >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : header >> 3);
  }
  if (position !== end || contentSize > blocks * MAX_BLOCK_BYTES) {
    throw new Error('the blocks of the zstd frame do not add up');
  }
}

/** The decompressed size of what must be exactly one frame that states it. */
export function checkedContentSize(frame: Uint8Array, maxSize: number): number {
  if (readUnsigned(frame, 0, 4) !== MAGIC) throw new Error('the data are not a zstd frame');
  const flags = readUnsigned(frame, 4, 1);
  const hasWindow = (flags & 0x20) === 0;
  const hasChecksum = (flags & 0x04) !== 0;
  if (hasWindow && flags >> 6 === 0) throw new Error('the zstd frame does not state its size');
  if (hasWindow && readUnsigned(frame, 5, 1) >> 3 >= MAX_WINDOW_EXPONENT) {
    throw new Error('the zstd frame asks for too large a window');
  }

  const sizeOffset = (hasWindow ? 6 : 5) + DICTIONARY_ID_BYTES[flags & 3]!;
  const sizeBytes = CONTENT_SIZE_BYTES[flags >> 6]!;
  const size = readUnsigned(frame, sizeOffset, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  if (size > maxSize) throw new Error(`the zstd frame claims ${size} bytes, above ${maxSize}`);
  checkBlocks(frame, sizeOffset + sizeBytes, frame.length - (hasChecksum ? 4 : 0), size);
  return size;
}
