import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { program, testNeeding } from '../../support/needs.ts';
import { foxtail, readTsv, scratch, succeeds } from '../../support/run.ts';
import { tagOf, viewBam } from '../../support/samtools.ts';
import { SAMPLES, simulate } from '../../support/simulated.ts';

const CDNA = ['--library', 'cdna'];
const FLAGS = ['--reads', 1800, '--copies', 4, '--duplex', 0.25, '--duplex-tags'];
const { truth, file } = await simulate(...CDNA, ...FLAGS);
const rows = [...truth.values()];
const samtools = [program('samtools')];

test('copies share a molecule, a UMI and a tail, and their numbers are skewed', () => {
  expect(rows).toHaveLength(1800);
  const molecules = new Map<string, typeof rows>();
  for (const row of rows)
    molecules.set(row.molecule, [...(molecules.get(row.molecule) ?? []), row]);
  for (const reads of molecules.values()) {
    const looks = reads.map((row) =>
      [row.transcript, row.umi, row.tail_length, row.residues].join(),
    );
    expect(new Set(looks).size).toBe(1);
    expect(reads[0].umi).toMatch(/^TTT([ACG]{4}TT){4}T$/);
  }
  expect(new Set(rows.map((row) => row.umi)).size).toBe(molecules.size);

  const copies = [...molecules.values()]
    .filter(([{ kind }]) => kind === 'normal' || kind === 'split')
    .map((reads) => reads.length - reads.filter((row) => row.duplex_mate !== 'NA').length / 2)
    .sort((a, b) => a - b);
  const mean = copies.reduce((sum, count) => sum + count) / copies.length;
  expect(Math.abs(mean - 4)).toBeLessThan(0.8);
  expect(copies[copies.length >> 1]).toBeLessThan(mean);
  expect(copies.at(-1)).toBeGreaterThan(3 * mean);
});

test('a pore reads one strand at a time, and the other strand of a duplex next', () => {
  let pairs = 0;
  for (const sample of SAMPLES) {
    const reads = readTsv(file(sample, 'sequencing_summary.txt')).sort(
      (a, b) => +a.channel - +b.channel || +a.start_time - +b.start_time,
    );
    expect(reads).toHaveLength(300);
    for (const [index, second] of reads.slice(1).entries()) {
      const first = reads[index];
      if (first.channel !== second.channel) continue;
      expect(+second.start_time).toBeGreaterThan(+first.start_time + +first.duration - 1e-6);
      const [one, other] = [truth.get(first.read_id)!, truth.get(second.read_id)!];
      if (one.duplex_mate !== other.read_id) continue;
      pairs++;
      expect([other.duplex_mate, other.molecule]).toEqual([one.read_id, one.molecule]);
      expect(other.tail_type).not.toBe(one.tail_type);
    }
  }
  expect(2 * pairs).toBe(rows.filter((row) => row.duplex_mate !== 'NA').length);
  expect(Math.abs(pairs / (rows.length - pairs) - 0.25)).toBeLessThan(0.06);
});

testNeeding(samtools, 'the UMI is in RX or in the sequence, with 3% of errors', async () => {
  for (const sample of ['WT_1', 'WT_2']) {
    const { records } = await viewBam(file(sample, 'calls.bam'));
    const mapped = records.filter(({ name, flag }) => truth.has(name) && flag !== 4);
    const exact = mapped.filter((record) => {
      const { umi } = truth.get(record.name)!;
      return sample === 'WT_1' ? tagOf(record, 'RX:Z') === umi : record.sequence.includes(umi);
    });
    expect(Math.abs(exact.length / mapped.length - 0.97 ** 28)).toBeLessThan(0.12);
    expect(records.some((record) => tagOf(record, 'RX:Z'))).toBe(sample === 'WT_1');
  }
});

testNeeding(samtools, "Dorado's duplex tags name the pairs", async () => {
  const { records } = await viewBam(file('KO_1', 'calls.bam'));
  const named = (dx: string) =>
    records.filter((record) => tagOf(record, 'dx:i') === dx).map(({ name }) => name);
  const pairs = named('1').map((name) => name.split(';'));
  expect(pairs.length).toBeGreaterThan(20);
  expect(pairs.flat()).toEqual(named('-1'));
  for (const [first, second] of pairs) expect(truth.get(first)!.duplex_mate).toBe(second);
  for (const name of named('0')) expect(truth.get(name)!.duplex_mate).toBe('NA');
});

test('a rerun without molecules leaves no summary and no columns about them', async () => {
  const { folder, file: earlier } = await simulate(...CDNA, '--reads', 6, '--copies', 2);
  await succeeds(foxtail(['simulate', '--outdir', folder, '--reads', 6]));
  expect(existsSync(earlier('WT_1', 'sequencing_summary.txt'))).toBe(false);
  expect(readTsv(earlier('truth.tsv'))[0]).not.toHaveProperty('molecule');
});

test.each([
  [['--copies', 3], /Add --library cdna/],
  [[...CDNA, '--duplex-tags'], /Add --duplex/],
])('%j is refused', async (flags, message) => {
  const { status, stderr } = await foxtail(['simulate', '--outdir', scratch(), ...flags]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
