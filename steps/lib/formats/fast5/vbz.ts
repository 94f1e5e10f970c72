// HDF5 filter 32020. Unlike POD5's packing, a chunk starts with its size in bytes, and each
// sample has a two-bit key for a code of one to four bytes (StreamVByte). The filter's versions
// 0 and 1 differ only for 8-bit data.
import type { Decompress } from '../zstd/codec.ts';

export const VBZ_FILTER = 32020;
const SAMPLE_BYTES = Int16Array.BYTES_PER_ELEMENT;

export function unpackStreamVByte(packed: Uint8Array, count: number, isDelta: boolean): Int16Array {
  let position = Math.ceil(count / 4);
  if (position + count > packed.length) throw new Error('a chunk is too short for its samples');
  const samples = new Int16Array(count);
  let level = 0;
  for (let index = 0; index < count; index++) {
    const extraBytes = (packed[index >> 2]! >> (2 * (index & 3))) & 3;
    let code = packed[position++]!;
    for (let byte = 1; byte <= extraBytes; byte++) code |= packed[position++]! << (8 * byte);
    level = isDelta ? (level + ((code >>> 1) ^ -(code & 1))) | 0 : code;
    samples[index] = level;
  }
  if (position !== packed.length) {
    throw new Error(`a chunk unpacks to ${packed.length} bytes where ${position} are expected`);
  }
  return samples;
}

/** `settings` are the filter's: version, bytes an integer, zig-zag deltas or not, zstd level. */
export function decodeVbzChunk(
  chunk: Uint8Array,
  settings: number[],
  maxBytes: number,
  decompress: Decompress,
): Uint8Array {
  const [version = 0, integerBytes, isDelta, zstdLevel = 1] = settings;
  if (version > 1 || (integerBytes !== 0 && integerBytes !== SAMPLE_BYTES)) {
    throw new Error(`the VBZ settings ${settings.join(', ')} are not those of raw signal`);
  }
  const size = new DataView(chunk.buffer, chunk.byteOffset, chunk.length).getUint32(0, true);
  if (size > maxBytes) throw new Error(`a chunk claims ${size} bytes`);
  const body = chunk.subarray(4);
  const packed = zstdLevel === 0 ? body : decompress(body, 3 * size);
  if (integerBytes === 0) return packed;
  return new Uint8Array(unpackStreamVByte(packed, size >> 1, Boolean(isDelta)).buffer);
}
