import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ahead } from '../../../steps/lib/remote/ahead.ts';
import { joinRanges, totalLength } from '../../../steps/lib/remote/join.ts';
import { listRemote } from '../../../steps/lib/remote/listing.ts';
import { fileNameOf, hideSecrets, publicLocation } from '../../../steps/lib/remote/location.ts';
import { openObject, readRange } from '../../../steps/lib/remote/object.ts';
import { PartialFile } from '../../../steps/lib/remote/partial.ts';
import { shareOut } from '../../../steps/lib/remote/sharing.ts';
import { FileServer } from '../../support/file-server.ts';
import { useProxies } from '../../support/proxy.ts';
import { placeIn } from '../../support/sample.ts';
import { scratch } from '../../support/run.ts';

const ranges = fc.array(fc.record({ offset: fc.nat(900), length: fc.nat(100) }), { maxLength: 12 });
const placesIn = (list: { offset: number; length: number }[]) =>
  new Set(list.flatMap(({ offset, length }) => Array.from({ length }, (_, at) => offset + at)));

test('joined ranges cover what is wanted, once, within the allowance', () => {
  fc.assert(
    fc.property(ranges, (wanted) => {
      const joined = joinRanges(wanted, 0.1);
      const [needed, covered] = [placesIn(wanted), placesIn(joined)];
      expect([...needed].filter((place) => !covered.has(place))).toEqual([]);
      expect(totalLength(joined)).toBe(covered.size);
      expect(covered.size).toBeLessThanOrEqual(1.1 * needed.size);
    }),
  );
  const spaced = [0, 150, 255].map((offset) => ({ offset, length: 100 }));
  expect(joinRanges(spaced, 0.1)).toEqual([spaced[0], { offset: 150, length: 205 }]);
});

test('a partial file gives the right bytes, and fetches none twice', async () => {
  useProxies({});
  const whole = Buffer.from(Array.from({ length: 1000 }, (_, at) => (at * at) % 251));
  const server = await FileServer.start();
  server.put('file', whole);
  const { object } = (await openObject(`${server.url}/file`, placeIn(scratch(), 'copy')))!;
  await fc.assert(
    fc.asyncProperty(ranges, ranges, async (fetched, read) => {
      server.resetCounts();
      const file = new PartialFile(object);
      await file.fetch(fetched);
      for (const range of read) {
        const bytes = await file.whenFetched(() => file.read('a range', range, 100));
        expect(bytes.equals(whole.subarray(range.offset, range.offset + range.length))).toBe(true);
      }
      await file.fetch([{ offset: 0, length: 1000 }]);
      expect(server.sent.file).toBe(1000);
    }),
    { numRuns: 20 },
  );
});

test('a change is seen by the version, and without one a file never passes for the same', async () => {
  useProxies({});
  const server = await FileServer.start();
  const url = `${server.url}/file`;
  server.put('file', Buffer.alloc(100, 1));
  const { object } = (await openObject(url, placeIn(scratch(), 'copy')))!;
  const before = await listRemote(url, []);
  expect(await listRemote(url, [])).toEqual(before);

  server.put('file', Buffer.alloc(100, 2));
  await expect(readRange(object, { offset: 70, length: 5 })).rejects.toThrow('has changed');
  expect(await listRemote(url, [])).not.toEqual(before);
  server.habits.givesNoVersion = true;
  expect(await listRemote(url, [])).not.toEqual(await listRemote(url, []));
});

test('files that samples share in part are each in one group', () => {
  const [a, b, c] = ['a', 'b', 'c'].map((location) => ({ location, size: 1, version: '' }));
  expect(shareOut([[a, b, c, a], [c, b], []])).toEqual([[[a], [b, c]], [[b, c]], []]);
});

test('work ahead keeps its order and its limit', async () => {
  const weights = [3, 1, 4, 9, 2, 2, 1, 5];
  const loads: number[] = [];
  const results: number[] = [];
  let load = 0;
  const start = async (weight: number) => (loads.push((load += weight)), weight);
  for await (const weight of ahead(weights, 8, start, (weight) => weight)) {
    results.push(weight);
    load -= weight;
  }
  expect(results).toEqual(weights);
  expect(loads).toEqual([3, 4, 8, 9, 2, 4, 5, 8]);
});

test.each([
  ['https://ann:p@ss@host/a%20b.pod5', 'https://host/a%20b.pod5', 'a b.pod5'],
  ['https://host/a.pod5?X-Goog-Signature=1/2&X-Goog-Date=3', 'https://host/a.pod5', 'a.pod5'],
  ['https://host/a.pod5?sp=r&st=1&se=2&spr=https&sv=3&sr=b&sig=4', 'https://host/a.pod5', 'a.pod5'],
  ['https://host/..%2F..%2Fa', 'https://host/..%2F..%2Fa', 'a'],
  ['s3://bucket/a@b?c%20.pod5', 's3://bucket/a@b?c%20.pod5', 'a@b?c%20.pod5'],
  ['/data/a?b.pod5', '/data/a?b.pod5', 'a?b.pod5'],
])('%s is shown as %s', (url, shown, name) => {
  expect(publicLocation(url)).toBe(shown);
  expect(publicLocation(shown)).toBe(shown);
  expect(fileNameOf(shown)).toBe(name);
});

test('a query tells files apart without being shown, and a signature does not', () => {
  const [one, renewed, two] = ['id=one&sig=1', 'id=one&sig=2', 'id=two&sig=1'].map((query) =>
    publicLocation(`https://host/get?${query}`),
  );
  expect(one).toMatch(/^https:\/\/host\/get#[0-9a-f]{8}$/);
  expect(renewed).toBe(one);
  expect(two).not.toBe(one);
  expect(hideSecrets('No "https://host/a?Signature=1", nor https://host/b?page=2')).toBe(
    'No "https://host/a", nor https://host/b?page=2',
  );
});
