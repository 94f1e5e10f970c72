// Puts reads into the order of the signal files, holding only a bounded number in memory.
import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Read } from '../lib/chunks/read.ts';
import { encodeReads, readReads } from '../lib/chunks/reads-file.ts';

const LIMITS = { placesPerBucket: 65_536, readsHeld: 100_000 };

interface Bucket {
  held: Read[];
  /** Byte ranges of the spill file. */
  spilled: { start: number; length: number }[];
}

/** Sorts by `signalRow`, which holds the read's place in the catalogue. Ties keep their order. */
export class ReadSorter {
  readonly #buckets: (Bucket | undefined)[] = [];
  readonly #limits: typeof LIMITS;
  readonly #spillPath: string;
  #spill: number | undefined;
  #spilledBytes = 0;
  #held = 0;

  constructor(folder: string, limits = LIMITS) {
    this.#spillPath = join(folder, `.spill-${randomBytes(4).toString('hex')}`);
    this.#limits = limits;
  }

  add(read: Read): void {
    const number = Math.floor(read.signalRow / this.#limits.placesPerBucket);
    (this.#buckets[number] ??= { held: [], spilled: [] }).held.push(read);
    if (++this.#held >= this.#limits.readsHeld) this.#spillAll();
  }

  *sorted(): Generator<Read> {
    for (const bucket of this.#buckets) {
      if (!bucket) continue;
      const spilled = bucket.spilled.flatMap(({ start, length }) => {
        const bytes = Buffer.allocUnsafeSlow(length);
        readSync(this.#spill!, bytes, 0, length, start);
        return [...readReads(this.#spillPath, [bytes])];
      });
      yield* spilled.concat(bucket.held.splice(0)).sort((a, b) => a.signalRow - b.signalRow);
    }
  }

  close(): void {
    if (this.#spill !== undefined) closeSync(this.#spill);
    rmSync(this.#spillPath, { force: true });
  }

  #spillAll(): void {
    this.#spill ??= openSync(this.#spillPath, 'wx+');
    for (const bucket of this.#buckets) {
      if (!bucket?.held.length) continue;
      const bytes = encodeReads(bucket.held.splice(0));
      writeFileSync(this.#spill, bytes);
      bucket.spilled.push({ start: this.#spilledBytes, length: bytes.length });
      this.#spilledBytes += bytes.length;
    }
    this.#held = 0;
  }
}
