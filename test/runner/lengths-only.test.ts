// Samples without signal give tail lengths and their test, and never a composition.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { BamTag } from '../../steps/lib/formats/bam/write.ts';
import { foxtail, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { bamOf, HEADER, recordOf, sampleIn, TAIL, writeIn } from '../support/sample.ts';
import { lengthsSample, runSheet, SHIFTED, type SheetRow } from '../support/lengths-only.ts';
import { testId } from '../support/signal.ts';

const names = ['WT_1', 'WT_2', 'WT_3', 'KO_1', 'KO_2', 'KO_3'];
const rows = await Promise.all(names.map(lengthsSample));
const keeping = (...kept: string[]) =>
  rows.map((row): SheetRow => (kept.includes(row.name) ? row : { ...row, pod5: '' }));
const [all, none, mixed] = await Promise.all([
  runSheet(rows),
  runSheet(keeping()),
  runSheet(keeping('WT_1', 'WT_3', 'KO_1', 'KO_2')),
]);
const table = ({ outdir }: { outdir: string }, name: string) =>
  readTsv(join(outdir, 'analysis', name));

test('the tests of length are the same with signal, without it, and with some', () => {
  expect(all.findings.comparisons[0].tailLength.shifted).toMatchObject([{ id: SHIFTED }]);
  for (const run of [none, mixed]) {
    for (const name of ['lengths.tsv', 'tail_length.tsv']) {
      expect(table(run, name)).toEqual(table(all, name));
    }
    expect(run.log).toMatch(/1 of 6 transcripts differs in tail length \(replicate-aware/);
  }
});

test('without signal, nothing is said to be blank or free of residues', () => {
  const { classes, qc, residues } = sampleIn(none.outdir, 'WT_1');
  expect(new Set(classes.map((row) => `${row.class} ${row.comments}`))).toEqual(
    new Set(['unclassified LEN']),
  );
  expect([qc.compositionMeasured, qc.residues, qc.models, residues]).toEqual([
    false,
    {},
    undefined,
    [],
  ]);
  expect(none.findings.comparisons).toMatchObject([{ compositionMeasured: false, differing: [] }]);
  expect(none.findings.samples[0]).toMatchObject({ reads: 0, lengthOnlyReads: classes.length });
  for (const name of ['fisher.tsv', 'replicates.tsv', 'rates.tsv']) {
    expect(table(none, name)).toEqual([]);
  }
  const valuesOf = (name: string, column: RegExp) =>
    new Set(
      table(none, name).flatMap((row) =>
        Object.keys(row).flatMap((key) => (column.test(key) ? row[key] : [])),
      ),
    );
  for (const [name, column] of [
    ['summary_by_group.tsv', /^(hits_|counts_(blank|nonA|C|G|U))/],
    ['summary_by_sample.tsv', /^(hits_|counts_(blank|nonA|C|G|U))/],
    ['merged.tsv.gz', /^prediction_/],
    ['count_residues.tsv', /^n$/],
    ['count_nonA_abundance.tsv', /^count$/],
  ] as const) {
    expect(valuesOf(name, column), name).toEqual(new Set(['NA']));
  }
  expect(none.log).toContain('composition was not measured');
  expect(none.log).not.toMatch(/blank|decorated|0 C|Reclassification|no classified read/);
});

test('in a mixture, composition is that of the samples with signal alone', async () => {
  const alone = await runSheet(rows.filter(({ name }) => !['WT_2', 'KO_3'].includes(name)));
  for (const name of ['fisher.tsv', 'replicates.tsv', 'rates.tsv']) {
    expect(table(mixed, name).length).toBeGreaterThan(0);
    expect(table(mixed, name), name).toEqual(table(alone, name));
  }
  const [whole, part] = [all, alone].map((run) => table(run, 'summary_by_group.tsv'));
  expect(table(mixed, 'summary_by_group.tsv')).toEqual(
    part.map((row, at) => {
      const { polya_median, polya_mean, counts_total } = whole[at];
      return { ...row, polya_median, polya_mean, counts_length: counts_total };
    }),
  );
});

test('a condition without signal is compared in length alone', async () => {
  const { findings, log } = await runSheet(keeping('WT_1', 'WT_2', 'WT_3'));
  expect(findings.comparisons).toMatchObject([
    { compositionMeasured: false, tested: 0, tailLength: { shifted: [{ id: SHIFTED }] } },
  ]);
  expect(findings.comparisons[0].global?.rate).toBeUndefined();
  expect(log).toContain('KO against WT: composition was not measured');
});

test('one sample with signal in each condition is exploratory for composition alone', async () => {
  const { findings } = await runSheet(keeping('WT_1', 'KO_1'));
  expect(findings.comparisons).toMatchObject([
    { table: 'fisher', exploratory: true, tailLength: { table: 'lengths', exploratory: false } },
  ]);
});

test('finished tables of such a run are still without composition', async () => {
  const file = (name: string) => sampleIn(none.outdir, 'WT_1').file(name);
  const paths = [file('read_classes.tsv'), file('nonadenosine_residues.tsv')];
  const sheet = writeIn(scratch(), 's.csv', `sample,class_path,residue_path\na,${paths}\n`);
  const outdir = scratch();
  await succeeds(foxtail(['run', '--input', sheet, '--outdir', outdir]));
  expect(readJsonFile(join(outdir, 'analysis/findings.json')).samples).toMatchObject([
    { compositionMeasured: false, lengthOnlyReads: none.findings.samples[0].lengthOnlyReads },
  ]);
});

const ids = [0, 1, 2].map((at) => testId('alone', at));
const LENGTHS = [80, 50, 4];
const text = (header: string, row: (id: string, length: number) => string) =>
  writeIn(scratch(), 't.csv', [header, ...ids.map((id, at) => row(id, LENGTHS[at]))].join('\n'));

async function readsAlone(reads: string, ...flags: string[]) {
  const outdir = scratch();
  await succeeds(foxtail(['run', '--reads', reads, '--sample', 's', '--outdir', outdir, ...flags]));
  return sampleIn(outdir);
}

test.for<[string, () => string]>([
  [
    'a BAM with pt and no pa',
    () => bamOf(ids.map((id, at) => recordOf(id, { tags: [['pt', 'i', LENGTHS[at]]] }))),
  ],
  ['a summary', () => text('read_id,poly_tail_length', (id, length) => `${id},${length}`)],
  [
    'nanopolish',
    () =>
      text(
        'readname,contig,polya_start,transcript_start,polya_length,qc_tag',
        (id, length) => `${id},tx1,900,2000,${length},PASS`,
      ),
  ],
  [
    'tailfindr',
    () => text('read_id,tail_start,tail_end,tail_length', (id, length) => `${id},9,99,${length}`),
  ],
])('--reads alone gives the lengths of %s', async ([, make]) => {
  const result = await readsAlone(make());
  expect(Object.values(result.reasons)).toEqual(['length_only', 'length_only', 'short_tail']);
  expect(table(result, 'summary_by_sample.tsv')).toMatchObject([{ polya_median: '65' }]);
});

test('cDNA without signal is still oriented, and kept where it cannot be', async () => {
  const header = HEADER.map((line) => line.replace('rna004_130bps', 'dna_r10.4.1_e8.2_400bps'));
  const length: BamTag = ['pt', 'i', TAIL.length];
  const bam = bamOf(
    [
      recordOf(ids[0], { tags: [length, ['TS', 'A', '+']] }),
      recordOf(ids[1], { flag: 16, tags: [length, ['pa', 'Bi', [990, 1000, 2000, -1, -1]]] }),
      recordOf(ids[2], { tags: [length] }),
    ],
    header,
  );
  const { details } = await readsAlone(bam);
  expect(details.map((row) => [row.reason, row.tail_type, row.rna_strand])).toEqual([
    ['length_only', 'polyA', '+'],
    ['length_only', 'polyT', '+'],
    ['length_only', 'unidentified', 'NA'],
  ]);
});

test.for<[string, string[], RegExp]>([
  ['no lengths', ['--reads', bamOf([recordOf(ids[0], { tags: [] })])], /no tail lengths.*--pod5/],
  ['--find-tails', ['--reads', rows[0].reads, '--find-tails'], /--find-tails needs the signal/],
  [
    'signal for only one run of a sample',
    [
      '--input',
      writeIn(
        scratch(),
        's.csv',
        `sample,reads,pod5\na,${rows[0].reads},${rows[0].pod5}\na,${rows[1].reads},\n`,
      ),
    ],
    /line 3: "pod5" is missing, though "a" has one/,
  ],
])('refuses %s', async ([, flags, cause]) => {
  const { status, stderr } = await foxtail(['run', ...flags, '--outdir', scratch()]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
});
