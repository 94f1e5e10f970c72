// Fetches a read's raw signal, from wherever its file is now.
import { existsSync } from 'node:fs';
import { badFile, InputError } from '../../lib/errors.ts';
import { findFiles } from '../../lib/files/find.ts';
import { declareOptions } from '../../lib/options/declare.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { SIGNAL_FILE_PATTERN, withSignalFile } from '../../lib/formats/signal/open.ts';
import { listRemoteSignal } from '../../lib/formats/signal/remote.ts';
import { DamagedSignalError, type SignalFile } from '../../lib/formats/signal/source.ts';
import { parseUuid, UUID_BYTES } from '../../lib/formats/uuid.ts';
import { RefusalError } from '../../lib/remote/exchange.ts';
import { admitLocation, fileNameOf, isFetchable, isWebUrl } from '../../lib/remote/location.ts';
import type { ReadRecord, ReadSignal } from '../../report/page/view-api.ts';
import { RemoteSignalFiles } from './remote-signal.ts';

export const signalOption = declareOptions({
  pod5: {
    type: 'path',
    several: true,
    description: 'POD5 or fast5 file, folder or URL, if the signal is not where the run found it',
  },
});

export type RawSignal = ReadSignal & { raw: Int16Array };

const REMEDY = 'Give --pod5 the file or folder that holds the signal.';

function rowOf(file: SignalFile, id: Buffer): number {
  const { buffer, byteOffset, length } = file.readIds();
  const ids = Buffer.from(buffer, byteOffset, length);
  let at = ids.indexOf(id);
  while (at > 0 && at % UUID_BYTES !== 0) at = ids.indexOf(id, at + 1);
  return at < 0 ? -1 : at / UUID_BYTES;
}

function readFrom(file: SignalFile, id: Buffer): RawSignal | undefined {
  try {
    const row = rowOf(file, id);
    if (row < 0) return undefined;
    const { sampleCount, calibration, run } = file.describe(row);
    if (sampleCount === 0) throw new DamagedSignalError('it has no samples');
    return {
      raw: file.signal(row, 0, sampleCount).slice(),
      ...calibration,
      sampleRate: run.sampleRate,
    };
  } catch (error) {
    if (!(error instanceof DamagedSignalError)) throw error;
    throw badFile(
      file.path,
      `this read's signal is damaged (${error.message})`,
      'Copy the file again.',
    );
  }
}

/** A web address names one file, so nothing is asked of its server until that file is needed. */
async function filesAt(location: string): Promise<string[]> {
  if (isWebUrl(location)) return [location];
  if (isFetchable(location))
    return (await listRemoteSignal(location)).files.map((file) => file.location);
  return existsSync(location) ? findFiles([location], SIGNAL_FILE_PATTERN) : [];
}

export class SignalStore {
  readonly #given: string[] | undefined;
  readonly #filesByLocation = new Map<string, string[]>();
  #remote: RemoteSignalFiles | undefined;

  /** `pod5` takes the place of the paths that the run recorded. */
  constructor(pod5: string | string[] | undefined) {
    if (pod5 === undefined) return;
    this.#given = [pod5].flat().map((location) => admitLocation(location));
    for (const path of this.#given.filter((location) => !isFetchable(location))) {
      const files = findFiles([path], SIGNAL_FILE_PATTERN);
      if (files.length === 0) throw badFile(path, 'there is no POD5 or fast5 file here', REMEDY);
      this.#filesByLocation.set(path, files);
    }
  }

  async read(sample: Sample, read: ReadRecord): Promise<RawSignal> {
    const id = Buffer.alloc(UUID_BYTES);
    if (!parseUuid(read.signalReadId, id)) {
      throw new InputError(`"${read.signalReadId}" is not the id of a read in a signal file.`);
    }
    if (!this.#given && read.reason === 'not_in_signal_files') {
      throw new InputError(`This read was in none of the run's signal files. ${REMEDY}`);
    }
    // The file that the run recorded comes first. The others are tried in case it was renamed.
    const isRecorded = (path: string): number =>
      Number(fileNameOf(path) === fileNameOf(read.signalFile ?? ''));
    const paths = (await this.#filesOf(sample)).toSorted((a, b) => isRecorded(b) - isRecorded(a));
    let fault: InputError | undefined;
    for (const path of paths) {
      try {
        const signal = await this.#readAt(path, id);
        if (signal) return signal;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        fault ??= error;
      }
    }
    throw fault ?? new InputError(`No signal file holds the read ${read.signalReadId}. ${REMEDY}`);
  }

  #readAt(location: string, id: Buffer): Promise<RawSignal | undefined> {
    const read = (file: SignalFile): RawSignal | undefined => readFrom(file, id);
    if (!isFetchable(location)) return withSignalFile(location, read);
    this.#remote ??= new RemoteSignalFiles();
    return this.#remote.with(location, read).catch((error: unknown) => {
      // Results keep no login or signature, so the user has to give them again.
      if (error instanceof RefusalError && !this.#given) error.message += ` ${REMEDY}`;
      throw error;
    });
  }

  async #filesOf(sample: Sample): Promise<string[]> {
    const locations =
      this.#given ??
      [...sample.runs.map(({ signal }) => signal), sample.signalToView].flatMap((one) => one || []);
    if (locations.length === 0) {
      const form = sample.tables ? 'finished tables' : 'reads';
      throw new InputError(`${sample.name} came as ${form}, without signal. ${REMEDY}`);
    }
    for (const location of locations) {
      if (this.#filesByLocation.get(location)?.length) continue;
      this.#filesByLocation.set(location, await filesAt(location));
    }
    const files = new Set(locations.flatMap((location) => this.#filesByLocation.get(location)!));
    if (files.size === 0) throw badFile(locations[0]!, 'the signal is not here', REMEDY);
    return [...files];
  }
}
