import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { badFile, explainOpenFailure, InputError } from '../../errors.ts';

const SAMPLE_FILES = {
  classes: 'read_classes.tsv',
  residues: 'nonadenosine_residues.tsv',
  calls: 'calls.tsv',
  details: 'read_details.tsv',
  tails: 'tails.tsv',
  segments: 'tail_segments.tsv',
  duplexPairs: 'duplex_pairs.txt',
  examples: 'examples.json',
  qc: 'qc.json',
};

const SAFE_PREFIX = /^[\p{L}\p{N}_][\p{L}\p{N}._-]{0,49}$/u;

/** Paths only: every sample has `classes`, `residues` and `qc`, but the rest may not exist. */
export type SampleFiles = Record<keyof typeof SAMPLE_FILES, string>;

export function sampleFiles(folder: string, prefix?: string): SampleFiles {
  if (prefix && !SAFE_PREFIX.test(prefix)) {
    throw new InputError(`--prefix is "${prefix}". Use letters, digits, dots, _ and - only.`);
  }
  const start = prefix ? `${prefix}_` : '';
  const paths = Object.entries(SAMPLE_FILES).map(([key, name]) => [
    key,
    join(folder, start + name),
  ]);
  return Object.fromEntries(paths) as SampleFiles;
}

/** The files in a finished sample's folder, whatever --prefix they were written with. */
export function findSampleFiles(folder: string): SampleFiles {
  let names: string[];
  try {
    names = readdirSync(folder).filter((name) => name.endsWith(SAMPLE_FILES.classes));
  } catch (error) {
    throw explainOpenFailure(folder, error);
  }
  if (names.length !== 1) {
    const cause = `expected one ${SAMPLE_FILES.classes} here and found ${names.length}`;
    throw badFile(folder, cause, "Name a sample's folder from a finished run.");
  }
  return sampleFiles(folder, names[0]!.slice(0, -SAMPLE_FILES.classes.length - 1));
}
