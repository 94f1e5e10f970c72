// `foxtail pod5`. official.test.ts holds its results against the official library.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Pod5File } from '../../../steps/lib/formats/pod5/reader.ts';
import { testNeeding } from '../../support/needs.ts';
import { foxtail, scratch, succeeds } from '../../support/run.ts';
import { placeIn, writeIn } from '../../support/sample.ts';
import { damagePod5Read, testId, testReads, writeFast5, writePod5 } from '../../support/signal.ts';
import {
  officialDump,
  officialLibrary,
  ourDump,
  readEverything,
} from '../../lib/formats/signal/support.ts';

const reads = testReads(9);
const ids = reads.map(({ read_id }) => read_id);
const inputs = scratch();
const first = await writePod5(placeIn(inputs, 'a/x.pod5'), reads.slice(0, 5));
const second = await writePod5(placeIn(inputs, 'b/x.pod5'), reads.slice(5));
const sources = [...(await ourDump(first)), ...(await ourDump(second))];

const pod5 = (...args: string[]) => foxtail(['pod5', ...args]);
const newPath = () => join(scratch(), 'out.pod5');
const listOf = (some: string[]) => writeIn(scratch(), 'ids.txt', some.join('\r\n'));

async function expectRefusal(args: string[], cause: RegExp) {
  const { status, stderr } = await pod5(...args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(cause)]);
}

test('view lists the chosen columns, or the ids', async () => {
  const view = async (...flags: string[]) =>
    (await succeeds(pod5('view', inputs, ...flags))).stdout;
  expect(await view('--ids')).toBe(`read_id\n${ids.join('\n')}\n`);
  const rows = reads.map((read) => `${read.channel}\t${read.samples.length}\n`);
  expect(await view('--include', 'num_samples, channel')).toBe(
    `channel\tnum_samples\n${rows.join('')}`,
  );
  await expectRefusal(['view', inputs, '--include', 'chanel'], /"chanel" is no column/);
});

test('check names every damaged file, and no other', async () => {
  expect((await succeeds(pod5('check', inputs))).stderr).toContain('2 files with 9 reads');
  const folder = scratch();
  writeIn(folder, 'sound.pod5', readFileSync(first));
  writeIn(folder, 'cut.pod5', readFileSync(first).subarray(0, 3000));
  await damagePod5Read(writeIn(folder, 'row.pod5', readFileSync(first)), 2);
  await expectRefusal(
    ['check', folder],
    new RegExp(`2 of 3 files[^]*cut.pod5[^]*row.pod5.*${ids[2]}`),
  );
});

test('filter copies the listed reads, with their rows as they were compressed', async () => {
  const output = newPath();
  await succeeds(
    pod5('filter', inputs, '--ids', listOf([ids[7], ids[1].toUpperCase()]), '-o', output),
  );
  expect(await ourDump(output)).toEqual([sources[1], sources[7]]);
  const copy = await Pod5File.open(output);
  const [{ frame }] = copy.compressedRows(0)!;
  expect(readFileSync(first).includes(Buffer.from(frame))).toBe(true);
  copy.close();
});

test('filter refuses an id that no file holds, unless told otherwise', async () => {
  const output = newPath();
  const args = ['filter', inputs, '--ids', listOf([ids[0], testId('gone')]), '-o', output];
  await expectRefusal(args, /--missing-ok/);
  expect(existsSync(output)).toBe(false);
  await succeeds(pod5(...args, '--missing-ok'));
  expect(await ourDump(output)).toEqual([sources[0]]);
});

async function subsetByThirds() {
  const values = ['one', '../two', 'a b/c'];
  const rows = ids.map((id, index) => `${id},${values[index % 3]}\n`);
  const table = writeIn(scratch(), 'table.csv', `read_id,barcode\n${rows.join('')}`);
  const outer = scratch();
  const outdir = join(outer, 'parts');
  await succeeds(pod5('subset', inputs, '--table', table, '--column', 'barcode', '-o', outdir));
  expect(readdirSync(outer)).toEqual(['parts']);
  return readdirSync(outdir).map((name) => join(outdir, name));
}
const thirds = [0, 1, 2].map((third) => sources.filter((_, index) => index % 3 === third));

test('subset writes one file for each value, all inside its folder', async () => {
  const dumps = await Promise.all((await subsetByThirds()).map(ourDump));
  expect(dumps).toHaveLength(3);
  expect(dumps).toEqual(expect.arrayContaining(thirds));
});

testNeeding([officialLibrary], 'the official library reads those subsets', async () => {
  expect(await officialDump(await subsetByThirds())).toEqual(expect.arrayContaining(thirds));
});

test('merge joins files, and overwrites nothing unasked', async () => {
  const output = newPath();
  await succeeds(pod5('merge', inputs, '-o', output));
  expect(await ourDump(output)).toEqual(sources);
  await expectRefusal(['merge', first, '-o', output], /--force-overwrite/);
  await expectRefusal(['merge', first, output, '-o', output, '-f'], /also an input/);
  await expectRefusal(['merge', first, output, '-o', newPath()], /--skip-duplicates/);
  expect(await ourDump(output)).toEqual(sources);
});

test('convert takes multi-read and single-read fast5', async () => {
  const [folder, output] = [scratch(), newPath()];
  await writeFast5(join(folder, 'a.fast5'), [reads[0]], { single: true });
  await writeFast5(join(folder, 'b.fast5'), [reads[1]]);
  await succeeds(pod5('convert', folder, '-o', output));
  expect(await readEverything(output)).toEqual([reads[0].samples, reads[1].samples]);
});
