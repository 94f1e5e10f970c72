// Reads at a URL. They are read from end to end, by every sample of a barcoded run, so they are
// copied once.
import { join } from 'node:path';
import { badFile } from '../../errors.ts';
import { writeJson } from '../../files/json.ts';
import { log } from '../../log.ts';
import { download } from '../../remote/copy.ts';
import { listRemote, pathWithin, type Listing } from '../../remote/listing.ts';
import { ALIGNMENT_FILES, FASTQ_FILES, sortUnread, TABLE_FILES } from '../unread-files.ts';
import { findReadFiles, findUnreadFiles, UNREAD_FILE } from './folder.ts';

/** What a table holds cannot be told from its name, so without alignments all these are taken. */
const OTHER_READ_FILES = new RegExp(`${TABLE_FILES.source}|${FASTQ_FILES.source}`, 'i');

export async function listRemoteReads(location: string): Promise<Listing> {
  const listing = await listRemote(location, [ALIGNMENT_FILES, OTHER_READ_FILES]);
  if (listing.files.length > 0) return listing;
  throw badFile(location, 'this folder holds no file of reads', 'Check the URL.');
}

/** Makes `path` the file, or a folder with a note of what was left behind. */
export async function copyReads(location: string, listing: Listing, path: string): Promise<void> {
  log.info(`Downloading ${location}`);
  for (const file of listing.files) {
    await download(file.location, join(path, pathWithin(location, file)));
  }
  if (listing.others.length === 0) return;
  const here = await findUnreadFiles(path, await findReadFiles(path));
  const there = sortUnread('reads', listing.others);
  writeJson(join(path, UNREAD_FILE), {
    suspect: [...here.suspect, ...there.suspect],
    harmless: [...here.harmless, ...there.harmless],
  });
}
