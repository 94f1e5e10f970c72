// Which of a run's files need aligning.
import { openRecords } from '../lib/formats/bam/open.ts';
import type { AlignmentFile } from '../lib/formats/bam/record.ts';
import { refuseBadFiles, tryEach } from '../lib/files/bad-files.ts';
import { openReadSource } from '../lib/inputs/reads/open.ts';
import { TABLE_FILES } from '../lib/inputs/unread-files.ts';
import type { Library } from '../lib/exchange/sheet.ts';

export interface Input {
  path: string;
  isTable: boolean;
  /** Set if the file is a sound BAM, SAM, CRAM or FASTQ without alignments. */
  unaligned?: AlignmentFile;
  /** As its basecall model tells. */
  library?: Library;
}

async function inspect(path: string, readWhole: boolean): Promise<Input> {
  const { aligned, library } = await openReadSource(path);
  const file = await openRecords(path);
  if (!file || aligned) return { path, isTable: !file };
  // Damage deep in a file cannot be skipped once minimap2 has been given a part of it.
  if (readWhole) for await (const records of file.records()) void records;
  return { path, isTable: false, unaligned: file, library };
}

export async function needsAlignment(files: string[]): Promise<boolean> {
  const { results } = await tryEach(files, (path) => inspect(path, false));
  return results.some((input) => input.unaligned);
}

/** With `skipBadFiles`, a damaged file passes through, for split to name and count. */
export async function inspectInputs(files: string[], skipBadFiles = false): Promise<Input[]> {
  const { results, faults } = await tryEach(files, (path) => inspect(path, skipBadFiles));
  refuseBadFiles(faults, skipBadFiles);
  const sound = new Map(results.map((input) => [input.path, input]));
  return files.map((path) => sound.get(path) ?? { path, isTable: TABLE_FILES.test(path) });
}
