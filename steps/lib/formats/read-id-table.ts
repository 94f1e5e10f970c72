import { createHash } from 'node:crypto';
import { parseUuid, UUID_BYTES } from './uuid.ts';

const WORDS = UUID_BYTES / 4;
const BLOCK_BITS = 16;
const BLOCK_MASK = 2 ** BLOCK_BITS - 1;

/** Numbers read names in order of arrival, in about 25 bytes each; a Map would take over 100. */
export class ReadIndex {
  size = 0;
  /** The keys, in blocks so that growing never holds two copies. */
  readonly #blocks: Uint32Array[] = [];
  /** A read's number plus one; 0 where empty. */
  #slots = new Uint32Array(1024);
  readonly #key = new Uint32Array(WORDS);
  readonly #keyBytes = new Uint8Array(this.#key.buffer);

  /** The read's number, or -1. */
  find(name: string): number {
    return this.#slots[this.#slotOf(name)]! - 1;
  }

  /** The read's number: the next free one if it is new. */
  add(name: string): number {
    const slot = this.#slotOf(name);
    if (this.#slots[slot] !== 0) return this.#slots[slot]! - 1;
    const place = this.size & BLOCK_MASK;
    if (place === 0) this.#blocks.push(new Uint32Array(WORDS << BLOCK_BITS));
    this.#blocks.at(-1)!.set(this.#key, place * WORDS);
    this.#slots[slot] = ++this.size;
    if (this.size > this.#slots.length * 0.7) this.#grow();
    return this.size - 1;
  }

  #slotOf(name: string): number {
    if (!parseUuid(name, this.#keyBytes)) {
      this.#keyBytes.set(createHash('sha256').update(name).digest().subarray(0, UUID_BYTES));
    }
    const mask = this.#slots.length - 1;
    let slot = hashWords(this.#key, 0) & mask;
    while (this.#slots[slot] !== 0 && !this.#holdsKey(this.#slots[slot]! - 1)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  #holdsKey(read: number): boolean {
    const block = this.#blocks[read >>> BLOCK_BITS]!;
    const start = (read & BLOCK_MASK) * WORDS;
    for (let word = 0; word < WORDS; word++) {
      if (block[start + word] !== this.#key[word]) return false;
    }
    return true;
  }

  #grow(): void {
    this.#slots = new Uint32Array(this.#slots.length * 2);
    const mask = this.#slots.length - 1;
    for (let read = 0; read < this.size; read++) {
      let slot = hashWords(this.#blocks[read >>> BLOCK_BITS]!, (read & BLOCK_MASK) * WORDS) & mask;
      while (this.#slots[slot] !== 0) slot = (slot + 1) & mask;
      this.#slots[slot] = read + 1;
    }
  }
}

/** Every word is mixed in, since simulated ids may differ in a few digits only. */
function hashWords(words: Uint32Array, start: number): number {
  let hash = 0;
  for (let word = 0; word < WORDS; word++) {
    hash = Math.imul(hash ^ words[start + word]!, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return hash;
}
