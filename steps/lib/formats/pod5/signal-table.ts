// The signal table, read a cell at a time: only a batch's ids, offsets and counts are kept.
import { checkRange, type ByteSource, type ByteRange } from '../../files/ranges.ts';
import { UUID_BYTES } from '../uuid.ts';
import { MAX_BATCH_BYTES, type ArrowFile } from './arrow-file.ts';
import { hasUuidColumn } from './reads-table.ts';
import type { SignalCell } from './signal-cells.ts';

/** Writers put 102,400 samples in a row. This is four hours of one pore. */
export const MAX_ROW_SAMPLES = 2 ** 26;
const CACHED_BATCHES = 256;
/** Arrow may pad a buffer to a multiple of 64 bytes. */
const PADDING_BYTES = 72;

interface BatchIndex {
  rowCount: number;
  ids: Buffer;
  offsets: DataView;
  sampleCounts: DataView;
  cells: ByteRange;
}

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, 0, bytes.length);

function readOffset(offsets: DataView, index: number): number {
  return offsets.getUint32(8 * index, true) + offsets.getInt32(8 * index + 4, true) * 2 ** 32;
}

export class SignalTable {
  readonly isCompressed: boolean;
  readonly #file: ByteSource;
  readonly #table: ArrowFile;
  /** The format fixes this for all batches but the last, so that none needs to be visited. */
  readonly #batchRows: number;
  readonly #indexes = new Map<number, BatchIndex>();

  constructor(file: ByteSource, table: ArrowFile) {
    this.#file = file;
    this.#table = table;
    const signalType = String(table.field('signal')?.type);
    this.isCompressed = signalType === 'LargeBinary';
    const isKnown = this.isCompressed || signalType === 'LargeList<Int16>';
    if (!isKnown || !hasUuidColumn(table) || String(table.field('samples')?.type) !== 'Uint32') {
      throw new Error('the signal table lacks its read_id, signal or samples column');
    }
    this.#batchRows = table.batchCount > 0 ? table.rowCount(0) : 0;
  }

  /** Finds a row, and makes sure that it belongs to this read. */
  locate(row: number, readId: Uint8Array): SignalCell {
    const batch = Math.floor(row / this.#batchRows);
    const index = row % this.#batchRows;
    const found = batch < this.#table.batchCount ? this.#indexOf(batch) : undefined;
    if (!found || index >= found.rowCount) throw new Error(`there is no signal row ${row}`);
    const { ids, offsets, sampleCounts, cells } = found;
    for (let byte = 0; byte < UUID_BYTES; byte++) {
      if (ids[index * UUID_BYTES + byte] !== readId[byte]) {
        throw new Error(`signal row ${row} belongs to another read`);
      }
    }

    const unit = this.isCompressed ? 1 : Int16Array.BYTES_PER_ELEMENT;
    const offset = unit * readOffset(offsets, index);
    const length = unit * readOffset(offsets, index + 1) - offset;
    checkRange('a signal row', { offset, length }, cells.length);
    const sampleCount = sampleCounts.getUint32(4 * index, true);
    // zstd adds a few bytes a block to what it cannot shrink.
    const fits = this.isCompressed ? length <= 3 * sampleCount + 64 : length === unit * sampleCount;
    if (!fits || sampleCount > MAX_ROW_SAMPLES) {
      throw new Error(`signal row ${row} has ${length} bytes for ${sampleCount} samples`);
    }
    return { offset: cells.offset + offset, length, sampleCount };
  }

  /**
   * What `locate` reads, for all rows. Writers put a batch's ids and offsets first and its counts
   * last, so the counts lie just before the next batch's header, and one request gets them all.
   */
  indexRanges(): ByteRange[] {
    const leading = (UUID_BYTES + 8) * this.#batchRows + PADDING_BYTES;
    const trailing = 4 * this.#batchRows + PADDING_BYTES;
    return this.#table.places().flatMap(({ header, body }) => {
      const length = Math.min(trailing, body.length);
      return [
        { offset: header.offset, length: header.length + Math.min(leading, body.length) },
        { offset: body.offset + body.length - length, length },
      ];
    });
  }

  #indexOf(batch: number): BatchIndex {
    let index = this.#indexes.get(batch);
    if (!index) {
      if (this.#indexes.size >= CACHED_BATCHES) this.#indexes.clear();
      index = this.#readIndex(batch);
      this.#indexes.set(batch, index);
    }
    return index;
  }

  #readIndex(number: number): BatchIndex {
    const batch = this.#table.batch(number);
    const { rowCount } = batch;
    const read = (column: string, length: number): Buffer => {
      const buffer = this.#table.buffer(batch, column, 1);
      checkRange(`the column ${column}`, { offset: 0, length }, buffer.length);
      return this.#file.read('a column', { offset: buffer.offset, length }, MAX_BATCH_BYTES);
    };
    return {
      rowCount,
      ids: read('read_id', UUID_BYTES * rowCount),
      offsets: viewOf(read('signal', 8 * (rowCount + 1))),
      sampleCounts: viewOf(read('samples', 4 * rowCount)),
      // A list's values follow their own null marks.
      cells: this.#table.buffer(batch, 'signal', this.isCompressed ? 2 : 3),
    };
  }
}
