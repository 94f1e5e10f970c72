import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { toColumns, toReads } from '../../steps/lib/exchange/chunks/read-columns.ts';
import { newRead } from '../../steps/lib/exchange/chunks/read.ts';
import { groupIntoChunks } from '../../steps/split/chunking.ts';
import type { CataloguedFile } from '../../steps/split/signal-catalogue.ts';
import { ReadSorter } from '../../steps/split/sorter.ts';
import { bundle, readJsonFile, scratch, succeeds } from '../support/run.ts';
import { bamOf, call, contentsOf, plainReads, pod5Of } from '../support/sample.ts';

const readAt = (signalRow: number, name = '') => Object.assign(newRead(name), { signalRow });

test('the sorter is a stable sort, however often it spills, and leaves no file', () => {
  const folder = scratch();
  const limit = fc.integer({ min: 1, max: 30 });
  const places = fc.array(fc.nat(100), { maxLength: 80, size: 'max' });
  const property = fc.property(places, limit, limit, (places, placesPerBucket, readsHeld) => {
    const reads = places.map((place, index) => readAt(place, `read${index}`));
    const sorter = new ReadSorter(folder, { placesPerBucket, readsHeld });
    for (const read of reads) sorter.add(read);
    expect([...sorter.sorted()].flatMap(toReads)).toEqual(
      reads.toSorted((a, b) => a.signalRow - b.signalRow),
    );
    sorter.close();
  });
  fc.assert(property, { numRuns: 50 });
  expect(readdirSync(folder)).toEqual([]);
});

test('chunks hold every read once, within their limits, and no file that they do not need', () => {
  const file = fc.record({ used: fc.array(fc.boolean()), bytes: fc.constantFrom(1e6, 5e9, 2e10) });
  const property = fc.property(
    fc.array(file),
    fc.integer({ min: 1, max: 9 }),
    fc.nat(20),
    (specs, partSize, cut) => {
      let next = 0;
      const files = specs.map(({ used, bytes }) => ({
        bytes,
        firstPlace: (next += used.length) - used.length,
      }));
      const places = specs
        .flatMap(({ used }) => used)
        .flatMap((isUsed, place) => (isUsed ? [place] : []));
      const reads = places.map((place) => readAt(place));
      const batches = [reads.slice(0, cut), reads.slice(cut)].map(toColumns);
      const chunks = [...groupIntoChunks(batches, files as CataloguedFile[], () => partSize)].map(
        (chunk) => ({ ...chunk, reads: chunk.batches.flatMap(toReads) }),
      );
      const placed = chunks.flatMap(({ reads, files }) =>
        reads.map((read) => files[read.signalFile].firstPlace + read.signalRow),
      );
      expect(placed).toEqual(places);
      for (const chunk of chunks) {
        expect(chunk.reads).toHaveLength(chunk.readCount);
        expect(chunk.reads.length).toBeLessThanOrEqual(partSize);
        expect(new Set(chunk.reads.map((read) => read.signalFile)).size).toBe(chunk.files.length);
        const bytes = chunk.files.reduce((sum, file) => sum + file.bytes, 0);
        if (chunk.files.length > 1) expect(bytes).toBeLessThanOrEqual(8e9);
      }
    },
  );
  fc.assert(property);
});

test('the stages, each as its own program, give what foxtail run gives', async () => {
  const { reads, records } = plainReads(10);
  const [bam, pod5, cwd] = [bamOf(records), await pod5Of(reads), scratch()];
  const stage = (name: string, flags: string, ...paths: string[]) =>
    succeeds(bundle(name, [...flags.split(' '), ...paths], { cwd }));

  await stage('model', '--library drs --outdir model');
  await stage('index', '--output index.arrow --signal', pod5);
  await stage('split', '--sample s --index index.arrow --outdir split --part-size 4 --reads', bam);
  const { chunks } = readJsonFile(join(cwd, 'split/split.json'));
  const names: string[] = chunks.map(({ name }: { name: string }) => name).toReversed();
  expect(names).toHaveLength(3);
  for (const name of names) {
    const outputs = `--tails ${name}.tails --windows ${name}.windows`;
    await stage(
      'extract',
      `--chunk split/${name}.reads.arrow ${outputs} --route detector --signal`,
      pod5,
    );
    await stage('classify', `--windows ${name}.windows --model-dir model --output ${name}.calls`);
  }
  const merge = (some: string[]) =>
    stage(
      'merge',
      '--split split/split.json --aside split/aside.arrow --model model/model.json --outdir samples/s',
      ...['--tails', ...some.map((name) => `${name}.tails`)],
      ...['--calls', ...some.map((name) => `${name}.calls`)],
    );
  await expect(merge(names.slice(1))).rejects.toThrow(/Exit status 2[^]*chunk-00003/);
  await merge(names);
  const { outdir } = await call(bam, pod5);
  expect(contentsOf(cwd, ['samples'])).toEqual(contentsOf(outdir, ['samples']));
});
