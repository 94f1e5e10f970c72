// What the POD5 and fast5 readers do when something is wrong.
import { badFile, InputError, messageOf } from '../../errors.ts';
import { NotFetchedError } from '../../files/ranges.ts';
import { DamagedSignalError } from './source.ts';

export const COPY_AGAIN = 'Copy it again from its source.';

/** A failing disk or network is no fault of the data, and a retry may well succeed. */
function isAboutContent(error: unknown): boolean {
  if (error instanceof InputError || error instanceof NotFetchedError) return false;
  return !(error instanceof Error && 'syscall' in error);
}

export function asDamagedFile(path: string, format: string, error: unknown): unknown {
  if (!isAboutContent(error)) return error;
  return badFile(path, `the ${format} file is damaged (${messageOf(error)})`, COPY_AGAIN);
}

export function asDamagedSignal(path: string, readId: string, error: unknown): unknown {
  if (!isAboutContent(error)) return error;
  const cause = `the signal of read ${readId} is damaged (${messageOf(error)})`;
  return new DamagedSignalError(`${path}: ${cause}`);
}

/** A caller's mistake, which must not pass for damage. */
export function assertWithin(what: string, start: number, end: number, count: number): void {
  const isWhole = Number.isInteger(start) && Number.isInteger(end);
  if (isWhole && start >= 0 && start <= end && end <= count) return;
  throw new RangeError(`${what} [${start}, ${end}) do not lie within [0, ${count})`);
}
