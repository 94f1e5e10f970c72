// All of a sample's signal files as one list of reads, found by id: file names go stale.
import {
  INDEX_FORMAT,
  inFixedOrder,
  type IndexedFile,
  type SignalIndexInfo,
} from '../lib/exchange/chunks/signal-index.ts';
import { readStream, readStreamInfo } from '../lib/exchange/ipc/stream.ts';
import { formatUuid, UUID_BYTES } from '../lib/formats/uuid.ts';
import { compareText } from '../lib/wording.ts';
import { ReadIdTable } from '../lib/formats/read-id-table.ts';

export interface CataloguedFile extends IndexedFile {
  /** A read's "place" is its row plus this. */
  firstPlace: number;
  index: CataloguedIndex;
  /** A read's row in that index is its row plus this. */
  firstIndexRow: number;
}

export interface CataloguedIndex {
  path: string;
  files: CataloguedFile[];
}

function recoded(own: ArrayLike<number>, codes: number[]): Uint8Array {
  const shared = new Uint8Array(own.length);
  for (let row = 0; row < own.length; row++) shared[row] = codes[own[row]!]!;
  return shared;
}

export class SignalCatalogue {
  readonly files: CataloguedFile[];
  readonly skippedFiles: string[];
  readonly size: number = 0;
  readonly #table: ReadIdTable;
  readonly #sampleCounts: Uint32Array;
  readonly #endReasonCodes: Uint8Array;
  readonly #endReasons: string[];

  constructor(indexPaths: string[]) {
    const indexes = indexPaths.map((path) => {
      const info = readStreamInfo<SignalIndexInfo>(path, INDEX_FORMAT);
      const index = { ...info, path, files: [] as CataloguedFile[] };
      let firstIndexRow = 0;
      for (const file of info.files) {
        index.files.push({ ...file, firstPlace: 0, index, firstIndexRow });
        firstIndexRow += file.readCount;
      }
      return index;
    });
    this.skippedFiles = indexes.flatMap(({ skipped }) => skipped).sort(compareText);
    this.#endReasons = [...new Set(indexes.flatMap(({ endReasons }) => endReasons))];
    this.files = indexes.flatMap(({ files }) => files).sort(inFixedOrder);
    for (const file of this.files) {
      file.firstPlace = this.size;
      this.size += file.readCount;
    }

    const ids = new Uint8Array(this.size * UUID_BYTES);
    this.#sampleCounts = new Uint32Array(this.size);
    this.#endReasonCodes = new Uint8Array(this.size);
    for (const { path, files, endReasons } of indexes) {
      const codes = endReasons.map((reason) => this.#endReasons.indexOf(reason));
      const batches = readStream(path, INDEX_FORMAT);
      for (const { firstPlace, readCount } of files) {
        for (let place = firstPlace; place < firstPlace + readCount;) {
          const { done, value: batch } = batches.next();
          if (done) throw new Error(`${path} ends before its last read`);
          ids.set(batch.id, place * UUID_BYTES);
          this.#sampleCounts.set(batch.sampleCount, place);
          this.#endReasonCodes.set(recoded(batch.endReason, codes), place);
          place += batch.endReason.length;
        }
      }
      batches.return(undefined);
    }
    this.#table = new ReadIdTable(ids);
  }

  /** Reads that stand in more than one file. */
  get repeats(): number {
    return this.#table.repeats;
  }

  /** -1 where no file holds the read. */
  placesOf(ids: string[]): Int32Array {
    return this.#table.findAll(ids);
  }

  idAt(place: number): string {
    return formatUuid(this.#table.bytesOf(place));
  }

  sampleCountAt(place: number): number {
    return this.#sampleCounts[place]!;
  }

  endReasonAt(place: number): string {
    return this.#endReasons[this.#endReasonCodes[place]!]!;
  }
}
