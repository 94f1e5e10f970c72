import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openAlignments } from '../../../../steps/lib/formats/bam/open.ts';
import { BgzfWriter } from '../../../../steps/lib/formats/bam/write-bgzf.ts';
import { InputError } from '../../../../steps/lib/errors.ts';
import { dataFile, program, publicData, testNeeding } from '../../../support/needs.ts';
import { scratch } from '../../../support/run.ts';
import { bamOf, plainReads, recordOf, writeIn } from '../../../support/sample.ts';
import { tagOf, viewBam } from '../../../support/samtools.ts';

async function readAll(path: string) {
  const file = await openAlignments(path);
  const all = [];
  for await (const records of file?.records() ?? []) {
    for (const record of records) {
      const { name, flags, contig, start, end, mapq, tags } = record;
      const range = tags.integers('pa');
      all.push({
        ...{ name, flags, contig, start, mapq, sequence: record.sequence() },
        span: flags & 4 ? 0 : end - start,
        pt: tags.integer('pt'),
        pa: range && Array.from(range).join(),
        pi: tags.text('pi'),
      });
    }
  }
  return all;
}

for (const name of [
  'drs/aligned_dorado_1.0.0.bam',
  'drs-no-coordinates/example_DRS_dorado.bam',
  'bam/rna004_pt_pa_split.bam',
  'bam/rna004_mods_split.bam',
  'bam/small.sam',
  'pod5/yeast_trna_mappings.bam',
]) {
  testNeeding([publicData, program('samtools')], `${name} reads as in samtools`, async () => {
    const expected = (await viewBam(dataFile(name))).records.map((record) => {
      const steps = [...record.cigar.matchAll(/(\d+)[MDN=X]/g)];
      const length = tagOf(record, 'pt:i');
      return {
        ...{ name: record.name, flags: record.flag, contig: record.contig, mapq: record.mapq },
        start: record.position - 1,
        sequence: record.sequence.replace('*', ''),
        span: steps.reduce((sum, [, count]) => sum + Number(count), 0),
        pt: length === undefined ? undefined : Number(length),
        pa: tagOf(record, 'pa:B')?.slice(2),
        pi: tagOf(record, 'pi:Z'),
      };
    });
    expect(expected.length).toBeGreaterThan(0);
    expect(await readAll(dataFile(name))).toEqual(expected);
  });
}

test('records cross blocks and batches, and one may be larger than a batch', async () => {
  const lengths = [10, 70_000, 3, 5_000_000, ...new Array<number>(3000).fill(900)];
  const records = lengths.map((length, index) =>
    recordOf(`read${index}`, { sequence: 'ACGT'[index % 4].repeat(length), cigar: `${length}M` }),
  );
  const found = await readAll(bamOf(records));
  const differs = ({ name, sequence }: (typeof found)[0], at: number) =>
    name !== records[at].name || sequence !== records[at].sequence;
  expect([found.length, found.findIndex(differs)]).toEqual([records.length, -1]);
});

const sound = readFileSync(bamOf(plainReads(20).records));
const folder = scratch();
const changesOf = (bytes: Buffer) =>
  fc
    .array(fc.tuple(fc.noBias(fc.nat(bytes.length - 1)), fc.nat(255)), {
      minLength: 1,
      maxLength: 4,
    })
    .map((changes) =>
      changes.reduce((copy, [at, byte]) => copy.fill(byte, at, at + 1), Buffer.from(bytes)),
    );

function recompressed(data: Uint8Array) {
  const path = join(folder, 'recompressed.bam');
  const writer = new BgzfWriter(path);
  writer.write(data);
  writer.commit();
  return path;
}

/** Undefined after a clear error. */
const readOrRefuse = (path: string) =>
  readAll(path).catch((error) => {
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(path);
  });

test('a BAM cut anywhere is refused', async () => {
  for (let length = 0; length < sound.length; length += 7) {
    const found = await readOrRefuse(writeIn(folder, 'cut.bam', sound.subarray(0, length)));
    // The first few bytes do not yet show that it is a BAM, and other callers refuse them.
    expect(found ?? []).toEqual([]);
  }
});

test('damaged compression never changes a record', async () => {
  const expected = await readAll(writeIn(folder, 'fuzzed.bam', sound));
  const property = fc.asyncProperty(changesOf(sound), async (bytes) => {
    const found = await readOrRefuse(writeIn(folder, 'fuzzed.bam', bytes));
    if (found?.length) expect(found).toEqual(expected);
  });
  await fc.assert(property, { numRuns: 500 });
});

test('fuzzed records are read, or refused clearly', async () => {
  let refused = 0;
  const property = fc.asyncProperty(changesOf(gunzipSync(sound)), async (data) => {
    if (!(await readOrRefuse(recompressed(data)))) refused++;
  });
  await fc.assert(property, { numRuns: 800 });
  expect(refused).toBeGreaterThan(100);
});

test('a record that claims gigabytes is refused by the stated limit', async () => {
  const header = gunzipSync(readFileSync(bamOf([])));
  const path = recompressed(Buffer.concat([header, Buffer.from('ffffff7f00', 'hex')]));
  await expect(readAll(path)).rejects.toThrow('limit of 256 MiB');
});
