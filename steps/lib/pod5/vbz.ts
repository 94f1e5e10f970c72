// POD5's packing of a signal row, inside its zstd frame: one key bit a sample (set if it takes two
// bytes), then the zig-zagged differences between samples, which wrap at 16 bits.

const SET_BITS = Uint8Array.from({ length: 256 }, (_, byte) => {
  return byte.toString(2).replaceAll('0', '').length;
});

function keyBytes(count: number): number {
  return Math.ceil(count / 8);
}

export function maxPackedSize(count: number): number {
  return keyBytes(count) + 2 * count;
}

/** The frames carry no checksum, so this is the one test of their content. */
function checkSize(packed: Uint8Array, count: number): void {
  const wholeKeys = Math.min(count >> 3, packed.length);
  let wide = SET_BITS[(packed[wholeKeys] ?? 0) & ((1 << (count & 7)) - 1)]!;
  for (let index = 0; index < wholeKeys; index++) wide += SET_BITS[packed[index]!]!;
  const expected = keyBytes(count) + count + wide;
  if (packed.length !== expected) {
    throw new Error(`the row unpacks to ${packed.length} bytes where ${expected} are expected`);
  }
}

/** Fills `target` with the samples from `start` on, of a row that holds `count`. */
export function unpackVbz(
  packed: Uint8Array,
  count: number,
  start: number,
  target: Int16Array,
): void {
  checkSize(packed, count);
  const end = start + target.length;
  let position = keyBytes(count);
  let level = 0;
  for (let index = 0; index < end; index++) {
    let code = packed[position++]!;
    if ((packed[index >> 3]! >> (index & 7)) & 1) code |= packed[position++]! << 8;
    level = (level + ((code >> 1) ^ -(code & 1))) | 0;
    if (index >= start) target[index - start] = level;
  }
}

export function packVbz(samples: Int16Array): Uint8Array {
  const packed = new Uint8Array(maxPackedSize(samples.length));
  let position = keyBytes(samples.length);
  let level = 0;
  for (let index = 0; index < samples.length; index++) {
    const step = ((samples[index]! - level) << 16) >> 16;
    const code = (step << 1) ^ (step >> 31);
    level = samples[index]!;
    packed[position++] = code;
    if (code < 256) continue;
    packed[position++] = code >> 8;
    packed[index >> 3]! |= 1 << (index & 7);
  }
  return packed.subarray(0, position);
}
