import { createHash } from 'node:crypto';
import { parseUuid, UUID_BYTES } from './uuid.ts';

const WORDS = UUID_BYTES / Uint32Array.BYTES_PER_ELEMENT;
const BLOCK_BITS = 16;
const BLOCK_MASK = 2 ** BLOCK_BITS - 1;
const BLOCK_WORDS = WORDS << BLOCK_BITS;
const MAX_LOAD = 0.7;
/** A block holds a whole number of these. */
const PLACED_AT_ONCE = 256;

/** A read's name, or the 16 bytes of its UUID. */
export type ReadId = string | Uint8Array;

const key = new Uint32Array(WORDS);
const keyBytes = new Uint8Array(key.buffer);
let batchKeys = new Uint32Array(0);

function loadKey(id: ReadId): void {
  if (typeof id !== 'string') keyBytes.set(id);
  else if (!parseUuid(id, keyBytes)) {
    keyBytes.set(createHash('sha256').update(id).digest().subarray(0, UUID_BYTES));
  }
}

/** Every word is mixed in: real ids are random, but simulated ones may differ in a few bits. */
function hashWords(words: Uint32Array, start: number): number {
  let hash = 0;
  for (let word = 0; word < WORDS; word++) {
    hash = Math.imul(hash ^ words[start + word]!, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    hash ^= hash >>> 16;
  }
  return hash;
}

/**
 * Numbers read ids in their order of arrival, at about 24 bytes each. A Map of strings would
 * take five times that, and holds no more than 16 million.
 */
export class ReadIdTable {
  size: number;
  /** Ids that the constructor was given more than once; each is found at its first place. */
  repeats = 0;
  /** The ids, in blocks so that growing never holds two copies. */
  readonly #blocks: Uint32Array[] = [];
  /**
   * Open addressing. The bits under the mask hold an id's number plus 1, or 0. Those above it are
   * its hash's, so that a search passes other ids without fetching them from memory.
   */
  #slots = new Int32Array(0);
  #mask = 0;

  /** Takes over these ids, 16 bytes each, and numbers them from 0. */
  constructor(ids: Uint8Array = new Uint8Array(0)) {
    const words = new Uint32Array(ids.buffer, ids.byteOffset, ids.length / 4);
    this.size = words.length / WORDS;
    for (let start = 0; start < words.length; start += BLOCK_WORDS) {
      this.#blocks.push(words.subarray(start, start + BLOCK_WORDS));
    }
    this.#rehash();
  }

  /** The id's number, or -1. */
  find(id: ReadId): number {
    loadKey(id);
    return this.#numberIn(this.#slotOf(key, 0, hashWords(key, 0)));
  }

  /**
   * As `find` for each. A search waits for memory twice, for its slot and for the id that it names.
   * Short loops that only fetch these let the processor wait for many at once.
   */
  findAll(ids: readonly ReadId[]): Int32Array {
    const { length } = ids;
    if (batchKeys.length < length * WORDS) batchKeys = new Uint32Array(2 * length * WORDS);
    const [keys, hashes, found] = [batchKeys, new Int32Array(length), new Int32Array(length)];
    for (let at = 0; at < length; at++) {
      loadKey(ids[at]!);
      for (let word = 0; word < WORDS; word++) keys[at * WORDS + word] = key[word]!;
      hashes[at] = hashWords(key, 0);
    }
    this.#prefetch(hashes, found);
    for (let at = 0; at < length; at++) {
      found[at] = this.#numberIn(this.#slotOf(keys, at * WORDS, hashes[at]!));
    }
    return found;
  }

  /** The id's number, which is the next free one if the id is new. */
  add(id: ReadId): number {
    loadKey(id);
    const hash = hashWords(key, 0);
    const slot = this.#slotOf(key, 0, hash);
    if (this.#slots[slot] !== 0) return this.#numberIn(slot);
    this.#blockWithRoom().set(key, (this.size & BLOCK_MASK) * WORDS);
    this.#slots[slot] = (hash & ~this.#mask) | ++this.size;
    if (this.size > MAX_LOAD * this.#slots.length) this.#rehash();
    return this.size - 1;
  }

  /** Adds the id; false if it was there already. */
  addNew(id: ReadId): boolean {
    const next = this.size;
    return this.add(id) === next;
  }

  bytesOf(number: number): Uint8Array {
    const { buffer, byteOffset } = this.#blocks[number >>> BLOCK_BITS]!;
    return new Uint8Array(buffer, byteOffset + (number & BLOCK_MASK) * UUID_BYTES, UUID_BYTES);
  }

  /** What it leaves in `scratch` means nothing, but keeps the loads from being optimised away. */
  #prefetch(hashes: Int32Array, scratch: Int32Array): void {
    const [slots, mask, blocks] = [this.#slots, this.#mask, this.#blocks];
    for (let at = 0; at < hashes.length; at++) scratch[at] = slots[hashes[at]! & mask]!;
    for (let at = 0; at < hashes.length && this.size > 0; at++) {
      const number = Math.max(0, (scratch[at]! & mask) - 1);
      scratch[at] = blocks[number >>> BLOCK_BITS]![(number & BLOCK_MASK) * WORDS]!;
    }
  }

  #blockWithRoom(): Uint32Array {
    const index = this.size >>> BLOCK_BITS;
    const last = this.#blocks[index];
    if (last?.length === BLOCK_WORDS) return last;
    const block = new Uint32Array(BLOCK_WORDS);
    if (last) block.set(last);
    this.#blocks[index] = block;
    return block;
  }

  #rehash(): void {
    this.#slots = new Int32Array(2 ** Math.ceil(Math.log2(this.size / MAX_LOAD + 16)));
    this.#mask = this.#slots.length - 1;
    this.repeats = 0;
    const [hashes, scratch] = [new Int32Array(PLACED_AT_ONCE), new Int32Array(PLACED_AT_ONCE)];
    for (let first = 0; first < this.size; first += PLACED_AT_ONCE) {
      this.#place(first, hashes, scratch);
    }
  }

  /** Gives slots to the next few ids. As in `findAll`, a short loop fetches those first. */
  #place(first: number, hashes: Int32Array, scratch: Int32Array): void {
    const [slots, mask, block] = [this.#slots, this.#mask, this.#blocks[first >>> BLOCK_BITS]!];
    const start = (first & BLOCK_MASK) * WORDS;
    const count = Math.min(hashes.length, this.size - first);
    for (let at = 0; at < count; at++) hashes[at] = hashWords(block, start + at * WORDS);
    for (let at = 0; at < count; at++) scratch[at] = slots[hashes[at]! & mask]!;
    for (let at = 0; at < count; at++) {
      const slot = this.#slotOf(block, start + at * WORDS, hashes[at]!);
      if (slots[slot] === 0) slots[slot] = (hashes[at]! & ~mask) | (first + at + 1);
      else this.repeats++;
    }
  }

  #numberIn(slot: number): number {
    return (this.#slots[slot]! & this.#mask) - 1;
  }

  /** The slot that holds this id, or the free one where it belongs. */
  #slotOf(words: Uint32Array, start: number, hash: number): number {
    const mask = this.#mask;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = this.#slots[slot]!;
      if (entry === 0) return slot;
      if ((entry ^ hash) & ~mask) continue;
      const number = (entry & mask) - 1;
      const block = this.#blocks[number >>> BLOCK_BITS]!;
      const stored = (number & BLOCK_MASK) * WORDS;
      let word = 0;
      while (word < WORDS && block[stored + word] === words[start + word]) word++;
      if (word === WORDS) return slot;
    }
  }
}
