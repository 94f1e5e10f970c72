// Small experiments, written as finished tables and analysed as `foxtail run` does.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { analyse } from '../../steps/cli/run/analysis.ts';
import { importSample } from '../../steps/import/import.ts';
import { analysisOptions, type AnalysisOptions } from '../../steps/lib/options/analysis.ts';
import { parseArguments } from '../../steps/lib/options/parse.ts';
import type { Sample } from '../../steps/lib/sheet/sample.ts';
import { readTsv, scratch } from '../support/run.ts';

export const DEFAULTS = parseArguments({ name: 'test', summary: '', options: analysisOptions }, []);

export interface TestRead {
  contig?: string;
  length?: number;
  qc?: string | number;
  /** Such as "G5:C-WARN50". */
  calls?: string;
  /** Class and comment, where they do not follow from the calls. */
  label?: [string, string];
  /** Strand and 3' end. */
  place?: [string, number];
}

export interface TestSample {
  name: string;
  group?: string;
  reads: TestRead[];
}

export const many = (count: number, read: TestRead) => Array<TestRead>(count).fill(read);

/** `total` reads of which `decorated` have one residue in mid-tail. */
export const mix = (contig: string, decorated: number, total: number, base = 'G') => [
  ...many(decorated, { contig, length: 60, calls: `${base}30` }),
  ...many(total - decorated, { contig, length: 60 }),
];

export const tsv = (rows: unknown[][]) => rows.map((row) => `${row.join('\t')}\n`).join('');

export function fileOf(content: string | Buffer, name = 'file.txt') {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

export function writeTables(reads: TestRead[]) {
  const classes: unknown[][] = [
    ['readname', 'contig', 'polya_length', 'qc_tag', 'class', 'comments'],
  ];
  const residues: unknown[][] = [
    ['readname', 'contig', 'prediction', 'est_nonA_pos', 'polya_length', 'qc_tag'],
  ];
  reads.forEach(({ contig = 'tx', length = 100, qc = 60, calls, label }, index) => {
    const implied = calls ? ['decorated', 'YAY'] : ['blank', 'MAU'];
    classes.push([`read${index}`, contig, length, qc, ...(label ?? implied)]);
    for (const [, base, position] of calls?.matchAll(/([A-Z-]+)([\d.]+)/g) ?? []) {
      residues.push([`read${index}`, contig, base, position, length, qc]);
    }
  });
  return { classes: fileOf(tsv(classes)), residues: fileOf(tsv(residues)) };
}

export const sampleOf = (name: string, group = ''): Sample => ({
  name,
  folder: encodeURIComponent(name),
  columns: { group },
  runs: [],
});

export async function analyseReads(given: TestSample[], options: Partial<AnalysisOptions> = {}) {
  const samples = given.map(({ name, group }) => sampleOf(name, group));
  const sampleDirs = given.map(() => scratch());
  for (const [index, { name, reads }] of given.entries()) {
    await importSample({ sample: name, ...writeTables(reads), outdir: sampleDirs[index] });
    if (!reads.some(({ place }) => place)) continue;
    const rows = reads.map(({ place = ['NA', 'NA'] }, read) => [`read${read}`, ...place]);
    const details = tsv([['readname', 'rna_strand', 'rna_3p_end'], ...rows]);
    writeFileSync(join(sampleDirs[index], 'read_details.tsv'), details);
  }
  const outdir = scratch();
  const all = { ...DEFAULTS, ...options };
  const findings = await analyse({ samples, sampleDirs, workdir: scratch(), outdir, options: all });
  return { findings, outdir, table: (name: string) => readTsv(join(outdir, name)) };
}

export function expectClose(actual: number, expected: number, relative: number, what = '') {
  if (Object.is(actual, expected)) return;
  const error = Math.abs(actual - expected) / Math.abs(expected);
  expect(error, `${what}: ${actual} against ${expected}`).toBeLessThanOrEqual(relative);
}
