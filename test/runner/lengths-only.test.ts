// Samples without signal give tail lengths and their test, and never a composition.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { BamTag } from '../../steps/lib/formats/bam/write.ts';
import { PYTHON, pythonModule, testNeeding } from '../support/needs.ts';
import { figureOf, pageTest, reportOf, rowsOf, tableOf } from '../support/report-runs.ts';
import { execute, foxtail, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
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

pageTest(
  'the report of lengths alone shows no composition',
  reportOf(async () => none.outdir),
  async (page) => {
    expect(await page.locator('h1').textContent()).toBe(
      '1 transcript differs in tail length between WT and KO',
    );
    const text = (await page.locator('main').textContent())!;
    expect(text).toContain('Composition was not measured');
    expect(text).not.toMatch(/[Bb]lank|[Dd]ecorated|No residue|NaN|Fisher|Model/);
    expect((await rowsOf(tableOf(page, 'Transcripts')))[0].slice(0, 3)).toEqual([
      SHIFTED,
      '45',
      '45',
    ]);
  },
);

pageTest(
  'the report of a mixture gives rates for the samples with signal alone',
  reportOf(async () => mixed.outdir),
  async (page) => {
    expect(await page.locator('#findings').textContent()).toContain('came with WT_2 and KO_3');
    expect((await rowsOf(tableOf(page, 'Samples')))[1]).toEqual([
      'WT_2',
      'WT',
      '90',
      '0',
      '90',
      ...'–––––',
    ]);
    expect(await figureOf(page, 'Length in each sample').textContent()).toContain('WT_2');
    const others = '#transcripts .panel figure:not(:has-text("Length in each sample"))';
    for (const part of ['#findings svg', '#residues svg', others]) {
      const text = (await page.locator(part).allTextContents()).join();
      expect(text, part).toContain('WT_1');
      expect(text, part).not.toContain('WT_2');
    }
  },
);

test("MultiQC's files give no composition to a sample without signal", () => {
  const data = (name: string) =>
    readJsonFile(join(mixed.outdir, `multiqc/foxtail_${name}_mqc.json`)).data;
  expect(data('stats').WT_2).toEqual({ tails: 90, median_length: expect.any(Number) });
  expect(data('reads').WT_2).toEqual({ length_only: 90, not_analysed: 0 });
  expect(Object.keys(data('residues'))).toEqual(['WT_1', 'WT_3', 'KO_1', 'KO_2']);
});

testNeeding([pythonModule('multiqc')], 'MultiQC reads the files of lengths alone', async () => {
  const outdir = scratch();
  const flags = '--strict --no-version-check --no-ai --no-megaqc-upload --module custom_content';
  const command = ['-m', 'multiqc', join(none.outdir, 'multiqc'), ...flags.split(' ')];
  await succeeds(execute(PYTHON, command, { cwd: outdir }));
  expect(readFileSync(join(outdir, 'multiqc_report.html'), 'utf8')).toContain('was not measured');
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
