/** Stands for no read, no gene or no molecule. */
export const NONE = -1;

/** Reads sorted by a key, each bucket in the order of the table. */
export class Buckets {
  readonly #starts: Uint32Array;
  readonly #reads: Uint32Array;

  /** `keyOf` gives NONE for a read that is in no bucket. */
  constructor(reads: number, keys: number, keyOf: (read: number) => number) {
    const starts = (this.#starts = new Uint32Array(keys + 1));
    for (let read = 0; read < reads; read++) {
      const key = keyOf(read);
      if (key !== NONE) starts[key]!++;
    }
    for (let key = 1; key <= keys; key++) starts[key]! += starts[key - 1]!;
    this.#reads = new Uint32Array(starts[keys]!);
    for (let read = reads - 1; read >= 0; read--) {
      const key = keyOf(read);
      if (key !== NONE) this.#reads[--starts[key]!] = read;
    }
  }

  of(key: number): Uint32Array {
    return this.#reads.subarray(this.#starts[key]!, this.#starts[key + 1]!);
  }
}
