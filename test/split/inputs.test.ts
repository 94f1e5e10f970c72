// Reads as labs really have them, taken as far as the split stage.
import { readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { indexSignal } from '../../steps/index/index-signal.ts';
import { readBatches, readChunk } from '../../steps/lib/exchange/chunks/reads-file.ts';
import { ASIDE_FILE, chunkFile } from '../../steps/lib/exchange/chunks/split-summary.ts';
import type { BamTag } from '../../steps/lib/formats/bam/write.ts';
import { redirectLog } from '../../steps/lib/log.ts';
import { splitSample, type SplitOptions } from '../../steps/split/split.ts';
import { program, testNeeding } from '../support/needs.ts';
import { execute, scratch, succeeds } from '../support/run.ts';
import { bamOf, call, HEADER, placeIn, plainReads, pod5Of } from '../support/sample.ts';
import { recordOf, TAIL, writeIn } from '../support/sample.ts';
import { TEST_RUN } from '../support/signal.ts';

const { reads, records } = plainReads(6);
const ids = reads.map(({ read_id }) => read_id);
const RUN = {
  ...TEST_RUN,
  flow_cell_id: 'FAB12345',
  acquisition_start_time: Date.parse('2025-03-04T23:30:00Z'),
};
const pod5 = await pod5Of(reads.map((read) => ({ ...read, run: RUN })));

async function indexOf(...signal: string[]) {
  const output = join(scratch(), 'index.arrow');
  await indexSignal({ signal, origins: [], output, skipBadFiles: false });
  return [output];
}
const index = await indexOf(pod5);

async function split(path: string, more: Partial<SplitOptions> = {}) {
  const lines: string[] = [];
  redirectLog((line) => lines.push(line));
  const outdir = scratch();
  const given = {
    sample: 's',
    reads: [path],
    barcodes: [],
    partSize: 100,
    minMapq: 1,
    kit: 'PCS114',
  };
  const summary = await splitSample({ ...given, index, outdir, ...more } as SplitOptions);
  const analysed = summary.chunks.flatMap(
    ({ name }) => readChunk(join(outdir, chunkFile(name))).reads,
  );
  const aside = [...readBatches(join(outdir, ASIDE_FILE))].flat();
  const tails = analysed.map((read) => [read.name, read.tailLength, read.tailStart, read.tailEnd]);
  return { summary, analysed, aside, tails, log: lines.join('\n') };
}

const EVERY_TAIL = ids.map((id) => [id, TAIL.length, TAIL.start, TAIL.end]);
const file = (name: string, content: string | Uint8Array) => writeIn(scratch(), name, content);
const withTags = (tags: (at: number) => BamTag[], header = HEADER) =>
  bamOf(
    records.map((record, at) => ({ ...record, tags: tags(at) })),
    header,
  );
const TAIL_TAGS = recordOf('').tags as BamTag[];
const fastq = (comment: string) => ids.map((id) => `@${id}${comment}\nACGU\n+\n@III\n`).join('');
const TAGS = '\tpt:i:80\tpa:B:i,1000,1000,3400,-1,-1';
const nanopolishRows = ids.map((id) => `${id}\ttx1\t0\t2.0\t3.0\t1001.0\t3401.0\t100\t80\tPASS\n`);
const SUMMARY = `read_id\tpoly_tail_length\n${ids[0]}\t80\n`;

test.for<[string, string, string | Uint8Array]>([
  ['FASTQ with tags', 'a.fastq', fastq(TAGS)],
  ['gzipped FASTQ with spaces for tabs', 'a.fq.gz', gzipSync(fastq(TAGS.replaceAll('\t', ' ')))],
  ['FASTQ from Windows, under any name', 'a.txt', fastq(TAGS).replaceAll('\n', '\r\n')],
  ["nanopolish's table without its header", 'a.tsv', nanopolishRows.join('')],
  ['the same from a spreadsheet', 'a.csv', nanopolishRows.join('').replaceAll('\t', ';')],
])('reads %s, also in a folder', async ([, name, content]) => {
  expect((await split(file(name, content))).tails).toEqual(EVERY_TAIL);
  if (name === 'a.txt') return;
  expect((await split(join(file(name, content), '..'))).tails).toEqual(EVERY_TAIL);
});

describe('advice fits the cause', () => {
  const header = (version: string, command: string, model = 'rna004_130bps_hac@v5.0.0') => [
    ...HEADER.slice(0, 2),
    `@RG\tID:a\tDS:basecall_model=${model}`,
    `@PG\tID:basecaller\tPN:dorado\tVN:${version}\tCL:dorado basecaller ${command}`,
  ];
  const lengthAlone = (): BamTag[] => [['pt', 'i', 80]];
  const ASKED = '--estimate-poly-a';
  const [DROPPED, BASECALL] = [/a later step dropped them.*minimap2 -y/, /Basecall with Dorado/];

  test.for<[string, () => string, RegExp, RegExp?]>([
    ['pa dropped', () => withTags(lengthAlone, header('1.1.0', ASKED)), DROPPED, BASECALL],
    ['both tags dropped', () => withTags(() => [], header('1.1.0', ASKED)), DROPPED, BASECALL],
    ['tails never asked for', () => withTags(() => [], header('1.1.0', 'hac')), BASECALL, /drop/],
    ['an old Dorado', () => withTags(lengthAlone, header('0.9.6', ASKED)), BASECALL, /drop/],
    [
      'RNA002',
      () => withTags(lengthAlone, header('0.9.6', ASKED, 'rna002_70bps_hac@v3')),
      /nanopolish.*--find-tails/,
      BASECALL,
    ],
    [
      "minimap2's own header",
      () => withTags(() => [], [...HEADER.slice(0, 2), '@PG\tID:minimap2\tPN:minimap2']),
      /Realignment may have dropped.*minimap2 -y/,
    ],
    ['plain FASTQ', () => file('a.fastq', fastq('')), /samtools fastq -T/, BASECALL],
    [
      'a summary without its header',
      () => file('s.txt', `a.pod5\t${ids[0]}\t1\t80\t1000\t3400\n`),
      /no header row.*first line/,
      /Check the path/,
    ],
  ])('%s', async ([, make, wanted, unwanted]) => {
    const message = await split(make()).then(String, (error: Error) => error.message);
    expect(message).toMatch(wanted);
    if (unwanted) expect(message).not.toMatch(unwanted);
  });
});

test('a barcode is found by its alias or its own name', async () => {
  const groups = ['01\tal:WT_a', '02\tal:KO_a'].map(
    (names, at) => `@RG\tID:g${at}\tbk:SQK-DRB004-24\tSM:barcode${names}`,
  );
  // The first four have lost their read group.
  const bam = withTags(
    (at) => [
      ...TAIL_TAGS,
      ['BC', 'Z', at % 2 ? 'KO_a' : 'WT_a'],
      ...(at < 4 ? [] : [['RG', 'Z', `g${at % 2}`] as BamTag]),
    ],
    [...HEADER, ...groups],
  );
  for (const barcode of ['barcode02', 'KO_a']) {
    const { tails } = await split(bam, { barcodes: [barcode] });
    expect(tails).toEqual(EVERY_TAIL.filter((_, at) => at % 2));
  }
  await expect(split(bam, { barcodes: ['barcode03'] })).rejects.toThrow(/WT_a = barcode01/);
});

test('two ranges that touch are one tail, and two apart set the read aside', async () => {
  const ranges = [
    [1000, 2000, 2001, 3400],
    [2000, 3400, 1000, 2100],
    [100, 1300, 2700, 3900],
  ];
  const bam = withTags((at) => [TAIL_TAGS[0], ['pa', 'Bi', [1000, ...ranges[at % 3]]]]);
  const rows = ids.map((id, at) => [id, 80, ...ranges[at % 3]].join());
  const columns = 'length start end'.split(' ').map((name) => `poly_tail_${name}`);
  const header = `read_id,${columns},poly_tail2_start,poly_tail2_end`;
  for (const path of [bam, file('s.csv', [header, ...rows].join('\n'))]) {
    const { tails, aside } = await split(path);
    expect(tails).toEqual(EVERY_TAIL.filter((_, at) => at % 3 < 2));
    expect(aside.map(({ reason }) => reason)).toEqual(['tail_in_two_pieces', 'tail_in_two_pieces']);
  }
});

test.for([
  [
    'read_id,action,action_response',
    ['unblock,SUCCESS', 'sequence,SUCCESS', 'unblock,FAILED_READ_FINISHED'],
    ['rejected', 'accepted', 'rejection_failed'],
  ],
  [
    'read_id,decision',
    ['unblock', 'stop_receiving', 'no_decision'],
    ['rejected', 'accepted', 'undecided'],
  ],
] as const)("MinKNOW's decisions are read: %s", async ([header, cells, expected]) => {
  const decisions = file(
    'd.csv',
    [header, ...cells.map((own, at) => `${ids[at]},${own}`)].join('\n'),
  );
  const { aside, analysed } = await split(bamOf(records), { decisions, excludeRejected: true });
  expect(aside).toMatchObject([{ name: ids[0], reason: 'rejected' }]);
  const all = [...aside, ...analysed].map(({ decision }) => decision);
  expect(all).toEqual([...expected, 'not_listed', 'not_listed', 'not_listed']);
});

describe('provenance', () => {
  test("comes from the header, and else from the sample's own signal files", async () => {
    const stranger = { ...RUN, acquisition_id: 'other', flow_cell_id: 'FAB99999' };
    const other = await pod5Of([{ ...plainReads(1, 'other').reads[0], run: stranger }]);
    const { summary } = await split(bamOf(records), { index: await indexOf(pod5, other) });
    expect(summary.provenance).toMatchObject({
      flowCells: ['FAB12345'],
      runDates: ['2025-03-04'],
      kits: ['SQK-RNA004'],
      basecallers: ['dorado 1.0.0', 'rna004_130bps_sup@v5.2.0'],
    });
    const group = '@RG\tID:b\tPU:PAW00001\tDT:2024-01-02T00:30:00+02:00\tbk:SQK-DRB004-24';
    const alone = await split(bamOf(records, [...HEADER, group]), { index: [] });
    expect(alone.summary.provenance).toMatchObject({
      flowCells: ['PAW00001'],
      runDates: ['2024-01-01'],
      kits: ['SQK-DRB004-24'],
    });
  });

  test('of a summary comes from its file names, and its library from its pace', async () => {
    const header =
      'filename_pod5,read_id,poly_tail_length,sequence_length_template,template_duration';
    const rows = ids.map((id, at) => `PAW0000${at % 2}_pass_0.pod5,${id},80,800,2`);
    const { summary } = await split(file('s.csv', [header, ...rows].join('\n')), { index: [] });
    expect(summary.provenance!.flowCells).toEqual(['PAW00000', 'PAW00001']);
    expect(summary.library).toBe('cdna');
  });
});

describe('no file in a folder is passed over unmentioned', () => {
  const SUSPECT = ['.hidden.bam', 'b.bam.part', 'old/c.tar', 'r.fastq.gz', 'summary.txt'];
  const HARMLESS = ['._a.bam', 'a.bam.bai', 'notes.txt', 'report.html'];
  function untidyFolder(header = HEADER, own = records) {
    const folder = scratch();
    bamOf(own, header, placeIn(folder, 'a.bam'));
    for (const name of [...SUSPECT, ...HARMLESS]) writeIn(folder, name, 'x');
    writeIn(folder, 'summary.txt', SUMMARY);
    rmSync(join(folder, 'notes.txt'));
    symlinkSync('gone', join(folder, 'notes.txt'));
    return folder;
  }

  test('of reads', async () => {
    const { summary, log, tails } = await split(untidyFolder());
    expect(tails).toEqual(EVERY_TAIL);
    expect(summary.warnings).toEqual([expect.stringContaining(`: ${SUSPECT.join(', ')}.`)]);
    expect(log).toContain(`4 files beside the reads: ${HARMLESS.join(', ')}.`);
  });

  test('of signal, where many of one kind hide no other', async () => {
    const folder = scratch();
    await pod5Of(reads, placeIn(folder, 'a.pod5'));
    const names = [...Array.from({ length: 9 }, (_, at) => `b${at}.blow5`), 'z/c.pod5.tmp'];
    for (const name of [...names, 'report.html']) writeIn(folder, name, 'x');
    const { qc, log } = await call(bamOf(records), folder);
    expect(qc.warnings).toEqual([
      expect.stringMatching(/10 files beside the signal: b0\.blow5.*z\/c\.pod5\.tmp and 5 more/),
    ]);
    expect(log).toContain('1 file beside the signal: report.html');
  });

  testNeeding([program('minimap2')], 'nor when its reads are aligned first', async () => {
    const unaligned = records.map(({ name, sequence, tags }) => ({ name, sequence, tags }));
    const folder = untidyFolder([HEADER[0], ...HEADER.slice(2)], unaligned);
    const reference = file('tx.fa', `>tx1\n${'ACGGTCAT'.repeat(50)}\n`);
    const { qc } = await call(folder, pod5, '--reference', reference);
    expect(qc.warnings).toContainEqual(expect.stringContaining(SUSPECT.join(', ')));
  });
});

testNeeding([program('samtools')], 'CRAM beside BAM is read, and needs no reference', async () => {
  const reference = file('tx.fa', `>tx1\n${'ACGGTCAT'.repeat(125)}\n`);
  const folder = scratch();
  bamOf(records.slice(0, 2), HEADER, placeIn(folder, 'a.bam'));
  const cram = join(folder, 'b.cram');
  await succeeds(
    execute('samtools', ['view', '-CT', reference, '-o', cram, bamOf(records.slice(2))]),
  );
  expect((await split(folder)).tails).toEqual(EVERY_TAIL);

  await expect(split(cram, { library: 'cdna' })).rejects.toThrow(/b\.cram: .*--reference/);
  const { analysed } = await split(cram, { library: 'cdna', reference });
  expect(analysed.map(({ head }) => head)).toEqual(new Array(4).fill('ACGTACGT'));
  const cut = file('cut.cram', readFileSync(cram).subarray(0, -38));
  await expect(split(cut)).rejects.toThrow(/cut\.cram: the CRAM file is cut off/);
});
