// Edit distance by Myers' bit vectors, for patterns of any length.
import { matchingBytes } from './bases.ts';

const WORD = 32;
const ALPHABET = 256;

/** A primer made ready for searching. IUPAC letters in it match any base that they stand for. */
export interface Pattern {
  sequence: string;
  /** For each word of 32 letters and each byte of text, the letters that the byte matches. */
  masks: Int32Array;
}

export function compilePattern(sequence: string): Pattern {
  const masks = new Int32Array(Math.ceil(sequence.length / WORD) * ALPHABET);
  for (let place = 0; place < sequence.length; place++) {
    const offset = Math.floor(place / WORD) * ALPHABET;
    for (const byte of matchingBytes(sequence[place]!))
      masks[offset + byte]! |= 1 << (place % WORD);
  }
  return { sequence, masks };
}

/** One bit for each of the 32 letters from `first`, a multiple of 32: whether `byte` matches it. */
export function matchesFrom({ masks }: Pattern, first: number, byte: number): number {
  return masks[(first >> 5) * ALPHABET + byte]!;
}

/**
 * Turns the top row of the edit matrix into its bottom row, in place. Each word of the pattern
 * sweeps the whole text before the next, so that its state stays in registers.
 */
function sweep({ sequence, masks }: Pattern, text: Uint8Array, row: Int32Array): void {
  for (let first = 0; first < sequence.length; first += WORD) {
    const offset = (first / WORD) * ALPHABET;
    const lastBit = Math.min(WORD, sequence.length - first) - 1;
    let risesDown = -1;
    let fallsDown = 0;
    let previousTop = first;
    let bottom = first + lastBit + 1;
    for (let column = 0; column < text.length; column++) {
      const top = row[column]!;
      const topFalls = (top - previousTop) >>> 31;
      const topRises = (previousTop - top) >>> 31;
      previousTop = top;

      const matches = masks[offset + text[column]!]!;
      const vertical = matches | fallsDown;
      const seeds = matches | topFalls;
      const horizontal = (((seeds & risesDown) + risesDown) ^ risesDown) | seeds;
      let risesAcross = fallsDown | ~(horizontal | risesDown);
      let fallsAcross = risesDown & horizontal;
      bottom = (bottom + ((risesAcross >> lastBit) & 1) - ((fallsAcross >> lastBit) & 1)) | 0;
      row[column] = bottom;

      risesAcross = (risesAcross << 1) | topRises;
      fallsAcross = (fallsAcross << 1) | topFalls;
      risesDown = fallsAcross | ~(vertical | risesAcross);
      fallsDown = risesAcross & vertical;
    }
  }
}

let sharedRow = new Int32Array(4096);

/**
 * For each place in the text, the fewest edits of any match that ends with it.
 * The array is reused by the next call into this module.
 */
export function distancesByEnd(pattern: Pattern, text: Uint8Array): Int32Array {
  if (sharedRow.length < text.length) sharedRow = new Int32Array(2 * text.length);
  const row = sharedRow.subarray(0, text.length).fill(0);
  sweep(pattern, text, row);
  return row;
}

/** The fewest edits that turn the pattern into some stretch of the text: edlib's HW mode. */
export function infixDistance(pattern: Pattern, text: Uint8Array): number {
  const distances = distancesByEnd(pattern, text);
  let least = pattern.sequence.length;
  for (let place = 0; place < distances.length; place++) {
    if (distances[place]! < least) least = distances[place]!;
  }
  return least;
}

/** For each place, the edits that turn the pattern into the text up to and including it. */
export function prefixDistances(pattern: Pattern, text: Uint8Array): Int32Array {
  const row = new Int32Array(text.length);
  for (let column = 0; column < row.length; column++) row[column] = column + 1;
  sweep(pattern, text, row);
  return row;
}
