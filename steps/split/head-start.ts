// A chunk is final only after the sample's last read, as any later one may belong in it. Threads
// that would be idle until then get copies of some reads now, in early chunks. The final chunks
// still hold every read, and take over what was found, so no result depends on the timing.
import { toColumns } from '../lib/exchange/chunks/read-columns.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import { isLegacy } from '../lib/exchange/chunks/reads-file.ts';
import type { PlannedChunk } from '../lib/exchange/chunks/split-summary.ts';
import type { Library } from '../lib/exchange/sheet.ts';
import type { Give } from '../lib/passes/passes.ts';
import { groupIntoChunks, type ReadGroup } from './chunking.ts';
import type { CataloguedFile } from './signal-catalogue.ts';
import { writeGroup, type SharedInfo } from './write-chunk.ts';

/** An early chunk lies within one bucket of places, so that few final chunks have to open it. */
const BUCKET_PLACES = 8192;
const FEWEST_READS = 256;
const HELD_READS = { perThread: 8192, most: 131_072 };

export interface HeadStartOptions {
  /** An empty one, for the early chunks. */
  folder: string;
  /** Its one number says how many chunks are wanted now. Other threads change it. */
  wanted: Int32Array;
  threads: number;
}

/** An early chunk that has been written, or which of them share reads with a final chunk. */
export type HeadStartNews =
  { early: PlannedChunk; library: Library } | { final: string; overlapping: string[] };

export class HeadStart {
  readonly #options: HeadStartOptions;
  readonly #files: CataloguedFile[];
  readonly #shared: SharedInfo;
  readonly #give: Give<HeadStartNews>;
  readonly #buckets = new Map<number, Read[]>();
  readonly #written: { name: string; places: ReadGroup['places'] }[] = [];
  #room: number;
  /** No held bucket is above this one. */
  #highest = -1;

  constructor(
    options: HeadStartOptions,
    files: CataloguedFile[],
    shared: SharedInfo,
    give: Give<HeadStartNews>,
  ) {
    this.#options = options;
    this.#files = files;
    this.#shared = shared;
    this.#give = give;
    this.#room = Math.min(HELD_READS.most, HELD_READS.perThread * options.threads);
  }

  /** Remote signal is fetched best in order, and a chunk's count of reads without moves is a whole. */
  static suits(files: CataloguedFile[], { tailSource }: SharedInfo): boolean {
    return !isLegacy(tailSource) && !files.some(({ remote }) => remote);
  }

  /** When there is no room, low buckets push out high ones, so that some fill in any order of reads. */
  add(read: Read): void {
    const bucket = Math.floor(read.signalRow / BUCKET_PLACES);
    if (this.#room === 0) {
      if (bucket >= this.#highest) return;
      this.#take(this.#highest);
    }
    const held = this.#buckets.get(bucket);
    if (held) held.push(read);
    else this.#buckets.set(bucket, [read]);
    this.#highest = Math.max(this.#highest, bucket);
    this.#room--;
  }

  /** Writes as many early chunks as are wanted, of the fullest buckets. */
  async feed(): Promise<void> {
    const { wanted, folder } = this.#options;
    while (Atomics.load(wanted, 0) > 0) {
      const bucket = this.#fullest();
      if (bucket === undefined) return;
      Atomics.sub(wanted, 0, 1);
      const reads = this.#take(bucket).sort((a, b) => a.signalRow - b.signalRow);
      for (const group of groupIntoChunks([toColumns(reads)], this.#files, () => Infinity)) {
        const name = `early${this.#written.length + 1}`;
        this.#written.push({ name, places: group.places });
        const early = await writeGroup(folder, name, group, this.#shared);
        this.#give({ early, library: this.#shared.library });
      }
    }
  }

  /** Later early chunks hold only reads beyond this final one. */
  noteFinal(final: string, { places }: ReadGroup): void {
    const overlapping = this.#written
      .filter(({ places: { first, last } }) => first <= places.last && last >= places.first)
      .map(({ name }) => name);
    this.#give({ final, overlapping });
    for (const bucket of this.#buckets.keys()) {
      if (bucket * BUCKET_PLACES <= places.last) this.#take(bucket);
    }
  }

  #fullest(): number | undefined {
    let [fullest, most]: [number | undefined, number] = [undefined, FEWEST_READS - 1];
    for (const [bucket, { length }] of this.#buckets) {
      if (length > most) [fullest, most] = [bucket, length];
    }
    return fullest;
  }

  #take(bucket: number): Read[] {
    const reads = this.#buckets.get(bucket)!;
    this.#buckets.delete(bucket);
    this.#room += reads.length;
    if (bucket === this.#highest) this.#highest = Math.max(-1, ...this.#buckets.keys());
    return reads;
  }
}
