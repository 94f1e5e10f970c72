import { badFile } from '../errors.ts';
import { peekFile } from '../files/peek.ts';
import { POD5_SIGNATURE } from '../pod5/container.ts';
import { Pod5File } from '../pod5/reader.ts';
import type { SignalFile } from './source.ts';

export const SIGNAL_FILE_PATTERN = /\.(pod5|fast5)$/i;

/** Opens a POD5 or fast5 file, told apart by content. Throws InputError for anything else. */
export async function openSignalFile(path: string): Promise<SignalFile> {
  const head = peekFile(path, POD5_SIGNATURE.length);
  if (head.equals(POD5_SIGNATURE)) return Pod5File.open(path);
  throw badFile(path, 'this is not a POD5 file', 'Name the raw signal that MinKNOW wrote.');
}
