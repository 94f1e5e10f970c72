// Any other UMI, taken for random bases and compared by edit distance.
import { median } from '../../../lib/stats/vectors.ts';
import {
  BASE_CODES,
  EMPTY_RUN,
  extendRun,
  MOST_UNDER_A_KEY,
  runLength,
  spell,
  type Keying,
  type UmiScheme,
} from './scheme.ts';

const BASES_IN_WORD = 15;
/** Later bases are not looked at. */
const MOST_WORDS = 4;
const MOST_EDITS = 4;
/** The chance of one particular edit in either of two reads, at 3% error. */
const EDIT = 0.006;
/** An edit that the lengths give away is no surprise: only its place is, among about this share. */
const PLACES_PER_BASE = 0.7;

const newBases = (): Uint8Array => new Uint8Array(MOST_WORDS * BASES_IN_WORD);
const row = new Uint8Array(MOST_WORDS * BASES_IN_WORD + 2);

/** The edit distance, or more than MOST_EDITS if it is. */
function editsBetween(a: Uint8Array, aLength: number, b: Uint8Array, bLength: number): number {
  for (let at = 0; at <= bLength; at++) row[at] = at;
  for (let done = 0; done < aLength; done++) {
    const [start, end] = [Math.max(0, done - MOST_EDITS), Math.min(bLength, done + MOST_EDITS + 1)];
    let diagonal = row[start]!;
    let least = (row[start] = done + 1);
    for (let at = start; at < end; at++) {
      const above = row[at + 1]!;
      const edits = Math.min(diagonal + (a[done] === b[at] ? 0 : 1), above + 1, row[at]! + 1);
      row[at + 1] = edits;
      diagonal = above;
      if (edits < least) least = edits;
    }
    if (least > MOST_EDITS) return least;
  }
  return row[bLength]!;
}

export class PlainUmis implements UmiScheme {
  readonly width: number;
  readonly variety: number;
  readonly #length: number;
  readonly #bases = newBases();

  /** `examples` are some of the sample's UMIs, which show how long they are meant to be. */
  constructor(examples: string[]) {
    const usual = Math.round(median(examples.map((umi) => umi.replace(/[^A-Z]/g, '').length)));
    this.width = Math.min(MOST_WORDS, Math.ceil((usual + 3) / BASES_IN_WORD));
    this.#length = Math.min(usual, this.width * BASES_IN_WORD);
    this.variety = 4 ** this.#length;
  }

  pack(text: string, words: Uint32Array, umi: number): void {
    const letters = text.replace(/[^A-Z]/g, '');
    for (let word = 0, at = 0; word < this.width; word++) {
      let run = EMPTY_RUN;
      for (const end = Math.min(letters.length, at + BASES_IN_WORD); at < end; at++) {
        run = extendRun(run, BASE_CODES[letters.charCodeAt(at)]!);
      }
      words[umi * this.width + word] = run;
    }
  }

  unpack(words: Uint32Array, umi: number): string {
    return spell(this.#bases.subarray(0, this.#load(words, umi, this.#bases)));
  }

  flaws(words: Uint32Array, umi: number): number {
    return Math.abs(this.#load(words, umi, this.#bases) - this.#length);
  }

  likenessTo(words: Uint32Array, umi: number): ReturnType<UmiScheme['likenessTo']> {
    const own = newBases();
    const ownLength = this.#load(words, umi, own);
    return (others, other) => {
      const length = this.#load(others, other, this.#bases);
      const shown = Math.abs(length - ownLength);
      if (shown > MOST_EDITS) return 0;
      const edits = editsBetween(own, ownLength, this.#bases, length);
      if (edits > MOST_EDITS) return 0;
      const places = PLACES_PER_BASE * this.#length;
      return (4 ** Math.min(length, ownLength) * EDIT ** (edits - shown)) / places ** shown;
    };
  }

  /** Of more parts than there are edits, one is the same in both UMIs, though perhaps shifted. */
  keyings(molecules: number): Keying[] {
    const fits = (parts: number): boolean =>
      molecules <= (MOST_UNDER_A_KEY / parts) * 4 ** Math.floor(this.#length / parts);
    const finest = [5, 4, 3].find(fits);
    return [this.#keying(2), ...(finest ? [this.#keying(finest)] : [])];
  }

  #keying(parts: number): Keying {
    const size = Math.floor(this.#length / parts);
    const keysOf = (words: Uint32Array, umi: number, reach: number): number[] => {
      const length = this.#load(words, umi, this.#bases);
      const keys: number[] = [];
      for (let part = 0; part < parts; part++) {
        for (let start = Math.max(0, part * size - reach); start <= part * size + reach; start++) {
          let key = part;
          for (let at = start; at < start + size; at++) {
            key = (Math.imul(key, 5) + (at < length ? this.#bases[at]! : 4)) | 0;
          }
          keys.push(key);
        }
      }
      return keys;
    };
    return {
      count: parts,
      filed: (words, umi) => keysOf(words, umi, 0),
      sought: (words, umi) => keysOf(words, umi, 1),
    };
  }

  /** Gives the number of bases. */
  #load(words: Uint32Array, umi: number, bases: Uint8Array): number {
    let length = 0;
    for (let word = 0; word < this.width; word++) {
      const run = words[umi * this.width + word]!;
      for (let left = runLength(run) - 1; left >= 0; left--)
        bases[length++] = (run >>> (2 * left)) & 3;
    }
    return length;
  }
}
