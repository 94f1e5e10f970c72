// The different UMIs among some reads, in the order in which they deserve trust.
import { mixBits } from './lookup.ts';
import type { UmiScheme } from './scheme.ts';

const FLAW_RANKS = 8;

export interface DistinctUmis {
  /** For each UMI: the first read that has it, and how many do. */
  firstReads: Uint32Array;
  counts: Uint32Array;
  /** The UMIs, the commonest first, and among equals those with the fewest flaws. */
  order: Uint32Array;
  /** The UMI of each of the reads. */
  ofRead: Uint32Array;
}

export function distinctUmis(
  scheme: UmiScheme,
  words: Uint32Array,
  reads: Uint32Array,
): DistinctUmis {
  const { width } = scheme;
  const bits = Math.ceil(Math.log2(1.5 * reads.length + 1));
  const slots = new Uint32Array(2 ** bits);
  const [firstReads, counts, ofRead] = [0, 1, 2].map(() => new Uint32Array(reads.length)) as [
    Uint32Array,
    Uint32Array,
    Uint32Array,
  ];
  const areSame = (a: number, b: number): boolean => {
    for (let word = 0; word < width; word++) {
      if (words[a * width + word] !== words[b * width + word]) return false;
    }
    return true;
  };
  let size = 0;
  reads.forEach((read, index) => {
    let hash = 0;
    for (let word = 0; word < width; word++) hash = mixBits(hash ^ words[read * width + word]!);
    let slot = hash >>> (32 - bits);
    while (slots[slot]! > 0 && !areSame(firstReads[slots[slot]! - 1]!, read)) {
      slot = (slot + 1) & (slots.length - 1);
    }
    if (slots[slot] === 0) firstReads[(slots[slot] = ++size) - 1] = read;
    counts[(ofRead[index] = slots[slot]! - 1)]!++;
  });

  // One number holds all three keys, as a plain sort of numbers is many times quicker.
  const keys = new Float64Array(size).map((_, umi) => {
    const flaws = Math.min(FLAW_RANKS - 1, scheme.flaws(words, firstReads[umi]!));
    return ((reads.length - counts[umi]!) * FLAW_RANKS + flaws) * size + umi;
  });
  keys.sort();
  return {
    firstReads,
    counts,
    ofRead,
    order: new Uint32Array(size).map((_, at) => keys[at]! % size),
  };
}
