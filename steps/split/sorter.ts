// Puts reads into the order of the signal files, holding only a bounded number in memory.
import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  BATCH_ROWS,
  ColumnBuilder,
  pickRows,
  type ReadColumns,
} from '../lib/exchange/chunks/read-columns.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import { encodeColumns, readColumns } from '../lib/exchange/chunks/reads-file.ts';

const LIMITS = { placesPerBucket: 65_536, readsHeld: 400_000 };

/** All the rows of `parts` by rising place, in batches that each lie within one bucket. */
function* sortedBatches(parts: ReadColumns[], placesPerBucket: number): Generator<ReadColumns> {
  const count = parts.reduce((sum, { name }) => sum + name.length, 0);
  const [partOf, rowOf] = [new Uint32Array(count), new Uint32Array(count)];
  // A key is the place and then the order of arrival, so that a plain sort of numbers is stable.
  const keys = new Float64Array(count);
  let next = 0;
  for (const [part, { signalRow }] of parts.entries()) {
    for (let row = 0; row < signalRow.length; row++, next++) {
      partOf[next] = part;
      rowOf[next] = row;
      keys[next] = signalRow[row]! * count + next;
    }
  }
  keys.sort();

  const bucketAt = (rank: number): number => Math.floor(keys[rank]! / (count * placesPerBucket));
  for (let start = 0, end = 0; start < count; start = end) {
    const [bucket, limit] = [bucketAt(start), Math.min(count, start + BATCH_ROWS)];
    while (end < limit && bucketAt(end) === bucket) end++;
    const picks = { parts: new Uint32Array(end - start), rows: new Uint32Array(end - start) };
    for (let rank = start; rank < end; rank++) {
      const arrival = keys[rank]! % count;
      picks.parts[rank - start] = partOf[arrival]!;
      picks.rows[rank - start] = rowOf[arrival]!;
    }
    yield pickRows(parts, picks);
  }
}

/** Sorts by `signalRow`, which holds the read's place in the catalogue. Ties keep their order. */
export class ReadSorter {
  size = 0;
  readonly #limits: typeof LIMITS;
  readonly #pending = new ColumnBuilder();
  readonly #held: ReadColumns[] = [];
  #heldReads = 0;
  /** For each bucket of places, its byte ranges in the spill file. */
  readonly #spilled: ({ start: number; length: number }[] | undefined)[] = [];
  readonly #spillPath: string;
  #spill: number | undefined;
  #spilledBytes = 0;

  constructor(folder: string, limits = LIMITS) {
    this.#spillPath = join(folder, `.spill-${randomBytes(4).toString('hex')}`);
    this.#limits = limits;
  }

  add(read: Read): void {
    this.size++;
    if (this.#pending.add(read)) this.#holdPending();
    if (++this.#heldReads >= this.#limits.readsHeld) this.#spillHeld();
  }

  *sorted(): Generator<ReadColumns> {
    if (this.#spill === undefined) return yield* this.#takeHeld();
    this.#spillHeld();
    for (const ranges of this.#spilled) {
      const parts = (ranges ?? []).flatMap(({ start, length }) => {
        const bytes = Buffer.allocUnsafeSlow(length);
        readSync(this.#spill!, bytes, 0, length, start);
        return [...readColumns(this.#spillPath, [bytes])];
      });
      yield* sortedBatches(parts, this.#limits.placesPerBucket);
    }
  }

  close(): void {
    if (this.#spill !== undefined) closeSync(this.#spill);
    rmSync(this.#spillPath, { force: true });
  }

  #holdPending(): void {
    this.#held.push(this.#pending.take());
  }

  #takeHeld(): Generator<ReadColumns> {
    this.#holdPending();
    this.#heldReads = 0;
    return sortedBatches(this.#held.splice(0), this.#limits.placesPerBucket);
  }

  #spillHeld(): void {
    this.#spill ??= openSync(this.#spillPath, 'wx+');
    for (const batch of this.#takeHeld()) {
      const bytes = encodeColumns(batch);
      writeFileSync(this.#spill, bytes);
      const bucket = Math.floor(batch.signalRow[0]! / this.#limits.placesPerBucket);
      (this.#spilled[bucket] ??= []).push({ start: this.#spilledBytes, length: bytes.length });
      this.#spilledBytes += bytes.length;
    }
  }
}
