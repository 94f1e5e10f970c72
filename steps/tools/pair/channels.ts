// Sorts reads into their channels on disk, so that memory holds one channel at a time.
import { Spool } from '../../lib/files/spool.ts';
import { detach } from '../../lib/files/text.ts';
import type { Passage } from './passages.ts';

/** Times the 3,000 channels of a PromethION flow cell, this is 48 MiB. */
const PAGE_BYTES = 16 * 1024;
/** Channels beyond any flow cell's share pages, so that odd numbers cannot use up the memory. */
const MOST_SHELVES = 4096;
const NUMBERS = ['channel', 'mux', 'start', 'duration', 'length', 'quality'] as const;
/** The numbers, then the run's and the barcode's place among the labels, and the id's size. */
const FIXED_BYTES = 8 * NUMBERS.length + 3 * 4;

interface Shelf {
  page: Buffer;
  used: number;
  stored: { place: number; size: number }[];
}

export class Channels {
  readonly #spool: Spool;
  readonly #shelves = new Map<number, Shelf>();
  readonly #labels = new Map<string, number>();

  constructor(folder: string) {
    this.#spool = new Spool(folder);
  }

  add(passage: Passage): void {
    const shelf = this.#shelfOf(Math.floor(passage.channel) % MOST_SHELVES);
    const idBytes = Buffer.byteLength(passage.id);
    if (shelf.used + FIXED_BYTES + idBytes > shelf.page.length) {
      const place = this.#spool.write(shelf.page.subarray(0, shelf.used));
      shelf.stored.push({ place, size: shelf.used });
      shelf.used = 0;
      if (FIXED_BYTES + idBytes > shelf.page.length)
        shelf.page = Buffer.alloc(FIXED_BYTES + idBytes);
    }
    const { page } = shelf;
    let at = shelf.used;
    for (const key of NUMBERS) at = page.writeDoubleLE(passage[key], at);
    at = page.writeUInt32LE(this.#numberOf(passage.run), at);
    at = page.writeUInt32LE(this.#numberOf(passage.barcode), at);
    at = page.writeUInt32LE(idBytes, at);
    shelf.used = at + page.write(passage.id, at);
  }

  /** The reads of whole channels, by rising channel. */
  *[Symbol.iterator](): Generator<Passage[]> {
    const labels = [...this.#labels.keys()];
    for (const [, { page, used, stored }] of [...this.#shelves].sort(([a], [b]) => a - b)) {
      const passages: Passage[] = [];
      for (const { place, size } of stored) {
        const bytes = Buffer.allocUnsafe(size);
        this.#spool.fill(bytes, place);
        unpack(bytes, labels, passages);
      }
      unpack(page.subarray(0, used), labels, passages);
      yield passages;
    }
  }

  close(): void {
    this.#spool.close();
  }

  #shelfOf(key: number): Shelf {
    let shelf = this.#shelves.get(key);
    if (!shelf) {
      shelf = { page: Buffer.allocUnsafeSlow(PAGE_BYTES), used: 0, stored: [] };
      this.#shelves.set(key, shelf);
    }
    return shelf;
  }

  #numberOf(label: string): number {
    const known = this.#labels.get(label);
    if (known !== undefined) return known;
    this.#labels.set(detach(label), this.#labels.size);
    return this.#labels.size - 1;
  }
}

function unpack(bytes: Buffer, labels: string[], passages: Passage[]): void {
  for (let at = 0; at < bytes.length;) {
    const number = (): number => bytes.readDoubleLE((at += 8) - 8);
    const count = (): number => bytes.readUInt32LE((at += 4) - 4);
    const text = (size: number): string => bytes.toString('utf8', at, (at += size));
    passages.push({
      channel: number(),
      mux: number(),
      start: number(),
      duration: number(),
      length: number(),
      quality: number(),
      run: labels[count()]!,
      barcode: labels[count()]!,
      id: text(count()),
    });
  }
}
