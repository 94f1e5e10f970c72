import { createHash } from 'node:crypto';
import { parseUuid, UUID_BYTES } from '../lib/formats/uuid.ts';

const WORDS = UUID_BYTES / Uint32Array.BYTES_PER_ELEMENT;
const MAX_LOAD = 0.7;

const key = new Uint32Array(WORDS);
const keyBytes = new Uint8Array(key.buffer);

function loadKey(id: string): void {
  if (parseUuid(id, keyBytes)) return;
  keyBytes.set(createHash('sha256').update(id).digest().subarray(0, UUID_BYTES));
}

/**
 * Numbers read ids, at about 24 bytes each. A Map of strings would take five times that, and
 * holds no more than 16 million.
 */
export class UuidTable {
  size: number;
  /** Ids that were given more than once; each is found at its first place. */
  repeats = 0;
  #ids: Uint32Array;
  /** An id's number plus 1, or 0. Open addressing. */
  #slots = new Uint32Array(0);

  /** Takes over these ids, 16 bytes each, and numbers them from 0. */
  constructor(ids = new Uint8Array(0)) {
    this.#ids = new Uint32Array(ids.buffer, ids.byteOffset, ids.length / 4);
    this.size = ids.length / UUID_BYTES;
    this.#rehash();
  }

  /** The id's number, or -1. */
  find(id: string): number {
    loadKey(id);
    return this.#slots[this.#slotOf(key, 0)]! - 1;
  }

  /** The id's number, which is the next free one if the id is new. */
  add(id: string): number {
    const known = this.find(id);
    if (known >= 0) return known;
    if (this.size * WORDS === this.#ids.length) {
      const larger = new Uint32Array(Math.ceil(1.5 * this.size + 1024) * WORDS);
      larger.set(this.#ids);
      this.#ids = larger;
    }
    this.#ids.set(key, this.size * WORDS);
    this.#slots[this.#slotOf(key, 0)] = ++this.size;
    if (this.size > MAX_LOAD * this.#slots.length) this.#rehash();
    return this.size - 1;
  }

  /** Adds the id; false if it was there already. */
  addNew(id: string): boolean {
    const next = this.size;
    return this.add(id) === next;
  }

  bytesOf(number: number): Uint8Array {
    return new Uint8Array(this.#ids.buffer, this.#ids.byteOffset + number * UUID_BYTES, UUID_BYTES);
  }

  #rehash(): void {
    this.#slots = new Uint32Array(2 ** Math.ceil(Math.log2(this.size / MAX_LOAD + 16)));
    this.repeats = 0;
    for (let number = 0; number < this.size; number++) {
      const slot = this.#slotOf(this.#ids, number * WORDS);
      if (this.#slots[slot] === 0) this.#slots[slot] = number + 1;
      else this.repeats++;
    }
  }

  /** The slot that holds this id, or the free one where it belongs. */
  #slotOf(words: Uint32Array, start: number): number {
    // Real ids are random, but those of synthetic data may differ in a few bits only.
    let hash = 0;
    for (let word = 0; word < WORDS; word++) {
      hash = Math.imul(hash ^ words[start + word]!, 0x9e3779b1);
      hash ^= hash >>> 15;
    }
    const mask = this.#slots.length - 1;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      if (this.#slots[slot] === 0) return slot;
      const stored = (this.#slots[slot]! - 1) * WORDS;
      let word = 0;
      while (word < WORDS && this.#ids[stored + word] === words[start + word]) word++;
      if (word === WORDS) return slot;
    }
  }
}
