export const UUID_BYTES = 16;

const HEX_VALUES = new Int8Array(128).fill(-1);
for (let value = 0; value < 16; value++) {
  HEX_VALUES[value.toString(16).charCodeAt(0)] = value;
  HEX_VALUES[value.toString(16).toUpperCase().charCodeAt(0)] = value;
}
const BYTE_POSITIONS = Uint8Array.of(0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34);
const DASH_POSITIONS = [8, 13, 18, 23];
const DASH = 0x2d;
const HEX_DIGITS = Buffer.from('0123456789abcdef');
const scratch = Buffer.alloc(36, DASH);

/** Writes the 16 bytes of a UUID into `target`; false if the text is no UUID. */
export function parseUuid(text: string, target: Uint8Array, offset = 0): boolean {
  if (text.length !== 36) return false;
  for (let dash = 0; dash < DASH_POSITIONS.length; dash++) {
    if (text.charCodeAt(DASH_POSITIONS[dash]!) !== DASH) return false;
  }
  for (let index = 0; index < UUID_BYTES; index++) {
    const position = BYTE_POSITIONS[index]!;
    const high = HEX_VALUES[text.charCodeAt(position)] ?? -1;
    const low = HEX_VALUES[text.charCodeAt(position + 1)] ?? -1;
    if (high < 0 || low < 0) return false;
    target[offset + index] = (high << 4) | low;
  }
  return true;
}

export function formatUuid(bytes: Uint8Array, offset = 0): string {
  for (let index = 0; index < UUID_BYTES; index++) {
    const byte = bytes[offset + index]!;
    const position = BYTE_POSITIONS[index]!;
    scratch[position] = HEX_DIGITS[byte >> 4]!;
    scratch[position + 1] = HEX_DIGITS[byte & 15]!;
  }
  return scratch.toString('latin1');
}
