// Cuts the sorted reads into chunks, each tied to the few signal files that hold them.
import { sliceRows, type ReadColumns } from '../lib/exchange/chunks/read-columns.ts';
import type { CataloguedFile } from './signal-catalogue.ts';

/** A cloud task copies each of its files whole, and their names go on one command line. */
const MAX_CHUNK_BYTES = 8e9;
const MAX_CHUNK_FILES = 1000;

/** Below this, opening a chunk's files and model costs more than an idle thread does. */
const SMALLEST_SHARE = 2000;

export interface Sharing {
  threads: number;
  /** A guess at the work of the samples that follow, as a multiple of this one's. */
  workAfter: number;
}

/**
 * The reads of each next chunk, given those that are in earlier ones. For several threads the
 * chunks shrink towards the end of the run, so that all the threads have work and end together.
 */
export function chunkSizes(
  reads: number,
  partSize: number,
  { threads, workAfter }: Sharing = { threads: 1, workAfter: 0 },
): (taken: number) => number {
  if (threads === 1) return () => partSize;
  const all = reads * (1 + workAfter);
  return (taken) =>
    Math.min(partSize, Math.max(SMALLEST_SHARE, Math.ceil((all - taken) / (1.5 * threads))));
}

export interface ReadGroup {
  batches: ReadColumns[];
  readCount: number;
  files: CataloguedFile[];
  bytes: number;
  /** In the catalogue, of its first and its last read. */
  places: { first: number; last: number };
}

const emptyGroup = (): ReadGroup => ({
  batches: [],
  readCount: 0,
  files: [],
  bytes: 0,
  places: { first: Infinity, last: -1 },
});

const stagedBytes = ({ remote, bytes }: CataloguedFile): number => (remote ? 0 : bytes);

function hasRoom(group: ReadGroup, file: CataloguedFile, partSize: number): boolean {
  if (group.readCount >= partSize) return false;
  if (group.readCount === 0 || group.files.at(-1) === file) return true;
  return group.bytes + stagedBytes(file) <= MAX_CHUNK_BYTES && group.files.length < MAX_CHUNK_FILES;
}

/**
 * Turns a run of places in one file, which begins at `first`, into rows of it, and gives the run's
 * end. The loop stands alone, as V8 would compile a generator around it again and again.
 */
function toFileRows(
  places: Float64Array,
  start: number,
  limit: number,
  { first, next }: { first: number; next: number },
): number {
  let row = start;
  do places[row]! -= first;
  while (++row < limit && places[row]! < next);
  return row;
}

/** Turns each read's place in the catalogue into a file of its chunk and a row of that file. */
export function* groupIntoChunks(
  sortedBatches: Iterable<ReadColumns>,
  files: CataloguedFile[],
  sizeAfter: (taken: number) => number,
): Generator<ReadGroup> {
  let group = emptyGroup();
  let fileNumber = 0;
  const nextPlace = (): number => files[fileNumber + 1]?.firstPlace ?? Infinity;
  let taken = 0;
  let partSize = sizeAfter(0);

  for (const batch of sortedBatches) {
    const { signalFile, signalRow } = batch;
    let start = 0;
    for (let row = 0; row < signalRow.length;) {
      while (signalRow[row]! >= nextPlace()) fileNumber++;
      const file = files[fileNumber]!;
      if (!hasRoom(group, file, partSize)) {
        group.batches.push(sliceRows(batch, start, row));
        partSize = sizeAfter((taken += group.readCount));
        yield group;
        [group, start] = [emptyGroup(), row];
      }
      if (group.files.at(-1) !== file) {
        group.files.push(file);
        group.bytes += stagedBytes(file);
      }
      const limit = Math.min(signalRow.length, row + partSize - group.readCount);
      const end = toFileRows(signalRow, row, limit, { first: file.firstPlace, next: nextPlace() });
      group.places.first = Math.min(group.places.first, file.firstPlace + signalRow[row]!);
      group.places.last = file.firstPlace + signalRow[end - 1]!;
      signalFile.fill(group.files.length - 1, row, end);
      group.readCount += end - row;
      row = end;
    }
    group.batches.push(sliceRows(batch, start, signalRow.length));
  }
  if (group.readCount > 0) yield group;
}
