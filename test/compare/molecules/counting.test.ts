import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { consensusOf } from '../../../steps/compare/molecules/consensus.ts';
import { importSample } from '../../../steps/import/import.ts';
import type { AnalysisOptions } from '../../../steps/lib/options/analysis.ts';
import { checkMolecules } from '../../../steps/lib/options/check-molecules.ts';
import { analyse } from '../../../steps/runner/analysis.ts';
import { DEFAULTS, fileOf, sampleOf, tsv, writeTables } from '../../support/analysis.ts';
import type { TestRead } from '../../support/analysis.ts';
import { readJsonFile, readTsv, scratch } from '../../support/run.ts';
import { writeIn } from '../../support/sample.ts';

const ONE = 'TTTAAAATTCCCCTTGGGGTTACGATTT';
const ONE_MISREAD = 'TTTAAAATTCCCTTGGGGTTACGATTT';
const TWO = 'TTTGCGCTTAGAGTTCACATTGGCCTTT';

async function count(
  reads: (TestRead & { umi?: string })[],
  options: Partial<AnalysisOptions> = {},
) {
  const [folder, outdir] = [scratch(), scratch()];
  await importSample({ sample: 's', ...writeTables(reads), outdir: folder });
  const readsWithUmi = reads.filter(({ umi }) => umi).length;
  const rows = reads.map(({ umi = 'NA' }, read) => [`read${read}`, umi]);
  writeIn(folder, 'read_details.tsv', tsv([['readname', 'umi'], ...rows]));
  const qc = { ...readJsonFile(join(folder, 'qc.json')), umis: { readsWithUmi } };
  writeFileSync(join(folder, 'qc.json'), JSON.stringify(qc));
  const experiment = { samples: [sampleOf('s')], sampleDirs: [folder], outdir };
  const all = { ...DEFAULTS, ...options };
  const findings = await analyse({ ...experiment, workdir: scratch(), options: all });
  const table = (name: string) => readTsv(join(outdir, name));
  return { findings, table, summary: findings.samples[0].molecules! };
}

test('a molecule has the median length and the majority residues, and every read a fate', async () => {
  const { table, findings } = await count([
    { umi: ONE, length: 90 },
    { umi: ONE_MISREAD, length: 100, calls: 'G50:C80' },
    { umi: ONE, length: 200, calls: 'G104' },
    { umi: TWO, length: 70, calls: 'U20' },
    { umi: ONE, length: 33, contig: 'other' },
    { length: 40 },
    { umi: ONE, label: ['unclassified', 'IRL'] },
  ]);
  expect(table('molecules.tsv.gz').map((row) => Object.values(row).join(' '))).toEqual([
    `s 1 read0 tx ${ONE} 3 0 100 90 200 G51 2 1`,
    `s 4 read3 tx ${TWO} 1 0 70 70 70 U20 1 1`,
    `s 5 read4 other ${ONE} 1 0 33 33 33 NA NA 1`,
  ]);
  expect(
    table('molecule_reads.tsv.gz')
      .map((row) => row.molecule)
      .join(),
  ).toBe('1,1,1,4,5,NA');
  expect(table('merged.tsv.gz')).toMatchObject([
    { readname: 'read0', class: 'decorated', polya_length: '100', nonA_residues: 'G51' },
    { readname: 'read3' },
    { readname: 'read4' },
  ]);
  expect(findings.samples[0]).toMatchObject({
    reads: 3,
    decorated: 2,
    leftOut: { unclassified: 1 },
  });
  expect(table('duplication.tsv')).toMatchObject([
    { reads: '6', reads_without_umi: '1', molecules: '3', duplication_rate: '0.4' },
  ]);
  expect(table('agreement.tsv')).toMatchObject([
    { between: 'copies', compared: '1', only_second: '1', agreement: '0', length_gap: '10' },
  ]);
});

test('copies on two isoforms of a gene are one molecule, of the commoner isoform', async () => {
  const on = (isoform: number) => ({
    umi: ONE,
    contig: `ENST0000000000${isoform}.1|ENSG00000000001.1|-|-|A-20${isoform}|A|900|protein_coding|`,
  });
  const { table } = await count([on(1), on(2), on(2)]);
  expect(table('molecules.tsv.gz')).toMatchObject([
    { readname: 'read1', ensembl_transcript_id_short: 'ENST00000000002', reads: '3' },
  ]);
});

test('each listed pair is joined or given a reason, however often it is listed', async () => {
  const reads: TestRead[] = [{}, {}, {}, {}, { contig: 'other' }, {}, {}];
  reads[6].label = ['unclassified', 'IRL'];
  const list = 'read0 read1\nread1 read2\nread3 read4\nread5 read6\nelse where\nread1 read0\n';
  const folder = scratch();
  writeIn(folder, 'a/pair_ids_filtered.txt', list);
  writeIn(folder, 'b/pair_ids_filtered.txt', list);
  writeIn(folder, 'a/pair_ids.txt', 'read2 read3\n');
  const { summary } = await count(reads, { pairs: folder });
  expect(summary).toMatchObject({
    reads: 6,
    molecules: 5,
    duplex: { listed: 4, joined: 1, conflicting: 1, inTwoGenes: 1, incomplete: 1 },
  });
});

test('a pair lends a UMI to its other strand, and never fuses two molecules', async () => {
  const reads = [ONE, ONE, ONE, TWO, TWO, undefined].map((umi) => ({ umi }));
  const { table } = await count(reads, { pairs: fileOf('read3 read0\nread5 read1\n') });
  expect(table('molecules.tsv.gz')).toMatchObject([
    { umi: ONE, reads: '5', duplex_pairs: '2' },
    { umi: TWO, reads: '1' },
  ]);
});

test('pairs of another run, bad files and options that would do nothing are reported', async () => {
  const { findings } = await count([{}], { pairs: fileOf('a b\n') });
  expect(findings.warnings.join()).toMatch(/no duplex pair names one of its reads/);
  await expect(count([{}], { pairs: fileOf('a b c\n') })).rejects.toThrow(/line 1/);
  expect(() => checkMolecules([sampleOf('s')], { pairs: scratch() })).toThrow(/holds no pair_ids/);
  const finished = { ...sampleOf('s'), tables: { classes: 'a', residues: 'b' } };
  expect(() => checkMolecules([finished], { umi: true })).toThrow(/finished tables/);
  const withColumn = (pairs: string) => checkMolecules([sampleOf('s', '', { pairs })], {});
  expect(() => withColumn('s/pair_ids_filtered.txt')).toThrow(/give --pairs/);
  expect(() => withColumn('mouse 1')).not.toThrow();
});

const tail = (...positions: number[]) => ({
  length: 100,
  calls: positions.map((position) => ({ residue: 1, position })),
});

test('calls far apart do not vote together, and the first read breaks a tie', () => {
  const positionsOf = (...tails: ReturnType<typeof tail>[]) =>
    consensusOf(tails).calls.map(({ position }) => position);
  expect(positionsOf(tail(10), tail(90), tail())).toEqual([]);
  expect(positionsOf(tail(10, 20), tail(12, 22), tail())).toEqual([11, 21]);
  expect(positionsOf(tail(10), tail())).toEqual([10]);
  expect(positionsOf(tail(), tail(10))).toEqual([]);
});

test('identical copies give back their residues', () => {
  const positions = fc.uniqueArray(fc.integer({ min: 2, max: 98 }), { maxLength: 6 });
  const property = fc.property(positions, fc.integer({ min: 2, max: 7 }), (given, reads) => {
    const { calls, agreeingReads } = consensusOf(Array(reads).fill(tail(...given)));
    expect(calls.map(({ position }) => position)).toEqual(given.toSorted((a, b) => a - b));
    expect(agreeingReads).toBe(reads);
  });
  fc.assert(property, { seed: 1 });
});
