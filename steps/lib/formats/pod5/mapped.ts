// Reads of a POD5 file whose places are known, so that none of the file's tables is needed.
import type { ByteSource } from '../../files/ranges.ts';
import type { RemoteObject } from '../../remote/object.ts';
import { asDamagedSignal, assertWithin } from '../signal/faults.ts';
import {
  DamagedSignalError,
  type SignalFile,
  type SignalRead,
  type SignalRun,
} from '../signal/source.ts';
import type { Decompress } from '../zstd/codec.ts';
import type { Pod5File } from './reader.ts';
import { CellDecoder, type SignalCell } from './signal-cells.ts';

export interface RemotePod5 {
  object: RemoteObject;
  isCompressed: boolean;
  readCount: number;
  runs: SignalRun[];
}

export interface MappedRead extends SignalRead {
  id: string;
  /** Undefined if the signal table is damaged there. */
  cells: SignalCell[] | undefined;
}

const DAMAGED = 'damaged';

function cellsText(file: Pod5File, row: number): string {
  try {
    const cells = file.cells(row);
    return cells.flatMap(({ offset, length, sampleCount }) => [offset, length, sampleCount]).join();
  } catch (error) {
    if (error instanceof DamagedSignalError) return DAMAGED;
    throw error;
  }
}

/** One short line: all that is needed to decode a read, beside its id and end reason. */
export function encodeLayout(file: Pod5File, row: number): string {
  const { sampleCount, run, calibration } = file.describe(row);
  const { offset, scale } = calibration;
  return [sampleCount, file.runs.indexOf(run), offset, scale, cellsText(file, row)].join(' ');
}

function decodeCells(text: string): SignalCell[] | undefined {
  if (text === DAMAGED) return undefined;
  const numbers = text === '' ? [] : text.split(',').map(Number);
  return Array.from({ length: numbers.length / 3 }, (_, cell) => ({
    offset: numbers[3 * cell]!,
    length: numbers[3 * cell + 1]!,
    sampleCount: numbers[3 * cell + 2]!,
  }));
}

export function decodeLayout(
  layout: string,
  runs: SignalRun[],
): Omit<MappedRead, 'id' | 'endReason'> {
  const [sampleCount, run, offset, scale, cells] = layout.split(' ');
  return {
    sampleCount: Number(sampleCount),
    run: runs[Number(run)]!,
    calibration: { offset: Number(offset), scale: Number(scale) },
    cells: decodeCells(cells!),
  };
}

/** It knows only the rows that it is given. */
export class MappedPod5File implements SignalFile {
  readonly path: string;
  readonly readCount: number;
  readonly runs: SignalRun[];
  readonly #reads: Map<number, MappedRead>;
  readonly #decoder: CellDecoder;

  constructor(
    file: RemotePod5,
    reads: Map<number, MappedRead>,
    bytes: ByteSource,
    decompress: Decompress,
  ) {
    this.path = file.object.location;
    this.readCount = file.readCount;
    this.runs = file.runs;
    this.#reads = reads;
    this.#decoder = new CellDecoder(bytes, file.isCompressed, decompress);
  }

  readIds(): Uint8Array {
    throw new Error(`Only some reads of ${this.path} are known`);
  }

  readId(row: number): string {
    return this.describe(row).id;
  }

  describe(row: number): MappedRead {
    const read = this.#reads.get(row);
    if (!read) throw new RangeError(`Row ${row} of ${this.path} is not mapped`);
    return read;
  }

  signal(row: number, start: number, end: number): Int16Array {
    const { id, cells, sampleCount } = this.describe(row);
    if (!cells) throw asDamagedSignal(this.path, id, new Error('its rows cannot be found'));
    assertWithin('Samples', start, end, sampleCount);
    try {
      return this.#decoder.samples(cells, start, end);
    } catch (error) {
      throw asDamagedSignal(this.path, id, error);
    }
  }

  moves(): undefined {
    return undefined;
  }

  /** It holds nothing open. */
  close(): void {}
}
