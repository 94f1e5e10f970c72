import { join } from 'node:path';
import { InputError } from '../../../../steps/lib/errors.ts';
import { openSignalFile } from '../../../../steps/lib/formats/signal/open.ts';
import { DamagedSignalError } from '../../../../steps/lib/formats/signal/source.ts';
import { PYTHON, pythonModule } from '../../../support/needs.ts';
import { execute, ROOT, succeeds } from '../../../support/run.ts';

export const officialLibrary = pythonModule('pod5');

export const official = (...args: string[]) =>
  succeeds(execute(PYTHON, [join(ROOT, 'test/lib/formats/signal/official.py'), ...args]));

export const officialTool = (...args: string[]) =>
  succeeds(execute(PYTHON, ['-m', 'pod5.tools.main', ...args]));

export interface DumpedRead {
  read_id: string;
  signal: string;
  run: Record<string, unknown>;
  [field: string]: unknown;
}

/** Each file's reads, as the official libraries see them. */
export async function officialDump(paths: string[]): Promise<DumpedRead[][]> {
  const { stdout } = await official('dump', ...paths);
  return stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
}

export const base64 = (array: Int16Array | Uint8Array) =>
  Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');

const sortedEntries = (_: string, value: unknown) =>
  value instanceof Map ? [...value].sort(([a], [b]) => (a < b ? -1 : 1)) : value;

/** A file's reads as foxtail sees them, in the form of `officialDump`. */
export async function ourDump(path: string): Promise<DumpedRead[]> {
  const file = await openSignalFile(path);
  const reads = Array.from({ length: file.readCount }, (_, row) => ({
    ...file.record(row),
    signal: base64(file.signal(row, 0, file.describe(row).sampleCount)),
  }));
  file.close();
  return JSON.parse(JSON.stringify(reads, sortedEntries));
}

/** Uses all of a file. Any error but the two that users are meant to see is thrown. */
export async function readEverything(path: string) {
  const signals: (Int16Array | 'damaged')[] = [];
  let file;
  try {
    file = await openSignalFile(path);
    file.readIds();
    for (let row = 0; row < file.readCount; row++) {
      file.record(row);
      try {
        const samples = file.signal(row, 0, file.describe(row).sampleCount);
        file.moves(row, 'Basecall_1D_000');
        signals.push(samples);
      } catch (error) {
        if (!(error instanceof DamagedSignalError)) throw error;
        signals.push('damaged');
      }
    }
    return signals;
  } catch (error) {
    if (error instanceof InputError && error.message.startsWith(path)) return 'refused';
    throw error;
  } finally {
    file?.close();
  }
}
