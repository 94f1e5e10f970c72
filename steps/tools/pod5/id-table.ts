import { UUID_BYTES } from '../../lib/formats/uuid.ts';

const EMPTY = -1;

function hashId(bytes: Uint8Array, offset: number): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < UUID_BYTES; index++) {
    hash = Math.imul(hash ^ bytes[offset + index]!, 0x01000193);
  }
  return hash ^ (hash >>> 15);
}

/** Numbers read ids in the order of arrival. A run has more reads than a Map can hold. */
export class IdTable {
  size = 0;
  #ids = new Uint8Array(512 * UUID_BYTES);
  #slots = new Int32Array(1024).fill(EMPTY);

  /** The id's number, or -1. */
  find(bytes: Uint8Array, offset = 0): number {
    return this.#slots[this.#slotOf(bytes, offset)]!;
  }

  /** The id's number, which is new unless it was added before. */
  add(bytes: Uint8Array, offset = 0): number {
    if (this.size * UUID_BYTES === this.#ids.length) this.#grow();
    const slot = this.#slotOf(bytes, offset);
    if (this.#slots[slot] === EMPTY) {
      this.#ids.set(bytes.subarray(offset, offset + UUID_BYTES), this.size * UUID_BYTES);
      this.#slots[slot] = this.size++;
    }
    return this.#slots[slot]!;
  }

  id(number: number): Uint8Array {
    return this.#ids.subarray(number * UUID_BYTES, (number + 1) * UUID_BYTES);
  }

  #slotOf(bytes: Uint8Array, offset: number): number {
    const mask = this.#slots.length - 1;
    for (let slot = hashId(bytes, offset) & mask; ; slot = (slot + 1) & mask) {
      const start = this.#slots[slot]! * UUID_BYTES;
      if (start < 0) return slot;
      let same = 0;
      while (same < UUID_BYTES && this.#ids[start + same] === bytes[offset + same]) same++;
      if (same === UUID_BYTES) return slot;
    }
  }

  #grow(): void {
    const ids = new Uint8Array(2 * this.#ids.length);
    ids.set(this.#ids);
    this.#ids = ids;
    this.#slots = new Int32Array(2 * this.#slots.length).fill(EMPTY);
    for (let number = 0; number < this.size; number++) {
      this.#slots[this.#slotOf(ids, number * UUID_BYTES)] = number;
    }
  }
}
