// Puts reads into the order of the signal files, holding only a bounded number in memory.
import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  BATCH_ROWS,
  ColumnBuilder,
  pickRows,
  type Picks,
  type ReadColumns,
} from '../lib/exchange/chunks/read-columns.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import { encodeColumns, readColumns } from '../lib/exchange/chunks/reads-file.ts';

const LIMITS = { placesPerBucket: 65_536, readsHeld: 400_000 };

/** A key is a read's place times their count, plus its turn, so that a plain sort is stable. */
function fillKeys(keys: Float64Array, first: number, places: Float64Array): void {
  for (let row = 0; row < places.length; row++) {
    keys[first + row] = places[row]! * keys.length + first + row;
  }
}

function picksOf(keys: Float64Array, partOf: Uint32Array, firstTurns: number[]): Picks {
  const parts = new Uint32Array(keys.length);
  const rows = new Uint32Array(keys.length);
  for (let at = 0; at < keys.length; at++) {
    const turn = keys[at]! % partOf.length;
    parts[at] = partOf[turn]!;
    rows[at] = turn - firstTurns[parts[at]!]!;
  }
  return { parts, rows };
}

/** All the rows of `parts` by rising place, in batches that each lie within one bucket. */
function* sortedBatches(parts: ReadColumns[], placesPerBucket: number): Generator<ReadColumns> {
  const count = parts.reduce((sum, { name }) => sum + name.length, 0);
  const [keys, partOf] = [new Float64Array(count), new Uint32Array(count)];
  const firstTurns: number[] = [];
  let turn = 0;
  for (const [part, { signalRow }] of parts.entries()) {
    firstTurns.push(turn);
    fillKeys(keys, turn, signalRow);
    partOf.fill(part, turn, (turn += signalRow.length));
  }
  keys.sort();

  const bucketOf = (key: number): number => Math.floor(key / (count * placesPerBucket));
  for (let start = 0; start < count;) {
    let batch = keys.subarray(start, start + BATCH_ROWS);
    const isBeyond = (key: number): boolean => bucketOf(key) > bucketOf(keys[start]!);
    if (isBeyond(batch.at(-1)!)) batch = batch.subarray(0, batch.findIndex(isBeyond));
    yield pickRows(parts, picksOf(batch, partOf, firstTurns));
    start += batch.length;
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
