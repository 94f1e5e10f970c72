// A small direct RNA sample whose every read has a known fate.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { writeBam, type NewRecord } from '../../steps/lib/formats/bam/write.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { foxtail, readJsonFile, readTsv, scratch, succeeds } from './run.ts';
import { testId, writePod5, type TestRead } from './signal.ts';

export const TAIL = { start: 1000, end: 3400, length: 80 };
const READ_SAMPLES = 4000;
/** A peak that undershoots, as G gives: [samples, shift]. */
// prettier-ignore
const RESIDUE_STEPS = [[40, 120], [20, 45], [40, -30]];

export const HEADER = [
  '@HD\tVN:1.6\tSO:unknown',
  '@SQ\tSN:tx1\tLN:1000',
  '@RG\tID:run\tDS:basecall_model=rna004_130bps_sup@v5.2.0 runid=test-run',
  '@PG\tID:basecaller\tPN:dorado\tVN:1.0.0',
];

/** The noise is bounded, so a plain tail has no candidate window. `position` is that of a G. */
export function tailSignal(seed: string | number, position?: number) {
  const random = seededRandom('tail', seed);
  const levels = new Array<number>(READ_SAMPLES).fill(450).fill(700, TAIL.start, TAIL.end);
  if (position !== undefined) {
    let at = TAIL.end - 30 * position - 20;
    for (const [length, shift] of RESIDUE_STEPS) levels.fill(700 + shift, at, (at += length));
  }
  return Int16Array.from(levels, (level) => level + 50 * (random() - 0.5));
}

export function recordOf(name: string, changes: Partial<NewRecord> = {}, tail = TAIL): NewRecord {
  const tags: NewRecord['tags'] = [
    ['pt', 'i', tail.length],
    ['pa', 'Bi', [tail.start, tail.start, tail.end, -1, -1]],
  ];
  return { name, contig: 'tx1', mapq: 60, cigar: '8M', sequence: 'ACGTACGT', tags, ...changes };
}

/** Every second read has a G, at `positionOf` its number. */
export const positionOf = (index: number) => (index % 2 ? undefined : 20 + (index % 40));

export function plainReads(count: number, seed = '') {
  const reads = Array.from({ length: count }, (_, index): TestRead => ({
    read_id: testId(seed, index),
    samples: tailSignal(`${seed}${index}`, positionOf(index)),
  }));
  return { reads, records: reads.map(({ read_id }) => recordOf(read_id)) };
}

/** Gives the path of a new file under `folder`, whose own folder exists. */
export function placeIn(folder: string, name: string) {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  return path;
}

export function writeIn(folder: string, name: string, content: string | Uint8Array) {
  const path = placeIn(folder, name);
  writeFileSync(path, content);
  return path;
}

export function bamOf(records: NewRecord[], header = HEADER, path = join(scratch(), 'calls.bam')) {
  writeBam(path, header, records);
  return path;
}

export const pod5Of = (reads: TestRead[], path = join(scratch(), 'signal.pod5')) =>
  writePod5(path, reads);

export function sampleIn(outdir: string, sample = 's', prefix = '') {
  const file = (name: string) => join(outdir, 'samples', sample, prefix + name);
  const details = readTsv(file('read_details.tsv'));
  return {
    outdir,
    file,
    classes: readTsv(file('read_classes.tsv')),
    residues: readTsv(file('nonadenosine_residues.tsv')),
    calls: readTsv(file('calls.tsv')),
    details,
    reasons: Object.fromEntries(details.map((row) => [row.readname, row.reason])),
    qc: readJsonFile(file('qc.json')),
  };
}

type Flags = (string | number)[];

export const startRun = (reads: string, pod5: string, outdir: string, ...flags: Flags) =>
  foxtail(['run', '--reads', reads, '--pod5', pod5, '--sample', 's', '--outdir', outdir, ...flags]);

/** Runs one sample, named s, and reads its results. */
export async function call(reads: string, pod5: string, ...flags: Flags) {
  const outdir = scratch();
  const { stderr } = await succeeds(startRun(reads, pod5, outdir, ...flags));
  return { ...sampleIn(outdir), log: stderr };
}

/** The content of every file under these folders of a result, by path. */
export function contentsOf(outdir: string, folders = ['samples', 'analysis']) {
  const entries = folders.flatMap((folder) =>
    readdirSync(join(outdir, folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => join(entry.parentPath, entry.name))
      .map((path) => [path.slice(outdir.length + 1), readFileSync(path, 'latin1')]),
  );
  return Object.fromEntries(entries) as Record<string, string>;
}

/** Rows as sorted lines, for tables whose order carries no meaning. */
export const inAnyOrder = (rows: Record<string, string>[]) =>
  rows.map((row) => Object.entries(row).join(' ')).sort();
