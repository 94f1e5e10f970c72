// Cuts the sorted reads into chunks, each tied to the few signal files that hold them.
import type { Read } from '../lib/chunks/read.ts';
import type { CataloguedFile } from './signal-catalogue.ts';

/** A cloud task copies each of its files whole, and their names go on one command line. */
const MAX_CHUNK_BYTES = 8e9;
const MAX_CHUNK_FILES = 1000;

export interface ReadGroup {
  reads: Read[];
  files: CataloguedFile[];
}

/** Turns each read's place in the catalogue into a file of its chunk and a row of that file. */
export function* groupIntoChunks(
  sortedReads: Iterable<Read>,
  files: CataloguedFile[],
  partSize: number,
): Generator<ReadGroup> {
  let group: ReadGroup = { reads: [], files: [] };
  let bytes = 0;
  let fileNumber = 0;

  for (const read of sortedReads) {
    while (read.signalRow >= (files[fileNumber + 1]?.firstPlace ?? Infinity)) fileNumber++;
    const file = files[fileNumber]!;
    const hasRoomForFile =
      group.files.at(-1) === file ||
      (bytes + file.bytes <= MAX_CHUNK_BYTES && group.files.length < MAX_CHUNK_FILES);
    if (group.reads.length >= partSize || (group.reads.length > 0 && !hasRoomForFile)) {
      yield group;
      group = { reads: [], files: [] };
      bytes = 0;
    }
    if (group.files.at(-1) !== file) {
      group.files.push(file);
      bytes += file.bytes;
    }
    read.signalFile = group.files.length - 1;
    read.signalRow -= file.firstPlace;
    group.reads.push(read);
  }
  if (group.reads.length > 0) yield group;
}
