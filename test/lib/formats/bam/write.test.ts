import fc from 'fast-check';
import { join } from 'node:path';
import { expect } from 'vitest';
import { writeBam, type NewRecord } from '../../../../steps/lib/formats/bam/write.ts';
import { program, testNeeding } from '../../../support/needs.ts';
import { execute, scratch, succeeds } from '../../../support/run.ts';

const HEADER = ['@HD\tVN:1.6', '@SQ\tSN:one\tLN:100', '@SQ\tSN:two\tLN:500000000', '@CO\tnaïve'];

async function throughSamtools(records: NewRecord[]) {
  const path = join(scratch(), 'x.bam');
  writeBam(path, HEADER, records);
  await succeeds(execute('samtools', ['quickcheck', path]));
  const { stdout, stderr } = await succeeds(execute('samtools', ['view', '-h', '--no-PG', path]));
  expect(stderr).toBe('');
  const lines = stdout.trimEnd().split('\n');
  expect(lines.slice(0, HEADER.length)).toEqual(HEADER);
  return lines.slice(HEADER.length);
}

testNeeding([program('samtools')], 'samtools reads every field and type of tag', async () => {
  const tags: NewRecord['tags'] = [
    ['ts', 'A', '+'],
    ['ts', 'i', -70000],
    ['a1', 'c', -5],
    ['a2', 'C', 250],
    ['a3', 's', -300],
    ['a4', 'S', 60000],
    ['a5', 'I', 4e9],
    ['du', 'f', 1.5],
    ['fn', 'Z', 'a b.pod5'],
    ['hx', 'H', '1AFF'],
    ['pa', 'Bi', [1, -1]],
    ['mv', 'Bc', []],
  ];
  const quality = Uint8Array.of(0, 10, 20, 30, 40);
  const mapped = { name: 'a', flag: 16, contig: 'two', position: 9, mapq: 60, cigar: '1S2M5N2M' };
  expect(
    await throughSamtools([{ ...mapped, sequence: 'ACgUN', quality, tags }, { name: 'b' }]),
  ).toEqual([
    'a\t16\ttwo\t10\t60\t1S2M5N2M\t*\t0\t0\tACGTN\t!+5?I\tts:A:+\tts:i:-70000\ta1:i:-5\ta2:i:250\t' +
      'a3:i:-300\ta4:i:60000\ta5:i:4000000000\tdu:f:1.5\tfn:Z:a b.pod5\thx:H:1AFF\tpa:B:i,1,-1\tmv:B:c',
    'b\t4\t*\t0\t0\t*\t*\t0\t0\t*\t*',
  ]);
});

testNeeding([program('samtools')], 'records span blocks, and a CIGAR may be long', async () => {
  const bases = fc.string({
    unit: fc.constantFrom(...'ACGT'),
    minLength: 1,
    maxLength: 3000,
    size: 'max',
  });
  const records: NewRecord[] = fc.sample(bases, 150).map((sequence) => ({ name: 'r', sequence }));
  const cigar = '1M1I'.repeat(40_000);
  records.push({ name: 'long', contig: 'two', cigar, sequence: 'AC'.repeat(40_000) });
  const rows = (await throughSamtools(records)).map((line) => line.split('\t'));
  expect(rows.map((row) => row[9])).toEqual(records.map((record) => record.sequence));
  expect(rows.at(-1)![5]).toBe(cigar);
});
