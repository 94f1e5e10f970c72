/**
 * Finds a read's row by its name. `view` holds every read of a run at once, so this keeps a
 * 64-bit hash of each name, in 14 bytes a read where a ReadIdTable takes 24.
 */
export class NameIndex {
  readonly #hashes: Int32Array;
  /** Open addressing: a row plus 1, or 0 for a free slot. */
  readonly #slots: Uint32Array;
  #first = 0;
  #second = 0;

  constructor(capacity: number) {
    this.#hashes = new Int32Array(2 * capacity);
    this.#slots = new Uint32Array(Math.ceil(1.5 * capacity) + 1);
  }

  add(name: string, row: number): void {
    this.#slots[this.#slotOf(name)] ||= row + 1;
    this.#hashes[2 * row] = this.#first;
    this.#hashes[2 * row + 1] = this.#second;
  }

  /** -1 for a name that was not added. */
  rowOf(name: string): number {
    return this.#slots[this.#slotOf(name)]! - 1;
  }

  /** The name's slot, or the free one where it would go. */
  #slotOf(name: string): number {
    let [first, second] = [0x811c9dc5 | 0, 0x1b873593];
    for (let index = 0; index < name.length; index++) {
      const code = name.charCodeAt(index);
      first = Math.imul(first ^ code, 0x01000193);
      second = Math.imul(second ^ (second >>> 15) ^ code, 0x85ebca6b);
    }
    this.#first = first;
    this.#second = second;
    for (let slot = (first >>> 0) % this.#slots.length; ; slot = (slot + 1) % this.#slots.length) {
      const row = this.#slots[slot]! - 1;
      if (row < 0 || (this.#hashes[2 * row] === first && this.#hashes[2 * row + 1] === second)) {
        return slot;
      }
    }
  }
}
