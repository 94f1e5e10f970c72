// Which of a run's files need aligning.
import { openAlignments } from '../lib/bam/open.ts';
import type { AlignmentFile } from '../lib/bam/record.ts';
import { InputError, manyProblems } from '../lib/errors.ts';
import { findReadFiles, openReadSource } from '../lib/reads/open.ts';
import type { Library } from '../lib/sheet/sample.ts';
import { counted } from '../lib/wording.ts';

export interface Input {
  path: string;
  isTable: boolean;
  /** Set if the file is a sound BAM or SAM without alignments. */
  unaligned?: AlignmentFile;
  /** As its basecall model tells. */
  library?: Library;
}

async function inspect(path: string, readWhole: boolean): Promise<Input> {
  const { aligned, library } = await openReadSource(path);
  const file = await openAlignments(path);
  if (!file || aligned) return { path, isTable: !file };
  // Damage deep in a file cannot be skipped once minimap2 has been given a part of it.
  if (readWhole) for await (const records of file.records()) void records;
  return { path, isTable: false, unaligned: file, library };
}

/** With `skipBadFiles`, a damaged file passes through, for split to name and count. */
export async function inspectInputs(reads: string, skipBadFiles = false): Promise<Input[]> {
  const inputs: Input[] = [];
  const problems: string[] = [];
  for (const path of await findReadFiles(reads)) {
    try {
      inputs.push(await inspect(path, skipBadFiles));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      if (skipBadFiles) inputs.push({ path, isTable: !/\.(bam|sam|sam\.gz)$/i.test(path) });
      else problems.push(error.message);
    }
  }
  if (problems.length === 0) return inputs;
  throw manyProblems(
    `${counted(problems.length, 'file')} of reads cannot be used:`,
    problems,
    'To go on without them, add --skip-bad-files.',
  );
}
