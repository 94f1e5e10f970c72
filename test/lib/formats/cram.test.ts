// CRAM as samtools writes it, against the SAM that it was made from.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect } from 'vitest';
import { openAlignments } from '../../../steps/lib/formats/bam/open.ts';
import { CramReference } from '../../../steps/lib/formats/cram/reference.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { program, testNeeding } from '../../support/needs.ts';
import { execute, scratch, succeeds } from '../../support/run.ts';
import { writeIn } from '../../support/sample.ts';
import { randomBases } from '../../support/sequences.ts';

function makeFiles() {
  const random = seededRandom('cram');
  const contigs = [randomBases(random, 300_000), randomBases(random, 900)];
  const lines = Array.from({ length: 90 }, (_, index) => {
    const [contig, start] = [Math.floor(index / 40), 1 + 13 * (index % 40)];
    const part = (from: number, length: number) =>
      contigs[contig].slice(start - 1 + from).slice(0, length);
    const isMapped = contig < contigs.length;
    const bases = isMapped
      ? `${randomBases(random, 7)}${part(0, 19)}TGG${part(20, 30)}${part(153, 25)}`
      : randomBases(random, 40);
    const place = isMapped
      ? [index % 2 ? 16 : 0, `c${contig}`, start, index % 61, '3H7S20M2I30M3D100N25M']
      : [4, '*', 0, 0, '*'];
    const tags = `pt:i:${index * 9 - 1} pa:B:i,5,70000,${index},-1,-1 TS:A:+ BC:Z:b qs:f:1.5 RG:Z:g`;
    const scores = index % 3 ? 'I'.repeat(bases.length) : '*';
    return [`r${index}`, ...place, '*', 0, 0, bases, scores, ...tags.split(' ')].join('\t');
  });
  const header = contigs.map((bases, at) => `@SQ\tSN:c${at}\tLN:${bases.length}`);
  const fasta = contigs
    .map((bases, at) => `>c${at} x\n${bases.replace(/.{60}/g, '$&\n')}\n`)
    .join('');
  const sam = writeIn(scratch(), 'a.sam', `${[...header, '@RG\tID:g', ...lines].join('\n')}\n`);
  return { sam, fasta };
}

async function toCram({ sam, fasta }: ReturnType<typeof makeFiles>, settings: string) {
  const [path, reference] = [join(scratch(), 'a.cram'), writeIn(scratch(), 'a.fa', fasta)];
  const format = `cram,seqs_per_slice=16,slices_per_container=2,${settings}`;
  await succeeds(execute('samtools', ['view', '-T', reference, '-O', format, '-o', path, sam]));
  return path;
}

async function recordsOf(path: string, fasta?: string | Uint8Array) {
  const reference = fasta
    ? new CramReference(writeIn(scratch(), 'r', fasta), scratch())
    : undefined;
  const all = [];
  try {
    for await (const records of (await openAlignments(path))!.records(reference)) {
      for (const record of records) {
        const { name, flags, contig, start, end, mapq, sequenceLength, tags } = record;
        all.push({
          ...{ name, flags, contig, start, end, mapq, sequenceLength },
          cigar: Array.from(record.cigar()),
          sequence: record.sequence(),
          qualities: Array.from(record.qualities() ?? []),
          tags: tags.toSam().toSorted(),
          typed: [tags.integer('pt'), tags.integers('pa'), tags.character('TS'), tags.text('BC')],
        });
      }
    }
  } finally {
    reference?.close();
  }
  return all;
}

const SAMTOOLS = [program('samtools')];

for (const [settings, needsReference] of [
  ['version=2.1', true],
  ['version=3.0,multi_seq_per_slice=1', true],
  ['version=3.1,archive', true],
  ['embed_ref=1', false],
  ['no_ref=1', false],
] as const) {
  testNeeding(SAMTOOLS, `every field is read from CRAM with ${settings}`, async () => {
    const files = makeFiles();
    const cram = await toCram(files, settings);
    // As a user may have it: in lower case, from Windows, and gzipped.
    const fasta = gzipSync(files.fasta.toLowerCase().replaceAll('\n', '\r\n'));
    const expected = await recordsOf(files.sam);
    expect(await recordsOf(cram, needsReference ? fasta : undefined)).toEqual(expected);
  });
}

testNeeding(SAMTOOLS, 'a wrong reference and a damaged file are refused', async () => {
  const files = makeFiles();
  const cram = await toCram(files, 'version=3.0');
  const mutated = files.fasta.replace(/\n[ACG]/, '\nT');
  await expect(recordsOf(cram, mutated)).rejects.toThrow(/its c0 is another sequence/);
  await expect(recordsOf(cram, '>other\nACGT\n')).rejects.toThrow(/it has no c0/);
  const bytes = readFileSync(cram);
  bytes[bytes.length - 200] ^= 1;
  const damaged = writeIn(scratch(), 'b.cram', bytes);
  await expect(recordsOf(damaged, files.fasta)).rejects.toThrow(
    /b\.cram: the CRAM file is damaged/,
  );
});
