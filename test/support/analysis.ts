// Small experiments, written as finished tables and analysed as `foxtail run` does.
import fc from 'fast-check';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, vi } from 'vitest';
import { analyse } from '../../steps/runner/analysis.ts';
import { importSample } from '../../steps/import/import.ts';
import { analysisOptions, type AnalysisOptions } from '../../steps/lib/options/analysis.ts';
import { parseArguments } from '../../steps/lib/options/parse.ts';
import type { Sample } from '../../steps/lib/exchange/sheet.ts';
import { readTsv, scratch } from './run.ts';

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
  /** The sheet's other columns. */
  columns?: Record<string, string>;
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

export const sampleOf = (name: string, group = '', columns = {}): Sample => ({
  name,
  folder: encodeURIComponent(name),
  columns: { group, ...columns },
  runs: [],
});

export async function analyseReads(given: TestSample[], options: Partial<AnalysisOptions> = {}) {
  const samples = given.map(({ name, group, columns }) => sampleOf(name, group, columns));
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
  const table = (name: string) => readTsv(join(outdir, name));
  return { findings, outdir, table, samples, sampleDirs };
}

export function expectClose(actual: number, expected: number, relative: number, what = '') {
  if (Object.is(actual, expected)) return;
  const error = Math.abs(actual - expected) / Math.abs(expected);
  expect(error, `${what}: ${actual} against ${expected}`).toBeLessThanOrEqual(relative);
}

/** The bytes with a few of them changed, and perhaps cut short. */
export const damaged = (bytes: Buffer) => {
  const value = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x7f, 0xff, ...Buffer.from('\t\n";=%,9')));
  const edits = fc.array(fc.tuple(fc.nat(bytes.length - 1), value), { minLength: 1, maxLength: 4 });
  return fc.tuple(edits, fc.option(fc.nat(bytes.length), { freq: 2 })).map(([changes, length]) => {
    const copy = Buffer.from(bytes);
    for (const [at, byte] of changes) copy[at] = byte;
    return copy.subarray(0, length ?? bytes.length);
  });
};

/** A loopback server for the length of `body`. It is also the mirror, and the cache is empty. */
export async function withServer(listener: RequestListener, body: (url: string) => Promise<void>) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  vi.stubEnv('FOXTAIL_CACHE', scratch());
  vi.stubEnv('FOXTAIL_MIRROR', url);
  try {
    await body(url);
  } finally {
    vi.unstubAllEnvs();
    server.closeAllConnections();
    server.close();
  }
}
