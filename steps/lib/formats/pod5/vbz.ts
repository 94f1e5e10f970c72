// POD5's packing of a signal row, inside its zstd frame: one key bit a sample (set if it takes two
// bytes), then the zig-zagged differences between samples, which wrap at 16 bits.

function keyBytes(count: number): number {
  return Math.ceil(count / 8);
}

export function maxPackedSize(count: number): number {
  return keyBytes(count) + 2 * count;
}

function setBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The frames carry no checksum, so this is the one test of their content. */
function checkSize(packed: Uint8Array, count: number): void {
  const wholeKeys = Math.min(count >> 3, packed.length);
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  let wide = setBits((packed[wholeKeys] ?? 0) & ((1 << (count & 7)) - 1));
  let index = 0;
  for (; index + 4 <= wholeKeys; index += 4) wide += setBits(view.getInt32(index, true));
  for (; index < wholeKeys; index++) wide += setBits(packed[index]!);
  const expected = keyBytes(count) + count + wide;
  if (packed.length !== expected) {
    throw new Error(`the row unpacks to ${packed.length} bytes where ${expected} are expected`);
  }
}

const unzigzag = (code: number): number => (code >> 1) ^ -(code & 1);

/** Four one-byte codes to their four steps, each a signed byte. */
function fourSteps(codes: number): number {
  return ((codes >>> 1) & 0x7f7f7f7f) ^ Math.imul(codes & 0x01010101, 0xff);
}

/** The sum of the steps of four one-byte codes, in two 16-bit lanes, each step raised by 128. */
function raisedSteps(codes: number): number {
  const steps = fourSteps(codes) ^ 0x80808080;
  return (steps & 0x00ff00ff) + ((steps >>> 8) & 0x00ff00ff);
}

/** The level after the one-byte codes from `from` to `to`, which are eight at a time. */
function skipNarrow(view: DataView, from: number, to: number, level: number): number {
  for (let position = from; position < to; position += 8) {
    const lanes =
      raisedSteps(view.getInt32(position, true)) + raisedSteps(view.getInt32(position + 4, true));
    level = (level + (lanes & 0xffff) + (lanes >>> 16) - 8 * 128) | 0;
  }
  return level;
}

/** The same, and it writes each sample on the way, from `target[index]` on. */
function decodeNarrow(
  view: DataView,
  from: number,
  to: number,
  level: number,
  target: Int16Array,
  index: number,
): number {
  for (let position = from; position < to; position += 4, index += 4) {
    const steps = fourSteps(view.getInt32(position, true));
    target[index] = level = (level + ((steps << 24) >> 24)) | 0;
    target[index + 1] = level = (level + ((steps << 16) >> 24)) | 0;
    target[index + 2] = level = (level + ((steps << 8) >> 24)) | 0;
    target[index + 3] = level = (level + (steps >> 24)) | 0;
  }
  return level;
}

/** Fills `target` with the samples from `start` on, of a row that holds `count`. */
export function unpackVbz(
  packed: Uint8Array,
  count: number,
  start: number,
  target: Int16Array,
): void {
  checkSize(packed, count);
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  const end = start + target.length;
  let position = keyBytes(count);
  let level = 0;
  for (let first = 0; first < end;) {
    // Eight samples share a key byte, and it is nearly always 0, so most come in long runs.
    const limit = first < start ? start : end;
    let last = first;
    while (last + 8 <= limit && packed[last >> 3] === 0) last += 8;
    if (last > first) {
      const to = position + last - first;
      level =
        first < start
          ? skipNarrow(view, position, to, level)
          : decodeNarrow(view, position, to, level, target, first - start);
      position = to;
    } else {
      const keys = packed[first >> 3]!;
      last = Math.min(end, first + 8);
      for (let index = first; index < last; index++) {
        let code = packed[position++]!;
        if ((keys >> (index & 7)) & 1) code |= packed[position++]! << 8;
        level = (level + unzigzag(code)) | 0;
        if (index >= start) target[index - start] = level;
      }
    }
    first = last;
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
