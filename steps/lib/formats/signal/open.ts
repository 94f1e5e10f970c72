import { badFile, type InputError } from '../../errors.ts';
import { Fast5File } from '../fast5/reader.ts';
import { peekFile } from '../../files/peek.ts';
import { POD5_SIGNATURE } from '../pod5/container.ts';
import { Pod5File } from '../pod5/reader.ts';
import type { SignalFile } from './source.ts';

export const SIGNAL_FILE_PATTERN = /\.(pod5|fast5)$/i;

export const HDF5_SIGNATURE = Buffer.from('894844460d0a1a0a', 'hex');

export function notSignal(path: string): InputError {
  const remedy = 'Name the raw signal that MinKNOW wrote, unpacked if it is an archive.';
  return badFile(path, 'this is neither a POD5 nor a fast5 file', remedy);
}

/** Opens a POD5 or fast5 file, told apart by content. Throws InputError for anything else. */
export async function openSignalFile(path: string): Promise<Pod5File | Fast5File> {
  const head = peekFile(path, POD5_SIGNATURE.length);
  if (head.equals(POD5_SIGNATURE)) return Pod5File.open(path);
  if (head.equals(HDF5_SIGNATURE)) return Fast5File.open(path);
  throw notSignal(path);
}

export async function withSignalFile<Result>(
  path: string,
  use: (file: SignalFile) => Result,
): Promise<Result> {
  const file = await openSignalFile(path);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
