import { badFile, messageOf } from '../../errors.ts';
import { guarded } from '../hdf5/guard.ts';
import { toSignalRun, type ReadRecord, type RunInfo } from '../pod5/records.ts';
import { asDamagedFile, asDamagedSignal, assertWithin, COPY_AGAIN } from '../signal/faults.ts';
import type { MoveTable, SignalFile, SignalRead, SignalRun } from '../signal/source.ts';
import { parseUuid, UUID_BYTES } from '../uuid.ts';
import { listReads, type ReadPlace } from './layout.ts';
import { calibrationOf, endReasonOf, readFields, readRunInfo, runIdOf } from './records.ts';
import { Hdf5Store, type Series } from './store.ts';

/** HDF5 reports a whole stack of calls, of which the innermost names the cause. */
function briefly(error: unknown): unknown {
  const calls = [...messageOf(error).matchAll(/ in \w+\(\): ([^\n]*)/g)];
  return calls.length > 0 ? new Error(calls.at(-1)![1]) : error;
}

export class Fast5File implements SignalFile {
  readonly path: string;
  readonly readCount: number;
  readonly #store: Hdf5Store;
  readonly #places: ReadPlace[];
  readonly #ids: Uint8Array;
  readonly #runsById = new Map<string, { info: RunInfo; run: SignalRun }>();
  #runs: SignalRun[] | undefined;

  private constructor(path: string, store: Hdf5Store) {
    const places = guarded(path, () => listReads(store));
    if (!places) {
      const cause = 'this HDF5 file is not a fast5 file with raw signal';
      throw badFile(path, cause, 'Name the raw signal that MinKNOW wrote.');
    }
    this.path = path;
    this.readCount = places.length;
    this.#store = store;
    this.#places = places;
    this.#ids = new Uint8Array(places.length * UUID_BYTES);
    places.forEach(({ id }, row) => {
      if (parseUuid(id, this.#ids, row * UUID_BYTES)) return;
      throw badFile(path, `the read id "${id}" is not a UUID`, COPY_AGAIN);
    });
  }

  static async open(path: string): Promise<Fast5File> {
    let store: Hdf5Store | undefined;
    try {
      store = await Hdf5Store.open(path);
      return new Fast5File(path, store);
    } catch (error) {
      store?.close();
      throw asDamagedFile(path, 'fast5', briefly(error));
    }
  }

  /** Each read names its own run, so the first call visits them all. */
  get runs(): SignalRun[] {
    this.#runs ??= [
      ...new Set(this.#places.map((_, row) => this.#withRead(row, (at) => this.#runOf(at).run))),
    ];
    return this.#runs;
  }

  readIds(): Uint8Array {
    return this.#ids.slice();
  }

  readId(row: number): string {
    return this.#placeOf(row).id.toLowerCase();
  }

  describe(row: number): SignalRead {
    return this.#withRead(row, (place) => ({
      sampleCount: this.#samples(place).length,
      endReason: endReasonOf(this.#store.attributes(place.raw)),
      run: this.#runOf(place).run,
      calibration: calibrationOf(this.#store.attributes(place.keys, 'channel_id')),
    }));
  }

  /** All that POD5 would record about a read. */
  record(row: number): ReadRecord {
    return this.#withRead(row, (place) => ({
      ...readFields(this.#store, place),
      read_id: place.id.toLowerCase(),
      run: this.#runOf(place).info,
    }));
  }

  signal(row: number, start: number, end: number): Int16Array {
    const samples = this.#withRead(row, (place) => this.#samples(place));
    assertWithin('Samples', start, end, samples.length);
    return this.#withSignal(row, ({ raw, id }) => {
      const owner = this.#store.attributes(raw).text('read_id') ?? id;
      if (owner.toLowerCase() !== id.toLowerCase()) throw new Error(`it belongs to ${owner}`);
      const bytes = this.#store.read(samples, start, end);
      return new Int16Array(bytes.buffer, bytes.byteOffset, end - start);
    });
  }

  moves(row: number, basecallGroup: string): MoveTable | undefined {
    const store = this.#store;
    return this.#withSignal(row, ({ home }) => {
      const names = ['Analyses', basecallGroup, 'BaseCalled_template', 'Move'];
      if (!store.has(home, ...names)) return undefined;
      const group = `${home}/Analyses/${basecallGroup}`;
      const summary = store.attributes(group, 'Summary', 'basecall_1d_template');
      const stride = summary.requireNumber('block_stride');
      if (!Number.isInteger(stride) || stride < 1) throw new Error(`its stride is ${stride}`);
      const flags = store.series([home, ...names].join('/'), 1);
      return { stride, flags: store.read(flags, 0, flags.length) };
    });
  }

  close(): void {
    this.#store.close();
  }

  #placeOf(row: number): ReadPlace {
    assertWithin('Rows', row, row + 1, this.readCount);
    return this.#places[row]!;
  }

  #samples(place: ReadPlace): Series {
    return this.#store.series(`${place.raw}/Signal`, Int16Array.BYTES_PER_ELEMENT);
  }

  #runOf(place: ReadPlace): { info: RunInfo; run: SignalRun } {
    // Edited files may give reads of several runs one id, or none.
    const rate = this.#store.attributes(place.keys, 'channel_id').text('sampling_rate');
    const id = `${runIdOf(this.#store, place)} ${rate}`;
    if (!this.#runsById.has(id)) {
      const info = readRunInfo(this.#store, place);
      const run = toSignalRun(info);
      this.#runsById.set(id, { info, run });
    }
    return this.#runsById.get(id)!;
  }

  /** A fault in the groups and attributes is a fault of the file. */
  #withRead<Result>(row: number, read: (place: ReadPlace) => Result): Result {
    const place = this.#placeOf(row);
    try {
      return guarded(this.path, () => read(place));
    } catch (error) {
      throw asDamagedFile(this.path, 'fast5', briefly(error));
    }
  }

  /** A fault in a dataset's chunks is a fault of the one read. */
  #withSignal<Result>(row: number, read: (place: ReadPlace) => Result): Result {
    const place = this.#placeOf(row);
    try {
      return guarded(this.path, () => read(place));
    } catch (error) {
      throw asDamagedSignal(this.path, place.id, briefly(error));
    }
  }
}
