import fc from 'fast-check';
import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { checkAnalysisOptions } from '../../steps/lib/options/check-analysis.ts';
import { describeFindings } from '../../steps/runner/analysis.ts';
import { planComparisons } from '../../steps/lib/options/conditions.ts';
import type { AnalysisOptions } from '../../steps/lib/options/analysis.ts';
import { ANALYSIS_FILES } from '../../steps/lib/exchange/results/analysis.ts';
import { bundle, scratch } from '../support/run.ts';
import {
  analyseReads,
  DEFAULTS,
  fileOf,
  many,
  mix,
  sampleOf,
  writeTables,
  type TestRead,
} from '../support/analysis.ts';

const ID = 'ensembl_transcript_id_short';
const valuesOf = (rows: Record<string, string>[]) =>
  rows.map((row) => Object.values(row).join(' '));

describe('one sample', () => {
  const contig = 'ENST00000000001.2|ENSG00000000001.1|-|-|Abc-201|Abc|900|protein_coding|';
  const reads: TestRead[] = [
    { contig, length: 80, calls: 'C50:G5:C60' },
    { contig, length: 40.5, qc: 'PASS', calls: 'U20.25:G-WARN1' },
    { contig, length: 30, qc: 'PASS', calls: 'C-WARN1', label: ['decorated-WARN', 'YAY'] },
    { contig, length: 20 },
    { contig, qc: 0, calls: 'G9:G19' },
    { contig, qc: 'SUFFCLIP' },
    { contig: '*', length: -1, qc: 0, label: ['unclassified', 'UNM'] },
  ];

  test.each([false, true])(
    'gives every table (skipping reclassify: %s)',
    async (skipReclassify) => {
      const { table, findings } = await analyseReads([{ name: '=s', group: 'WT', reads }], {
        skipReclassify,
      });
      const ids = 'Abc ENST00000000001.2 ENST00000000001 Abc';
      expect(valuesOf(table('merged.tsv.gz'))).toEqual([
        `'=s WT read0 ${contig} 80 60 decorated YAY ${ids} 2 1 0 G5:C50:C60`,
        `'=s WT read1 ${contig} 40.5 PASS decorated YAY ${ids} 0 0 1 U20.25`,
        `'=s WT read2 ${contig} 30 PASS blank MPU ${ids} 0 0 0 NA`,
        `'=s WT read3 ${contig} 20 60 blank MAU ${ids} 0 0 0 NA`,
      ]);
      expect(table('spread.tsv.gz')).toMatchObject([
        { nonA_1: 'G5', nonA_2: 'C50', nonA_3: 'C60' },
        { nonA_1: 'U20.25', nonA_2: 'NA', nonA_3: 'NA' },
      ]);
      expect(valuesOf(table('summary_by_sample.tsv'))).toEqual([
        "ENST00000000001 '=s WT 35.25 42.625 4 2 2 4 1 2 1 1 1 1",
      ]);
      expect(table('count_nonA_abundance.tsv').map((row) => row.count)).toEqual(['1', '1', '1']);
      expect(table('count_residues.tsv').map((row) => row.n)).toEqual(['2', '3', '1']);
      expect(findings.samples[0]).toMatchObject({
        reads: 4,
        leftOut: { unclassified: 1, failedQc: 2 },
      });
      expect(describeFindings(findings).at(-1)).toContain('There is one sample');
    },
  );

  test('that was never aligned passes the MAPQ filter', async () => {
    const unaligned = many(3, { contig: '*', qc: 0, calls: 'G30' });
    const { findings } = await analyseReads([{ name: 's', reads: unaligned }]);
    expect(findings.samples[0]).toMatchObject({ reads: 3, decorated: 3 });
  });
});

test.each<[string, TestRead]>([
  ['decorated', {}],
  ['classified', { label: ['unclassified', 'IRL'], length: 0 }],
])('samples with no %s read give every file', async (_, read) => {
  const samples = ['a', 'b', 'c', 'd'].map((name, at) => ({
    name,
    group: `g${at % 2}`,
    reads: [read],
  }));
  const { outdir, findings, table } = await analyseReads(samples);
  expect(readdirSync(outdir).sort()).toEqual(Object.values(ANALYSIS_FILES).sort());
  expect(findings.comparisons[0].differing).toEqual([]);
  expect(table('replicates.tsv').map((row) => row.padj)).toEqual(
    read.label ? [] : ['1', '1', '1', '1'],
  );
});

test('every read is accounted for', async () => {
  const read = fc.record({
    contig: fc.constantFrom('a', 'b', 'constructor'),
    length: fc.integer({ min: 11, max: 60 }),
    qc: fc.constantFrom<string | number>(0, 60, 'PASS'),
    calls: fc.constantFrom(undefined, 'G3', 'G4:C9', 'U2:U8:G3'),
  });
  const sample = fc.array(read, { minLength: 1, maxLength: 120, size: 'max' });
  await fc.assert(
    fc.asyncProperty(sample, sample, async (...both) => {
      const { table, findings } = await analyseReads(
        both.map((reads, at) => ({ name: `s${at}`, group: `g${at}`, reads })),
      );
      const total = (name: string, column: string) =>
        table(name).reduce((sum, row) => sum + Number(row[column]), 0);
      const reads = both.flat();
      const calls = reads.flatMap((one) => one.calls?.split(':') ?? []).length;
      expect(total('count_class.tsv', 'n')).toBe(reads.length);
      expect(total('count_residues.tsv', 'n') + findings.reclassification!.removedCalls).toBe(
        calls,
      );
      expect(total('summary_by_group.tsv', 'counts_total')).toBe(
        reads.filter(({ qc }) => qc !== 0).length,
      );
      expect(total('summary_by_group.tsv', 'hits_G')).toBe(total('merged.tsv.gz', 'prediction_G'));
    }),
    { numRuns: 10 },
  );
});

describe('two conditions with replicates', () => {
  const steady = [...Array(12).keys()];
  const samples = [0, 1, 2, 3, 4, 5].map((at) => ({
    name: `s${at}`,
    group: at < 3 ? 'WT' : 'KO',
    reads: [
      ...mix('planted', [10, 12, 9, 50, 47, 55][at], 100),
      ...mix('outlier', [10, 12, 9, 11, 10, 75][at], 100),
      ...steady.flatMap((n) => mix(`steady${n}`, 6 + (((n + 2) * (at + 1) * 5) % 11), 100)),
      ...mix('spike', 2, 50, 'U'),
      ...(at < 4 ? mix('thin', 1, 5) : []),
      ...(at < 3 ? mix('absent', 1, 5) : []),
      ...[...Array(40).keys()].map((n) => ({
        contig: 'longer',
        length: (at < 3 ? 50 : 90) + n + at,
      })),
    ],
  }));
  const analysed = (options: Partial<AnalysisOptions> = {}) =>
    analyseReads(samples, { skipReclassify: true, ...options });

  test('an effect is found, and one odd sample misleads only the pooled test', async () => {
    const { findings, table } = await analysed({ control: 'spike' });
    const [comparison] = findings.comparisons;
    expect(comparison).toMatchObject({
      condition1: 'WT',
      test: 'replicates',
      tested: 16,
      pooledDiffering: 2,
    });
    expect(comparison.differing.map(({ id }) => id)).toEqual(['planted']);
    expect(comparison.tailLength.shifted).toMatchObject([{ id: 'longer', replicatesAgree: true }]);
    expect(describeFindings(findings).join('\n')).toMatch(
      /Background: 4.0% of 300[^]*planted: any residue 10.3% to 50.7% \(ratio 4.9.*; G 10.3%/,
    );

    const row = (name: string, id: string) =>
      table(name).find((one) => one[ID] === id && one.base !== 'C');
    expect(row('fisher.tsv', 'planted')).toMatchObject({ blank_1: '269', with_base_2: '152' });
    for (const name of ['fisher.tsv', 'replicates.tsv']) {
      expect(Number(row(name, 'planted')!.odds_ratio)).toBeCloseTo(((152 / 148) * 269) / 31, 1);
      expect(row(name, 'absent')!.stats_code).toBe('DATA FOR ONE GROUP NOT AVAILABLE');
      expect(row(name, 'spike')).toBeUndefined();
    }
    expect(row('replicates.tsv', 'thin')!.stats_code).toBe('TOO FEW REPLICATES');
    expect(row('tail_length.tsv', 'longer')).toMatchObject({ median_shift: '43', p_method: 'gpd' });
  });

  test('the options narrow, turn and adjust the tests', async () => {
    const { table } = await analysed({
      base: 'G',
      condition2: 'WT',
      adjust: 'bonferroni',
      alpha: 0.01,
      minReads: 6,
      minNonaReads: 1,
    });
    const rows = table('fisher.tsv');
    expect(rows).toHaveLength(17);
    expect(rows[0]).toMatchObject({ [ID]: 'planted', condition1: 'KO', significance: 'FWER<0.01' });
    expect(Number(rows[0].padj) / Number(rows[0]['p.value'])).toBeCloseTo(15, 9);
    expect(rows.at(-1)).toMatchObject({
      [ID]: 'thin',
      stats_code: 'LOW COUNT FOR ONE GROUP',
      padj: 'NA',
    });
  });

  test('a control sample is background and in no condition', async () => {
    const { findings } = await analysed({ control: 's5' });
    expect(findings.comparisons[0].samples2).toEqual(['s3', 's4']);
    expect(findings.control).toMatchObject({ kind: 'sample', reads: samples[5].reads.length });
    expect((await analysed({ control: 'nowhere' })).findings.warnings[0]).toContain(
      'no background',
    );
  });
});

test('three conditions are each compared with --condition1', async () => {
  const samples = [5, 6, 60].map((count, at) => ({
    name: `s${at}`,
    group: 'ABC'[at],
    reads: mix('tx', count, 100),
  }));
  const unnamed = await analyseReads(samples, { skipReclassify: true });
  expect(unnamed.findings.whyNoTest).toContain('--condition1');
  expect(unnamed.table('summary_by_group.tsv')).toHaveLength(3);
  const { findings, table } = await analyseReads(samples, {
    skipReclassify: true,
    condition1: 'B',
  });
  const found = findings.comparisons.map((one) => [one.condition2, one.test, one.differing.length]);
  expect(found).toEqual([
    ['A', 'fisher', 0],
    ['C', 'fisher', 1],
  ]);
  expect(findings.warnings[0]).toContain('lacks replicates');
  expect([table('fisher.tsv').length, table('replicates.tsv').length]).toEqual([8, 0]);
});

describe('options are checked before any work', () => {
  const samples = ['A', 'B', 'C'].map((group) => sampleOf(`s${group}`, group));

  test.each<[Partial<AnalysisOptions>, RegExp]>([
    [{ condition1: 'a' }, /Choose from: A, B, C/],
    [{ condition1: 'A', condition2: 'A' }, /are both/],
    [{ condition2: 'A' }, /needs --condition1/],
    [{ condition1: 'A', control: 'sA' }, /besides the control/],
    [{ groupingFactor: 'sex' }, /no such column/],
    [{ species: 'Mus musculus' }, /as Ensembl does/],
    [{ mart: 'plants' }, /need --species/],
    [{ annotation: 'missing.gtf' }, /no such file/],
  ])('%j', (options, message) => {
    expect(() => checkAnalysisOptions(samples, { ...DEFAULTS, ...options })).toThrow(message);
  });

  test('any column can hold the conditions', () => {
    const timed = samples.map((one, at) => ({
      ...one,
      columns: { 'Time Point': ['0h', '', '6h'][at] },
    }));
    expect(planComparisons(timed, { groupingFactor: 'time_point' }).contrasts).toEqual([
      [
        { name: '0h', samples: [0] },
        { name: '6h', samples: [2] },
      ],
    ]);
  });

  test('by the sheet stage too', async () => {
    const { classes, residues } = writeTables([{}]);
    const input = fileOf(
      `sample,group,class_path,residue_path\ns,WT,${classes},${residues}\n`,
      'sheet.csv',
    );
    const outcome = await bundle(
      'sheet',
      ['--input', input, '--condition1', 'KO', '--output', 'out.json'],
      { cwd: scratch() },
    );
    expect(outcome).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Choose from: WT'),
    });
  });
});
