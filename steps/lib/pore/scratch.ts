/** Memory that one read after another borrows, since allocating it would cost more than the work. */
export class Scratch {
  #memory = new Float64Array(0);

  /** Its values are stale, and last until the next call. */
  take(length: number): Float64Array {
    if (this.#memory.length < length) this.#memory = new Float64Array(2 * length);
    return this.#memory.subarray(0, length);
  }
}
