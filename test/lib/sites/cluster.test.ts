import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EndTally, SITE_REACH, siteId } from '../../../steps/lib/sites/cluster.ts';

type Read = [contig: string, end: number];

function cluster(reads: Read[]) {
  const tally = new EndTally();
  for (const read of reads) tally.add(...read);
  return tally.cluster();
}

const at = (end: number, count = 1) => Array<Read>(count).fill(['c', end]);
const spans = (reads: Read[]) =>
  cluster(reads).list.map((site) => [siteId(site), site.first, site.last, site.reads]);

test('a site reaches 24 nt from its commonest end, on its own strand', () => {
  expect(spans([...at(100, 5), ...at(76), ...at(124), ...at(125), ...at(-100, 2)])).toEqual([
    ['c:100:+', 76, 124, 7],
    ['c:100:-', 100, 100, 2],
    ['c:125:+', 125, 125, 1],
  ]);
});

test('stray ends between two sites do not chain them', () => {
  const strays = Array.from({ length: 49 }, (_, step): Read => ['c', 101 + step]);
  expect(spans([...at(100, 30), ...strays, ...at(150, 20)])).toEqual([
    ['c:100:+', 100, 124, 54],
    ['c:125:+', 125, 125, 1],
    ['c:150:+', 126, 150, 44],
  ]);
});

test('of equal ends the most central leads, and then the one furthest 3′', () => {
  expect(spans([80, 98, 100, 111, 124].flatMap((end) => at(end)))).toEqual([
    ['c:100:+', 80, 124, 5],
  ]);
  expect(spans([...at(10), ...at(12), ...at(-10), ...at(-12)]).map(([id]) => id)).toEqual([
    'c:12:+',
    'c:10:-',
  ]);
});

test('every read has one site, in any order, and sites of one strand never overlap', () => {
  const end = fc.integer({ min: -150, max: 150 }).filter((place) => place !== 0);
  const reads = fc.array(fc.tuple(fc.constantFrom('chr2', 'chr10'), end), { size: 'large' });
  fc.assert(
    fc.property(reads, (given) => {
      const { list, indexOf } = cluster(given);
      expect(cluster(given.toReversed()).list).toEqual(list);
      const members = list.map(() => 0);
      for (const [contig, own] of given) {
        const [place, strand] = [Math.abs(own), own > 0 ? '+' : '-'];
        const holding = list.filter(
          (site) =>
            site.contig === contig &&
            site.strand === strand &&
            site.first <= place &&
            place <= site.last,
        );
        expect(holding).toEqual([list[indexOf(contig, own)]]);
        expect(Math.abs(place - holding[0].peak)).toBeLessThanOrEqual(SITE_REACH);
        members[indexOf(contig, own)]++;
      }
      expect(members).toEqual(list.map((site) => site.reads));
    }),
    { seed: 1, numRuns: 40 },
  );
});
