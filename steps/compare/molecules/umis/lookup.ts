// Finds the molecules that share a key with a UMI, without looking at the others.
import type { Keying } from './scheme.ts';

/** Keeps the time in bounds where UMIs are far from random. */
const MOST_VISITS = 8 * 64;

export function mixBits(value: number): number {
  const mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 0;
}

export class MoleculeLookup {
  readonly #keying: Keying;
  readonly #shift: number;
  /** Each slot's entries form a chain. An entry is one key of one molecule, counted from 1. */
  readonly #latest: Uint32Array;
  readonly #previous: Uint32Array;
  #entries = 0;

  constructor(keying: Keying, mostMolecules: number) {
    const bits = Math.min(22, Math.ceil(Math.log2(2 * keying.count * mostMolecules)));
    this.#keying = keying;
    this.#shift = 32 - bits;
    this.#latest = new Uint32Array(2 ** bits);
    this.#previous = new Uint32Array(keying.count * mostMolecules + 1);
  }

  /** Molecules are numbered in the order in which they are added. */
  add(words: Uint32Array, umi: number): void {
    for (const key of this.#keying.filed(words, umi)) {
      const slot = mixBits(key) >>> this.#shift;
      this.#previous[++this.#entries] = this.#latest[slot]!;
      this.#latest[slot] = this.#entries;
    }
  }

  /** May visit a molecule twice, and some that share no key. */
  visitNear(words: Uint32Array, umi: number, visit: (molecule: number) => void): void {
    const { count } = this.#keying;
    for (const key of this.#keying.sought(words, umi)) {
      let entry = this.#latest[mixBits(key) >>> this.#shift]!;
      for (let left = MOST_VISITS; entry > 0 && left > 0; left--, entry = this.#previous[entry]!) {
        visit(((entry - 1) / count) | 0);
      }
    }
  }
}
