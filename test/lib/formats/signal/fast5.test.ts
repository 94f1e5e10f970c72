import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { loadHdf5 } from '../../../../steps/lib/formats/hdf5/library.ts';
import { openSignalFile } from '../../../../steps/lib/formats/signal/open.ts';
import { foxtail, scratch } from '../../../support/run.ts';
import { writeIn } from '../../../support/sample.ts';
import { testReads, writeFast5 } from '../../../support/signal.ts';
import { readEverything } from './support.ts';

const newPath = () => join(scratch(), 'reads.fast5');
const sortedReads = (count: number) =>
  testReads(count).sort((a, b) => (a.read_id < b.read_id ? -1 : 1));

test('any range of any read comes back, across chunks and levels of their tree', async () => {
  const reads = sortedReads(4);
  const file = await openSignalFile(await writeFast5(newPath(), reads, { chunk: 7 }));
  expect(file.runs).toMatchObject([{ kit: 'sqk-rna004', sampleRate: 4000 }]);
  fc.assert(
    fc.property(fc.nat(3), fc.nat(500), fc.nat(500), (row, a, b) => {
      const [start, end] = [Math.min(a, b), Math.max(a, b)];
      expect(file.readId(row)).toBe(reads[row].read_id);
      expect(file.signal(row, start, end)).toEqual(reads[row].samples.slice(start, end));
    }),
  );
  expect(() => file.signal(0, 0, 5000)).toThrow(RangeError);
  file.close();
});

for (const single of [false, true]) {
  test(`a ${single ? 'single' : 'multi'}-read file gives its read and moves`, async () => {
    const moves = { stride: 10, flags: Uint8Array.from({ length: 50 }, (_, index) => index % 2) };
    const fields = { end_reason: 'mux_change', calibration_offset: 11, calibration_scale: 0.125 };
    const read = { ...testReads(1)[0], ...fields, moves };
    const file = await openSignalFile(await writeFast5(newPath(), [read], { single, chunk: 16 }));
    expect(Buffer.from(file.readIds()).toString('hex')).toBe(read.read_id.replaceAll('-', ''));
    expect(file.describe(0)).toEqual({
      sampleCount: 500,
      endReason: 'mux_change',
      run: expect.objectContaining({ kit: 'sqk-rna004', sampleRate: 4000 }),
      calibration: { offset: 11, scale: 0.125 },
    });
    expect(file.signal(0, 0, 500)).toEqual(read.samples);
    expect(file.moves(0, 'Basecall_1D_000')).toEqual(moves);
    expect(file.moves(0, 'Basecall_1D_001')).toBeUndefined();
    file.close();
  });
}

function startsChunkOf(samples: Int16Array, bytes: Buffer) {
  try {
    return inflateSync(bytes).indexOf(new Uint8Array(samples.buffer)) === 0;
  } catch {
    return false;
  }
}

test('a damaged chunk spoils only its read', async () => {
  const reads = sortedReads(3);
  const path = await writeFast5(newPath(), reads);
  const bytes = readFileSync(path);
  const start = bytes.findIndex(
    (byte, place) => byte === 0x78 && startsChunkOf(reads[1].samples, bytes.subarray(place)),
  );
  writeFileSync(path, bytes.fill(0xff, start + 100, start + 110));
  expect(await readEverything(path)).toEqual([reads[0].samples, 'damaged', reads[2].samples]);
});

test('a truncated file, other HDF5 and an id that is no UUID are refused', async () => {
  const cut = await writeFast5(newPath(), testReads(3));
  writeFileSync(cut, readFileSync(cut).subarray(0, -100));
  await expect(openSignalFile(cut)).rejects.toThrow(/damaged \(truncated file.*Copy it again/);

  const other = new (await loadHdf5()).File(newPath(), 'w');
  other.create_group('model_weights');
  other.close();
  await expect(openSignalFile(other.filename)).rejects.toThrow(/not a fast5 file/);

  const odd = await writeFast5(newPath(), [{ ...testReads(1)[0], read_id: 'ch1_7' }]);
  await expect(openSignalFile(odd)).rejects.toThrow(/"ch1_7" is not a UUID/);
});

test('a sound file still reads after thousands of truncated ones', async () => {
  const reads = testReads(1);
  const [sound, cut] = [await writeFast5(newPath(), reads), newPath()];
  writeFileSync(cut, readFileSync(sound).subarray(0, -100));
  for (let count = 0; count < 2000; count++) expect(await readEverything(cut)).toBe('refused');
  expect(await readEverything(sound)).toEqual([reads[0].samples]);
});

test('fuzzed files are read or named as damaged, and never cast blame on a sound one', async () => {
  const folder = scratch();
  const sound = await writeFast5(join(folder, 'sound.fast5'), testReads(1, 'fuzz', 60), {
    chunk: 16,
  });
  const whole = readFileSync(sound);
  const places = [...whole.keys()].filter((place) => whole[place] !== 0);
  const changes = fc.sample(fc.tuple(fc.noBias(fc.nat(places.length - 1)), fc.nat(255)), 400);
  let left = changes.map(([pick, value], index) =>
    writeIn(folder, `${1000 + index}.fast5`, whole.with(places[pick], value)),
  );

  const env = { FOXTAIL_HDF5_SECONDS: '5' };
  let crashes = 0;
  let named = 0;
  // In a process of its own, as some damage ends the HDF5 library for good.
  while (left.length > 0) {
    const { status, stderr } = await foxtail(['pod5', 'check', ...left, sound], { env });
    expect([0, 2], stderr).toContain(status);
    expect(stderr).not.toContain(sound);
    const fatal = /^Error: (\S+): .*cannot be skipped/m.exec(stderr)?.[1];
    if (fatal) crashes++;
    named += stderr.match(/^ {2}- /gm)?.length ?? 0;
    left = fatal ? left.slice(left.indexOf(fatal) + 1) : [];
  }
  expect(crashes).toBeGreaterThan(0);
  expect(named).toBeGreaterThan(10);
});
