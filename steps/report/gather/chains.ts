import { GrowingArray } from '../../lib/growing-array.ts';

const BLOCK = 2 ** 16;

/** Lists of whole numbers that grow side by side, in 8 bytes a number. */
export class Chains {
  /** For each list, the place of its last number, or -1. */
  readonly #lasts: Int32Array;
  /** Pairs of a number and the place of the one before it. */
  readonly #blocks: Int32Array[] = [];
  #size = 0;

  constructor(lists: number) {
    this.#lasts = new Int32Array(lists).fill(-1);
  }

  add(list: number, value: number): void {
    const at = 2 * (this.#size % BLOCK);
    if (at === 0) this.#blocks.push(new Int32Array(2 * BLOCK));
    const block = this.#blocks.at(-1)!;
    block[at] = value;
    block[at + 1] = this.#lasts[list]!;
    this.#lasts[list] = this.#size++;
  }

  /** From the last added to the first. */
  valuesOf(list: number): Int32Array {
    const values = new GrowingArray(Int32Array);
    for (let place = this.#lasts[list]!; place >= 0;) {
      const block = this.#blocks[Math.floor(place / BLOCK)]!;
      values.push(block[2 * (place % BLOCK)]!);
      place = block[2 * (place % BLOCK) + 1]!;
    }
    return values.values();
  }
}
