// Files as people really have them. A fault in one stops the run, with its cause and a remedy.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import type { BamTag } from '../../steps/lib/formats/bam/write.ts';
import { foxtail, readTsv, scratch, succeeds, type Outcome } from '../support/run.ts';
import { bamOf, call, HEADER, inAnyOrder, placeIn, plainReads } from '../support/sample.ts';
import { pod5Of, sampleIn, startRun, TAIL, writeIn } from '../support/sample.ts';
import { TEST_RUN } from '../support/signal.ts';

const { reads, records } = plainReads(12);
const ids = reads.map(({ read_id }) => read_id);
const pod5 = await pod5Of(reads);
const bam = bamOf(records);
const plain = await call(bam, pod5);

function expectPlain(result: ReturnType<typeof sampleIn>) {
  expect(inAnyOrder(result.classes)).toEqual(inAnyOrder(plain.classes));
  expect(inAnyOrder(result.residues)).toEqual(inAnyOrder(plain.residues));
}

async function refusal(running: Promise<Outcome>) {
  const { status, stderr } = await running;
  expect(status, stderr).toBe(2);
  expect(stderr).not.toMatch(/\n\s+at /);
  return stderr;
}

function summary(fileColumn: string, mapqColumn: string, separator = '\t', end = '\n') {
  const columns = `${fileColumn} read_id alignment_genome ${mapqColumn} sequence_length_template
    poly_tail_length poly_tail_start poly_tail_end`.split(/\s+/);
  const rows = ids.map((id) => ['old.pod5', id, 'tx1', 60, 8, TAIL.length, TAIL.start, TAIL.end]);
  return [columns, ...rows].map((cells) => cells.join(separator) + end).join('');
}
const SUMMARY = summary('filename', 'alignment_mapq');
const SAM = [
  ...HEADER,
  ...ids.map((id) => `${id} 0 tx1 1 60 8M * 0 0 ACGTACGT * pt:i:80 pa:B:i,1000,1000,3400,-1,-1`),
]
  .map((line) => `${line.startsWith('@') ? line : line.replaceAll(' ', '\t')}\n`)
  .join('');

describe('the same reads give the same tables', () => {
  test.for<[string, string, string | Uint8Array]>([
    ['an old summary', 'summary.txt', SUMMARY],
    ['a new summary', 's.txt', summary('input_filename', 'alignment_mapping_quality')],
    ["MinKNOW's summary", 's.txt', summary('filename_pod5', 'alignment_mapping_quality')],
    ['a gzipped summary', 'summary.txt.gz', gzipSync(SUMMARY)],
    [
      'a summary from Excel',
      's.csv',
      `\ufeff${summary('filename', 'Alignment_MAPQ', ';', '\r\n')}`,
    ],
    ['a summary in UTF-16', 's.txt', Buffer.from(`\ufeff${SUMMARY}`, 'utf16le')],
    ['two summaries joined', 's.txt', SUMMARY + SUMMARY],
    ['SAM named .bam', 'calls.bam', SAM],
    ['gzipped SAM', 'calls.sam.gz', gzipSync(SAM)],
    ['SAM without its header', 'calls.sam', SAM.replace(/^@.*\n/gm, '')],
  ])('from %s', async ([, name, content]) => {
    expectPlain(await call(writeIn(scratch(), name, content), pod5));
  });

  test('from a folder of BAM files, one of them merged, with an odd chain of programs', async () => {
    const folder = scratch();
    const programs = ['@PG\tID:basecaller-1A2B\tPN:dorado\tVN:1.1.1\tPP:gone', '@PG\tID:x\tPP:x'];
    bamOf(records.slice(5), [...HEADER, ...programs], placeIn(folder, 'pass/a.bam'));
    bamOf(records.slice(0, 5), HEADER, placeIn(folder, 'fail/a.bam'));
    writeIn(folder, 'sequencing_summary.txt', SUMMARY);
    const result = await call(folder, pod5);
    expectPlain(result);
    expect(result.qc.skippedRecords).toEqual({});
  });

  test('from POD5 in subfolders, with equal names and from two runs', async () => {
    const folder = scratch();
    const run = { ...TEST_RUN, acquisition_id: 'second-run' };
    const later = reads.slice(4).map((read, index) => (index % 2 ? { ...read, run } : read));
    await pod5Of(reads.slice(0, 4), placeIn(folder, 'pod5_pass/barcode01/x.pod5'));
    await pod5Of(later.toReversed(), placeIn(folder, 'pod5_fail/barcode01/x.pod5'));
    expectPlain(await call(bam, folder, '--part-size', 3));
  });

  test('from a wrongly recorded kit, with a warning', async () => {
    const run = { ...TEST_RUN, sequencing_kit: 'sqk-pcs114' };
    const signal = await pod5Of(reads.map((read) => ({ ...read, run })));
    const result = await call(bam, signal);
    expectPlain(result);
    expect(result.log).toMatch(/not for direct RNA: sqk-pcs114.*--library/);
    expectPlain(await call(writeIn(scratch(), 's.txt', SUMMARY), signal, '--library', 'drs'));
  });
});

test('a summary cannot place a split read, and says that the BAM can', async () => {
  const lines = SUMMARY.trimEnd().split('\n');
  const parents = ['parent_read_id', ids[1], ...ids.slice(1)];
  const text = lines.map((line, index) => `${line}\t${parents[index]}\n`).join('');
  const { reasons, log } = await call(writeIn(scratch(), 's.txt', text), pod5);
  expect(reasons).toEqual({ ...plain.reasons, [ids[0]]: 'split_read_without_offset' });
  expect(log).toContain('only the BAM says');
});

describe('a sheet', () => {
  const runSheet = (rows: string[], outdir: string, ...flags: string[]) => {
    const sheet = writeIn(scratch(), 'sheet.csv', rows.join('\n'));
    return foxtail(['run', '--input', sheet, '--outdir', outdir, ...flags]);
  };
  const barcoded = bamOf(
    records.map((record, index) => {
      const barcode: BamTag = ['BC', 'Z', `SQK-RNA004_barcode0${1 + (index % 3)}`];
      return { ...record, tags: [...(record.tags as BamTag[]), barcode] };
    }),
  );
  const HEADING = 'sample,group,reads,pod5,barcode';

  test('selects three groups from one barcoded BAM', async () => {
    const outdir = scratch();
    const rows = [1, 2, 3].map((n) => `s${n},g${n},${barcoded},${pod5},barcode0${n}`);
    await succeeds(runSheet([HEADING, ...rows], outdir, '--condition1', 'g1'));
    for (const n of [1, 2, 3]) {
      const expected = plain.classes.filter((_, index) => index % 3 === n - 1);
      expect(sampleIn(outdir, `s${n}`).classes).toEqual(expected);
    }
  });

  test('with a barcode that no read has is refused, with those that there are', async () => {
    const rows = [HEADING, `s,g,${barcoded},${pod5},barcode07`];
    expect(await refusal(runSheet(rows, scratch()))).toMatch(/no read has the barcode.*barcode02/);
  });

  test('keeps odd names as text, and writes nothing outside the output folder', async () => {
    const names = ['../../up', `a b's "$(x)" <i>`, '=1+1'];
    const folder = join(scratch(), `it's a "$HOME" <dir>`);
    const signal = await pod5Of(reads, placeIn(folder, 'a b.pod5'));
    const quoted = (text: string) => `"${text.replaceAll('"', '""')}"`;
    const rows = names.map((name) => [name, 'g', bam, signal, ''].map(quoted).join());
    const outer = scratch();
    const outdir = join(outer, 'deep', 'results');
    await succeeds(runSheet([HEADING, ...rows], outdir));

    expect([readdirSync(outer), readdirSync(join(outer, 'deep'))]).toEqual([['deep'], ['results']]);
    const samples = readdirSync(join(outdir, 'samples')).map((name) => sampleIn(outdir, name));
    expect(samples.map(({ qc }) => qc.sample).sort()).toEqual(names.toSorted());
    samples.forEach(expectPlain);
    const cells = readTsv(join(outdir, 'analysis/count_class.tsv')).map((row) => row.sample_name);
    expect(cells.filter((cell) => cell.includes('1+1'))).toEqual(["'=1+1", "'=1+1"]);
    expect(readFileSync(join(outdir, 'report.html'), 'utf8')).not.toContain('$(x)" <i>');
  });
});

describe('a run stops', () => {
  test('on every bad file at once, or with --skip-bad-files goes on', async () => {
    const folder = scratch();
    const cut = (path: string) => readFileSync(path).subarray(0, -40);
    await pod5Of(reads, placeIn(folder, 'good.pod5'));
    bamOf(records, HEADER, placeIn(folder, 'good.bam'));
    writeIn(folder, 'cut.pod5', cut(pod5));
    writeIn(folder, 'cut.bam', cut(bam));
    writeIn(folder, 'empty.pod5', '');
    writeIn(folder, 'pointer.bam', 'version https://git-lfs.github.com/spec/v1\noid sha256:0\n');
    const outdir = scratch();
    const message = await refusal(startRun(folder, folder, outdir));
    for (const fault of [
      /cut\.pod5: /,
      /cut\.bam: .*cut off/,
      /empty\.pod5: .*empty/,
      /pointer\.bam: .*LFS/,
    ]) {
      expect(message).toMatch(fault);
    }
    expect(existsSync(join(outdir, 'samples'))).toBe(false);

    const result = await call(folder, folder, '--skip-bad-files');
    expectPlain(result);
    expect(result.qc.warnings.filter((text: string) => text.startsWith('Skipped'))).toHaveLength(4);
  });

  const withTags = (tags: BamTag[]) => bamOf(records.map((record) => ({ ...record, tags })));
  const text = (name: string, content: string) => writeIn(scratch(), name, content);
  const ADVICE = /Dorado 1\.0\.0 or later and --estimate-poly-a, or add --find-tails/;

  test.for<[string, () => string, RegExp]>([
    ['pt without pa', () => withTags([['pt', 'i', 80]]), /a later step dropped them.*--find-tails/],
    ['no tail tags', () => withTags([]), ADVICE],
    [
      'a summary with no tail columns',
      () => text('s.txt', `read_id\tsequence_length_template\n${ids[0]}\t8\n`),
      ADVICE,
    ],
    [
      'reads of another run',
      () => bamOf(plainReads(3, 'other').records),
      /none of its 3 reads.*same run/,
    ],
    ['a BAM with no reads', () => bamOf([]), /there are no reads/],
    ['a folder with no reads', scratch, /holds no file of reads/],
    ['FASTQ', () => text('calls.fastq', '@r\nACGT\n+\n!!!!\n'), /keep the BAM/],
    ['a missing file', () => join(scratch(), 'gone.bam'), /no such file/i],
    [
      'a word for a number',
      () => text('s.txt', SUMMARY.replace('\t3400\n', '\tlate\n')),
      /line 2.*late/,
    ],
    ['a summary cut within a row', () => text('s.txt', SUMMARY.slice(0, -12)), /line 13/],
    ['SAM cut within a record', () => text('a.sam', SAM.slice(0, -60)), /line 16.*cut off/],
  ])('on %s', async ([, make, cause]) => {
    const [given, outdir] = [make(), scratch()];
    const message = await refusal(startRun(given, pod5, outdir));
    expect(message).toContain(given);
    expect(message).toMatch(cause);
    expect(existsSync(join(outdir, 'samples'))).toBe(false);
  });

  test.for([
    [['--min-reds', '3'], /min-reds/],
    [['--threads', 'many'], /--threads/],
    [['--min-probability', '1.5'], /--min-probability/],
    [['--prefix', '../x'], /--prefix/],
    [['--exclude-rejected'], /needs --decisions/],
  ] as const)('on %s', async ([flags, cause]) => {
    expect(await refusal(startRun(bam, pod5, scratch(), ...flags))).toMatch(cause);
  });
});
