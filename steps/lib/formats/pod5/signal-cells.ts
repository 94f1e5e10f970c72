// From the cells of the signal table, once they are found, to samples.
import type { ByteRange, ByteSource } from '../../files/ranges.ts';
import { borrow } from '../../kernels/borrow.ts';
import type { Decompress } from '../zstd/codec.ts';
import { decodeRowStart } from './row-start.ts';
import { maxPackedSize, unpackVbz } from './vbz.ts';

export interface SignalCell extends ByteRange {
  sampleCount: number;
}

export function totalSamples(cells: SignalCell[]): number {
  let total = 0;
  for (let at = 0; at < cells.length; at++) total += cells[at]!.sampleCount;
  return total;
}

/** Visits the cells of a read that hold any of its samples [start, end), with each one's first. */
export function forCellsIn(
  cells: SignalCell[],
  start: number,
  end: number,
  visit: (cell: SignalCell, first: number) => void,
): void {
  let first = 0;
  for (const cell of cells) {
    if (Math.max(start, first) < Math.min(end, first + cell.sampleCount)) visit(cell, first);
    first += cell.sampleCount;
  }
}

export class CellDecoder {
  readonly #file: ByteSource;
  readonly #isCompressed: boolean;
  readonly #decompress: Decompress;
  #frameSpace = new Uint8Array(0);

  constructor(file: ByteSource, isCompressed: boolean, decompress: Decompress) {
    this.#file = file;
    this.#isCompressed = isCompressed;
    this.#decompress = decompress;
  }

  /** Samples [start, end) of the read that has these cells. */
  samples(cells: SignalCell[], start: number, end: number): Int16Array {
    const samples = borrow(Int16Array, end - start);
    forCellsIn(cells, start, end, (cell, first) => {
      const from = Math.max(start, first);
      const target = samples.subarray(from - start, first + cell.sampleCount - start);
      const isDone = this.#isCompressed && decodeRowStart(this.#file, cell, from - first, target);
      if (!isDone) this.decode(cell, from - first, target);
    });
    return samples;
  }

  /** A compressed cell's bytes, which last until the next call. */
  frame({ offset, length }: SignalCell): Uint8Array {
    if (this.#frameSpace.length < length) this.#frameSpace = new Uint8Array(2 * length);
    const frame = this.#frameSpace.subarray(0, length);
    this.#file.fill(frame, offset);
    return frame;
  }

  /** Fills `target` with the cell's samples from `start` on, and checks all of the cell. */
  decode(cell: SignalCell, start: number, target: Int16Array): void {
    if (this.#isCompressed) {
      const packed = this.#decompress(this.frame(cell), maxPackedSize(cell.sampleCount));
      unpackVbz(packed, cell.sampleCount, start, target);
    } else {
      const bytes = new Uint8Array(target.buffer, target.byteOffset, target.byteLength);
      this.#file.fill(bytes, cell.offset + start * Int16Array.BYTES_PER_ELEMENT);
    }
  }
}
