// Fetches a read's raw signal, from wherever its file is now.
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { badFile, InputError } from '../../lib/errors.ts';
import { findFiles } from '../../lib/files/find.ts';
import { declareOptions } from '../../lib/options/declare.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { openSignalFile, SIGNAL_FILE_PATTERN } from '../../lib/formats/signal/open.ts';
import { DamagedSignalError, type SignalFile } from '../../lib/formats/signal/source.ts';
import { parseUuid, UUID_BYTES } from '../../lib/formats/uuid.ts';
import type { ReadRecord, ReadSignal } from '../../report/page/view-api.ts';

export const signalOption = declareOptions({
  pod5: {
    type: 'path',
    description: 'POD5 or fast5 file or folder, if the signal is not where the run found it',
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

async function readFrom(path: string, id: Buffer): Promise<RawSignal | undefined> {
  const file = await openSignalFile(path);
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
    throw badFile(path, `this read's signal is damaged (${error.message})`, 'Copy the file again.');
  } finally {
    file.close();
  }
}

export class SignalStore {
  readonly #given: string[] | undefined;
  readonly #filesBySample = new Map<Sample, string[]>();

  /** `pod5` takes the place of the paths that the run recorded. */
  constructor(pod5: string | undefined) {
    if (pod5 === undefined) return;
    this.#given = findFiles([pod5], SIGNAL_FILE_PATTERN);
    if (this.#given.length === 0)
      throw badFile(pod5, 'there is no POD5 or fast5 file here', REMEDY);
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
      Number(basename(path) === basename(read.signalFile ?? ''));
    const paths = (this.#given ?? this.#filesOf(sample)).toSorted(
      (a, b) => isRecorded(b) - isRecorded(a),
    );
    let fault: InputError | undefined;
    for (const path of paths) {
      try {
        const signal = await readFrom(path, id);
        if (signal) return signal;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        fault ??= error;
      }
    }
    throw fault ?? new InputError(`No signal file holds the read ${read.signalReadId}. ${REMEDY}`);
  }

  #filesOf(sample: Sample): string[] {
    const known = this.#filesBySample.get(sample);
    if (known) return known;
    const recorded = sample.runs.map(({ signal }) => signal);
    if (recorded.length === 0) {
      throw new InputError(`${sample.name} came as finished tables, without signal. ${REMEDY}`);
    }
    const files = findFiles(
      recorded.filter((path) => existsSync(path)),
      SIGNAL_FILE_PATTERN,
    );
    if (files.length === 0) throw badFile(recorded[0]!, 'the signal is not here', REMEDY);
    this.#filesBySample.set(sample, files);
    return files;
  }
}
