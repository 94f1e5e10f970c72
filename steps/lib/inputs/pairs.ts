// The files that --pairs names.
import { badFile } from '../errors.ts';
import { findFiles } from '../files/find.ts';

/** A pair_ids.txt beside one of these holds candidates, many of which are no duplex. */
const FILTERED = /pair_ids_filtered\.txt(\.gz)?$/;

export function findPairFiles(path: string): string[] {
  const files = findFiles([path], FILTERED);
  if (files.length > 0) return files;
  const remedy = 'Name the folder that `foxtail pair` wrote, or a file of pairs itself.';
  throw badFile(path, 'this folder holds no pair_ids_filtered.txt', remedy);
}
