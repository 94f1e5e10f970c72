import { badFile } from '../../errors.ts';
import { ByteFile, type ByteRange, type ByteSource } from '../../files/ranges.ts';
import { asDamagedFile, asDamagedSignal, assertWithin } from '../signal/faults.ts';
import type { SignalFile, SignalRead, SignalRun } from '../signal/source.ts';
import { formatUuid } from '../uuid.ts';
import { loadDecompressor, type Decompress } from '../zstd/codec.ts';
import { ArrowFile } from './arrow-file.ts';
import { CONTENT_TYPES, isComplete, readContents } from './container.ts';
import { ReadsTable, type ReadBatch } from './reads-table.ts';
import {
  READ_DEFAULTS,
  type CompressedRow,
  toSignalRun,
  type ReadFields,
  type ReadRecord,
  type RunInfo,
} from './records.ts';
import { readRunDictionary, readRunTable } from './run-table.ts';
import { CellDecoder, totalSamples, type SignalCell } from './signal-cells.ts';
import { SignalTable } from './signal-table.ts';

export class Pod5File implements SignalFile {
  readonly path: string;
  readonly readCount: number;
  readonly runs: SignalRun[];
  readonly isCompressed: boolean;
  readonly #file: ByteSource;
  readonly #reads: ReadsTable;
  readonly #signal: SignalTable;
  readonly #decoder: CellDecoder;
  readonly #runsById = new Map<string, { info: RunInfo; run: SignalRun }>();
  /** A read is asked about several times in a row. */
  #described: { row: number; read: SignalRead } | undefined;
  #located: { row: number; cells: SignalCell[] } | undefined;

  private constructor(path: string, file: ByteSource, decompress: Decompress) {
    this.path = path;
    this.#file = file;
    const contents = readContents(file);
    const [reads, signal, runInfo] = (['reads', 'signal', 'runInfo'] as const).map((name) => {
      const range = contents.find((entry) => entry.contentType === CONTENT_TYPES[name]);
      return range && new ArrowFile(file, range);
    });
    if (!reads || !signal) throw new Error('its footer lists no reads table or no signal table');
    this.#reads = new ReadsTable(file, reads);
    this.#signal = new SignalTable(file, signal);
    this.isCompressed = this.#signal.isCompressed;
    this.#decoder = new CellDecoder(file, this.isCompressed, decompress);
    this.readCount = this.#reads.rowCount;
    for (const info of runInfo ? readRunTable(runInfo) : readRunDictionary(reads)) {
      const run = toSignalRun(info);
      if (this.#runsById.has(info.acquisition_id)) continue;
      this.#runsById.set(info.acquisition_id, { info, run });
    }
    this.runs = [...this.#runsById.values()].map(({ run }) => run);
  }

  /** `source` gives the bytes of a file that is not local. */
  static async open(path: string, source?: ByteSource): Promise<Pod5File> {
    const decompress = await loadDecompressor();
    const file = source ?? new ByteFile(path);
    try {
      if (isComplete(file)) return new Pod5File(path, file, decompress);
      const remedy = 'Copy it again; if the run was interrupted, try `pod5 recover`.';
      throw badFile(path, 'the POD5 file is truncated, or still being written', remedy);
    } catch (error) {
      file.close();
      throw asDamagedFile(path, 'POD5', error);
    }
  }

  readIds(): Uint8Array {
    try {
      return this.#reads.readIds();
    } catch (error) {
      throw asDamagedFile(this.path, 'POD5', error);
    }
  }

  readId(row: number): string {
    return formatUuid(this.#batchOf(row).id(row));
  }

  describe(row: number): SignalRead {
    if (this.#described?.row === row) return this.#described.read;
    const batch = this.#batchOf(row);
    try {
      const read = {
        sampleCount: batch.sampleCount(row) ?? totalSamples(this.#cells(batch, row)),
        endReason: batch.field('end_reason', row),
        run: this.#runOf(batch, row).run,
        calibration: {
          offset: batch.field('calibration_offset', row),
          scale: batch.field('calibration_scale', row),
        },
      };
      this.#described = { row, read };
      return read;
    } catch (error) {
      throw asDamagedFile(this.path, 'POD5', error);
    }
  }

  /** All that the file says about a read. */
  record(row: number): ReadRecord {
    const batch = this.#batchOf(row);
    try {
      const names = Object.keys(READ_DEFAULTS) as (keyof ReadFields)[];
      const fields = Object.fromEntries(names.map((name) => [name, batch.field(name, row)]));
      const run = this.#runOf(batch, row).info;
      return { ...(fields as ReadFields), read_id: formatUuid(batch.id(row)), run };
    } catch (error) {
      throw asDamagedFile(this.path, 'POD5', error);
    }
  }

  signal(row: number, start: number, end: number): Int16Array {
    const cells = this.cells(row);
    assertWithin('Samples', start, end, totalSamples(cells));
    try {
      return this.#decoder.samples(cells, start, end);
    } catch (error) {
      throw this.#damaged(row, error);
    }
  }

  /** Where a read's signal lies in the file. Throws DamagedSignalError. */
  cells(row: number): SignalCell[] {
    if (this.#located?.row === row) return this.#located.cells;
    const batch = this.#batchOf(row);
    try {
      this.#located = { row, cells: this.#cells(batch, row) };
      return this.#located.cells;
    } catch (error) {
      throw this.#damaged(row, error);
    }
  }

  /** What is read in describing and finding every read: the tables, without the signal. */
  tableRanges(): ByteRange[] {
    try {
      return [...this.#reads.batchRanges(), ...this.#signal.indexRanges()];
    } catch (error) {
      throw asDamagedFile(this.path, 'POD5', error);
    }
  }

  /** A read's rows as they are stored, each checked; undefined in a file without compression. */
  compressedRows(row: number): CompressedRow[] | undefined {
    if (!this.isCompressed) return undefined;
    const cells = this.cells(row);
    try {
      return cells.map((cell) => {
        if (cell.sampleCount > 0) this.#decoder.decode(cell, 0, new Int16Array(0));
        return { sampleCount: cell.sampleCount, frame: this.#decoder.frame(cell).slice() };
      });
    } catch (error) {
      throw this.#damaged(row, error);
    }
  }

  moves(): undefined {
    return undefined;
  }

  close(): void {
    this.#file.close();
  }

  #runOf(batch: ReadBatch, row: number): { info: RunInfo; run: SignalRun } {
    const found = this.#runsById.get(batch.acquisitionId(row));
    if (!found) throw new Error('a read names a run that the file does not describe');
    return found;
  }

  #cells(batch: ReadBatch, row: number): SignalCell[] {
    const id = batch.id(row);
    const cells: SignalCell[] = [];
    for (const signalRow of batch.signalRows(row)) cells.push(this.#signal.locate(signalRow, id));
    const held = totalSamples(cells);
    const stated = batch.sampleCount(row) ?? held;
    if (held !== stated) throw new Error(`its rows hold ${held} of ${stated} samples`);
    return cells;
  }

  /** A fault in the reads table is a fault of the file. */
  #batchOf(row: number): ReadBatch {
    assertWithin('Rows', row, row + 1, this.readCount);
    try {
      return this.#reads.batchOf(row);
    } catch (error) {
      throw asDamagedFile(this.path, 'POD5', error);
    }
  }

  /** A fault in the signal table is a fault of the one read. */
  #damaged(row: number, error: unknown): unknown {
    return asDamagedSignal(this.path, this.readId(row), error);
  }
}
