// Signal at a URL: POD5 is read in place where the server allows it, and the rest is copied.
import { statSync } from 'node:fs';
import { badFile } from '../../errors.ts';
import type { Spool } from '../../files/spool.ts';
import { log } from '../../log.ts';
import { placeOfCopy, saveObject } from '../../remote/copy.ts';
import { listRemote, type Listing } from '../../remote/listing.ts';
import { openObject, type RemoteObject } from '../../remote/object.ts';
import { PartialFile } from '../../remote/partial.ts';
import { POD5_SIGNATURE } from '../pod5/container.ts';
import { Pod5File } from '../pod5/reader.ts';
import { HDF5_SIGNATURE, notSignal, SIGNAL_FILE_PATTERN } from './open.ts';

/** Holds the footer of a usual file, which spares two requests. */
const ENDING_BYTES = 320;

export interface Pod5InPlace {
  object: RemoteObject;
  file: Pod5File;
  /** Calls to `file` go through its `whenFetched`. */
  bytes: PartialFile;
}

export async function listRemoteSignal(location: string): Promise<Listing> {
  const listing = await listRemote(location, [SIGNAL_FILE_PATTERN]);
  if (listing.files.length > 0) return listing;
  throw badFile(location, 'this folder holds no .pod5 or .fast5 file', 'Check the URL.');
}

/** A copy goes under the folder `copies`. */
export async function openRemoteSignal(
  location: string,
  copies: string,
  spool: Spool,
): Promise<Pod5InPlace | { copy: string }> {
  const copy = placeOfCopy(location, copies);
  const opened = await openObject(location, copy);
  if (!opened) {
    // An empty file has no range to give.
    if (statSync(copy).size > 0)
      log.warn(`${location}: the server ignores byte ranges, so the whole file was downloaded.`);
    return { copy };
  }
  const { object, head } = opened;
  const signature = head.subarray(0, POD5_SIGNATURE.length);
  if (signature.equals(HDF5_SIGNATURE)) {
    await saveObject(object, head, copy);
    return { copy };
  }
  if (!signature.equals(POD5_SIGNATURE)) throw notSignal(location);
  const bytes = new PartialFile(object, spool);
  bytes.keep(0, head);
  await bytes.fetch([{ offset: object.size - ENDING_BYTES, length: ENDING_BYTES }]);
  return { object, bytes, file: await bytes.whenFetched(() => Pod5File.open(location, bytes)) };
}
