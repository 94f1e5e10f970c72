import fc from 'fast-check';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../../../steps/lib/errors.ts';
import { makeRunInfo } from '../../../../steps/lib/formats/pod5/records.ts';
import { Pod5Writer } from '../../../../steps/lib/formats/pod5/writer.ts';
import { openSignalFile } from '../../../../steps/lib/formats/signal/open.ts';
import { DamagedSignalError } from '../../../../steps/lib/formats/signal/source.ts';
import { formatUuid } from '../../../../steps/lib/formats/uuid.ts';
import { dataFile, publicData, testNeeding } from '../../../support/needs.ts';
import { scratch } from '../../../support/run.ts';
import { damagePod5Read, TEST_RUN, testReads, writePod5 } from '../../../support/signal.ts';
import { insertHole } from './sparse.ts';
import { readEverything } from './support.ts';

const SMALL_BATCHES = { rowSamples: 200, signalBatchRows: 7, readBatchRows: 4 };
const newPath = () => join(scratch(), 'reads.pod5');

test('any range of any read comes back, across rows and batches, in any order', async () => {
  const reads = [...testReads(30), { ...testReads(1, 'empty')[0], samples: new Int16Array(0) }];
  const file = await openSignalFile(await writePod5(newPath(), reads, SMALL_BATCHES));
  const ids = file.readIds();
  expect(reads.map((_, row) => formatUuid(ids, 16 * row))).toEqual(reads.map((r) => r.read_id));
  fc.assert(
    fc.property(fc.nat(30), fc.nat(), fc.nat(), (row, a, b) => {
      const { samples, read_id } = reads[row];
      const [start, end] = [a, b].map((n) => n % (samples.length + 1)).sort((x, y) => x - y);
      expect(file.readId(row)).toBe(read_id);
      expect(file.describe(row).sampleCount).toBe(samples.length);
      expect(file.signal(row, start, end)).toEqual(samples.slice(start, end));
    }),
    { numRuns: 300 },
  );
  expect(() => file.signal(0, 0, 501)).toThrow(RangeError);
  expect(() => file.signal(0, -1, 5)).toThrow(RangeError);
  expect(() => file.describe(31)).toThrow(RangeError);
  file.close();
});

test('each read keeps its own run, end reason and calibration', async () => {
  const other = makeRunInfo({
    acquisition_id: 'b',
    sequencing_kit: 'sqk-pcs114',
    sample_rate: 5000,
  });
  const reads = testReads(9);
  const late = { end_reason: 'a_new_reason', calibration_offset: -240, calibration_scale: 0.25 };
  Object.assign(reads[8], late, { run: other });
  const file = await openSignalFile(await writePod5(newPath(), reads, SMALL_BATCHES));
  expect(file.runs).toMatchObject([
    { kit: 'sqk-rna004', sampleRate: 4000 },
    { kit: 'sqk-pcs114', sampleRate: 5000 },
  ]);
  expect(file.describe(8)).toEqual({
    sampleCount: reads[8].samples.length,
    endReason: 'a_new_reason',
    run: file.runs[1],
    calibration: { offset: -240, scale: 0.25 },
  });
  expect(file.describe(7)).toMatchObject({ endReason: 'unknown', run: file.runs[0] });
  file.close();
});

test('the same reads and file id give the same bytes; no reads give a valid file', async () => {
  const [first, second] = [
    await writePod5(newPath(), testReads(5)),
    await writePod5(newPath(), testReads(5)),
  ];
  expect(readFileSync(first).equals(readFileSync(second))).toBe(true);
  expect(await readEverything(await writePod5(newPath(), []))).toEqual([]);
});

test('one run with two sample rates is refused, and nothing is left behind', async () => {
  const folder = scratch();
  const writer = await Pod5Writer.create(join(folder, 'reads.pod5'));
  const [first, second] = testReads(2);
  writer.add({ ...first, run: TEST_RUN }, first.samples);
  const run = { ...TEST_RUN, sample_rate: 5000 };
  expect(() => writer.add({ ...second, run }, second.samples)).toThrow(/sample_rate/);
  writer.discard();
  expect(readdirSync(folder)).toEqual([]);
});

test('a damaged row spoils only the ranges that touch it', async () => {
  const reads = testReads(3);
  const path = await writePod5(newPath(), reads, SMALL_BATCHES);
  await damagePod5Read(path, 1);
  expect(await readEverything(path)).toEqual([reads[0].samples, 'damaged', reads[2].samples]);
  const file = await openSignalFile(path);
  expect(() => file.signal(1, 199, 201)).toThrow(DamagedSignalError);
  expect(file.signal(1, 200, 400)).toEqual(reads[1].samples.slice(200, 400));
  file.close();
});

test("a row that carries another read's id is damaged", async () => {
  const reads = testReads(2);
  const path = await writePod5(newPath(), reads);
  const bytes = readFileSync(path);
  bytes[bytes.indexOf(reads[1].read_id.replaceAll('-', ''), 0, 'hex') + 15] ^= 1;
  writeFileSync(path, bytes);
  expect(await readEverything(path)).toEqual([reads[0].samples, 'damaged']);
});

test('cells, batches and tables beyond 4 GiB', async () => {
  const reads = testReads(12);
  const path = await writePod5(newPath(), reads, SMALL_BATCHES);
  insertHole(path, 5 * 2 ** 30);
  expect(statSync(path).size).toBeGreaterThan(2 ** 32);
  expect(await readEverything(path)).toEqual(reads.map((read) => read.samples));
});

test('a bad file is named with its cause', async () => {
  const whole = readFileSync(await writePod5(newPath(), testReads(2)));
  const cases: [Uint8Array | string, RegExp][] = [
    ['', /empty/],
    ['version https://git-lfs.github.com/spec/v1\n', /Git LFS/],
    ['read_id\tfilename\n', /neither a POD5 nor a fast5/],
    [whole.subarray(0, 8), /truncated/],
    [whole.subarray(0, -1), /truncated/],
    [Buffer.concat([whole.subarray(0, 500), whole.subarray(600)]), /damaged/],
    [whole.with(10, whole[10] ^ 1), /markers differ/],
  ];
  for (const [content, cause] of cases) {
    const path = newPath();
    writeFileSync(path, content);
    const error = await openSignalFile(path).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(cause);
    expect(error.message).toContain(path);
  }
  await expect(openSignalFile(newPath())).rejects.toThrow(/no such file/);
  await expect(openSignalFile(scratch())).rejects.toThrow(/a folder/);
});

/** Overwrites a few places from `from` on with values that make counts and offsets wild. */
async function fuzz(whole: Buffer, from: number, numRuns: number) {
  const path = newPath();
  const patches = fc.constantFrom('00', '01', '08', '7f', 'ff', 'ffffff7f', 'f0ffffff', '00000000');
  const edit = fc.tuple(fc.noBias(fc.integer({ min: from, max: whole.length - 1 })), patches);
  const outcomes = new Set<string>();
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
      const bytes = Buffer.from(whole);
      for (const [place, patch] of edits) bytes.write(patch, place, 'hex');
      writeFileSync(path, bytes);
      const read = await readEverything(path);
      outcomes.add(read === 'refused' ? read : read.includes('damaged') ? 'damaged' : 'read');
    }),
    { numRuns },
  );
  return [...outcomes].sort();
}

test('a fuzzed file is read, or ends in one of the two clear errors', async () => {
  const whole = readFileSync(await writePod5(newPath(), testReads(5, 'fuzz', 20), SMALL_BATCHES));
  expect(await fuzz(whole, 0, 1500)).toEqual(['damaged', 'read', 'refused']);
  expect(await fuzz(whole, whole.lastIndexOf('FOOTER'), 300)).toContain('refused');
});

testNeeding([publicData], 'so is a file of schema v0 with a fuzzed reads table', async () => {
  const whole = readFileSync(dataFile('pod5/multi_fast5_zip_v0.pod5'));
  expect(await fuzz(whole, whole.length - 12_000, 100)).toContain('refused');
});
