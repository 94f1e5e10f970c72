import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { findFiles } from '../../../../steps/lib/files/find.ts';
import { openSignalFile } from '../../../../steps/lib/formats/signal/open.ts';
import { dataFile, publicData, testNeeding } from '../../../support/needs.ts';
import { foxtail, scratch, succeeds } from '../../../support/run.ts';
import {
  base64,
  official,
  officialDump,
  officialLibrary,
  officialTool,
  ourDump,
  type DumpedRead,
} from './support.ts';

const own = [officialLibrary];
const published = [officialLibrary, publicData];
const byId = (reads: DumpedRead[]) => reads.toSorted((a, b) => (a.read_id < b.read_id ? -1 : 1));

let writtenPod5: Promise<string> | undefined;
function officialPod5Folder() {
  const folder = scratch();
  return (writtenPod5 ??= official('pod5', folder).then(() => folder));
}

async function expectSamePod5(paths: string[]) {
  const dumps = await officialDump(paths);
  for (const [index, path] of paths.entries()) {
    expect(dumps[index].length).toBeGreaterThan(0);
    expect(await ourDump(path), path).toEqual(dumps[index]);
  }
  return dumps;
}

async function expectSameFast5(paths: string[]) {
  const dumps = await officialDump(paths);
  for (const [index, path] of paths.entries()) {
    const file = await openSignalFile(path);
    const reads = Array.from({ length: file.readCount }, (_, row) => {
      const samples = file.signal(row, 0, file.describe(row).sampleCount);
      expect(base64(file.signal(row, 699, 4999))).toBe(base64(samples.subarray(699, 4999)));
      const moves = file.moves(row, 'Basecall_1D_000');
      return {
        read_id: file.readId(row),
        signal: base64(samples),
        moves: moves ? [moves.stride, base64(moves.flags)] : null,
      };
    });
    file.close();
    expect(reads, path).toEqual(dumps[index]);
  }
  return dumps.flat();
}

testNeeding(published, 'every public POD5 file reads as in the official library', async () => {
  const paths = findFiles([dataFile('')], /\.pod5$/);
  expect(paths.length).toBeGreaterThanOrEqual(16);
  await expectSamePod5(paths);
});

testNeeding(own, 'schemas v5 to v7, delta dictionaries and uncompressed signal', async () => {
  const paths = findFiles([await officialPod5Folder()], /\.pod5$/);
  const dumps = await expectSamePod5(paths);
  // In order: plain, v5, v6, v7. Only v5 has no room for such a channel.
  expect(dumps.map((reads) => reads.at(-1)!.channel)).toEqual([68941, 0, 68941, 68941]);
  const plain = await openSignalFile(paths[0]);
  const whole = plain.signal(99, 0, 250_000);
  expect(base64(plain.signal(99, 102_001, 204_900))).toBe(base64(whole.subarray(102_001, 204_900)));
  plain.close();
});

testNeeding(own, 'the official library reads our copies as it reads their sources', async () => {
  const folder = await officialPod5Folder();
  const sources = ['v7.pod5', 'plain.pod5'].map((name) => join(folder, name));
  const copies = sources.map(() => join(scratch(), 'copy.pod5'));
  for (const [index, source] of sources.entries()) {
    await succeeds(foxtail(['pod5', 'merge', source, '--output', copies[index]]));
  }
  const [source, ...copied] = await officialDump([sources[0], ...copies]);
  expect(source).toHaveLength(1150);
  expect(copied).toEqual([source, source]);
});

testNeeding(published, 'merged public files keep their signal and run information', async () => {
  const sources = ['pod5/multi_fast5_zip_v0.pod5', 'pod5/multigroup.pod5', 'drs/filtered.pod5'];
  const merged = join(scratch(), 'merged.pod5');
  await succeeds(foxtail(['pod5', 'merge', ...sources.map(dataFile), '-o', merged]));
  const [ours, ...theirs] = await officialDump([merged, ...sources.map(dataFile)]);
  expect(ours).toEqual(theirs.flat());
});

testNeeding(own, 'view prints what the official tool prints, also of our own file', async () => {
  const copy = join(scratch(), 'copy.pod5');
  await succeeds(
    foxtail(['pod5', 'merge', join(await officialPod5Folder(), 'v7.pod5'), '-o', copy]),
  );
  const { stdout } = await succeeds(foxtail(['pod5', 'view', copy]));
  expect(stdout.split('\n')).toHaveLength(1152);
  // The official tool prints the old 16-bit column, which is 0 for a channel that does not fit.
  const narrowed = stdout.replace(/^((?:[^\t]+\t){3})(\d+)/gm, (whole, before, channel) =>
    Number(channel) > 0xffff ? `${before}0` : whole,
  );
  expect(stdout).toContain('\t68941\t');
  expect(narrowed).toBe((await officialTool('view', copy)).stdout);
});

testNeeding(own, 'fast5 in each packing reads as in h5py', async () => {
  const folder = scratch();
  await official('fast5', folder);
  const names = readdirSync(folder).filter((name) => name !== 'unsupported.fast5');
  expect(await expectSameFast5(names.map((name) => join(folder, name)))).toHaveLength(30);

  const unsupported = await openSignalFile(join(folder, 'unsupported.fast5'));
  expect(() => unsupported.signal(0, 0, 10)).toThrow(/filter 32020.*pod5 convert fast5/);
  unsupported.close();
});

testNeeding(published, 'public fast5 files and their moves read as in h5py', async () => {
  const reads = await expectSameFast5(findFiles([dataFile('')], /\.fast5$/));
  expect(reads.filter((read) => read.moves)).toHaveLength(23);
});

testNeeding(published, 'convert gives what the official converter gives', async () => {
  const sources = findFiles([dataFile('')], /\.fast5$/);
  const [ourFile, theirFile] = [join(scratch(), 'ours.pod5'), join(scratch(), 'theirs.pod5')];
  await succeeds(foxtail(['pod5', 'convert', ...sources, '-o', ourFile]));
  await officialTool('convert', 'fast5', ...sources, '--threads', '1', '-o', theirFile);
  const [ours, theirs] = await officialDump([ourFile, theirFile]);
  expect(ours).toHaveLength(58);
  for (const read of theirs) read.run.software = 'foxtail';
  expect(byId(ours)).toEqual(byId(theirs));
});
