// fast5 with a nanopolish table, on generated reads.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { foxtail, readTsv, scratch, succeeds } from '../support/run.ts';
import { sampleIn, TAIL, tailSignal, writeIn } from '../support/sample.ts';
import { testId, writeFast5 } from '../support/signal.ts';

const STRIDE = 10;
const moving = {
  stride: STRIDE,
  flags: Uint8Array.from({ length: 400 }, (_, at) => +(at % 3 === 0)),
};
const still = { stride: STRIDE, flags: new Uint8Array(400) };

const CASES = [
  { label: 'decorated YAY', tag: 'PASS', length: 80.25, position: 40, moves: moving },
  { label: 'decorated YAY', tag: 'PASS', length: 80, position: 40, moves: undefined },
  { label: 'blank MAU', tag: 'PASS', length: 80, position: 40, moves: still },
  { label: 'blank MAU', tag: 'PASS', length: 80, position: undefined, moves: moving },
  // The window reaches past the tail's end.
  { label: 'blank MAU', tag: 'PASS', length: 80, position: 5, moves: moving },
  { label: 'decorated-WARN YAY', tag: 'PASS', length: 10, position: 12, moves: moving },
  { label: 'unclassified IRL', tag: 'SUFFCLIP', length: 9.9, position: 40, moves: moving },
  { label: 'unclassified NIN', tag: 'SUFFCLIP', length: 80, position: 40, moves: moving },
  { label: 'unclassified QCF', tag: 'ADAPTER', length: 80, position: 40, moves: moving },
];
const reads = CASES.map(({ position, moves }, index) => ({
  read_id: testId('legacy', index),
  samples: tailSignal(index, position),
  moves,
}));

const folder = scratch();
await writeFast5(join(folder, 'single.fast5'), reads.slice(0, 1), { single: true });
await writeFast5(join(folder, 'multi.fast5'), reads.slice(1));
const rows = [
  'readname contig polya_start transcript_start polya_length qc_tag',
  ...CASES.map(
    ({ tag, length }, index) =>
      `${reads[index].read_id} tx1 ${TAIL.start + 1}.0 ${TAIL.end + 1}.0 ${length} ${tag}`,
  ),
];
const table = writeIn(folder, 'nanopolish.tsv', `${rows.join('\n').replaceAll(' ', '\t')}\n`);

async function run(...flags: string[]) {
  const outdir = scratch();
  const input = ['--reads', table, '--fast5', folder, '--sample', 's'];
  const { stderr } = await succeeds(foxtail(['run', ...input, '--outdir', outdir, ...flags]));
  const result = sampleIn(outdir);
  const labels = reads
    .map(({ read_id }) => result.classes.find((row) => row.readname === read_id)!)
    .map((row) => `${row.class} ${row.comments}`);
  return { ...result, labels, log: stderr };
}

test('tags, lengths and moves label each read', async () => {
  const { labels, residues, outdir, qc, log } = await run();
  expect(labels).toEqual(CASES.map(({ label }) => label));
  expect(qc.qcTags).toEqual({ PASS: 6, SUFFCLIP: 2, ADAPTER: 1 });
  expect(log).toContain('1 read without a move table');

  const of = (index: number) => (row: Record<string, string>) =>
    row.readname === reads[index].read_id;
  expect(residues.find(of(0))).toMatchObject({ prediction: 'G', polya_length: '80.25' });
  expect(Math.abs(Number(residues.find(of(0))!.est_nonA_pos) - 40)).toBeLessThan(1);
  expect(residues.find(of(5))!.prediction).toBe('G-WARN');
  const merged = readTsv(join(outdir, 'analysis/merged.tsv.gz'));
  expect(merged.find(of(5))).toMatchObject({ class: 'blank', nonA_residues: 'NA' });
});

test('--no-pass-only takes in SUFFCLIP, and --no-qc drops the warning', async () => {
  const { labels } = await run('--no-pass-only', '--no-qc');
  expect([labels[5], labels[7], labels[8]]).toEqual([
    'decorated YAY',
    'decorated YAY',
    'unclassified QCF',
  ]);
});

test('a basecall group that the files lack is warned of', async () => {
  const { labels, log } = await run('--basecall-group', 'Basecall_1D_001');
  expect(labels[2]).toBe('decorated YAY');
  expect(log).toContain('6 reads without a move table');
});
