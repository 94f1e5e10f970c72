import { join } from 'node:path';
import { expect, test } from 'vitest';
import { newRead, type Read } from '../../steps/lib/exchange/chunks/read.ts';
import {
  readChunk,
  writeChunk,
  type ChunkInfo,
} from '../../steps/lib/exchange/chunks/reads-file.ts';
import { redirectLog } from '../../steps/lib/log.ts';
import type { OrientOptions } from '../../steps/lib/options/orient.ts';
import { KIT_NAMES, KITS, type Kit } from '../../steps/lib/primers/kits.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { strandByLayout } from '../../steps/lib/orientation/layout.ts';
import { orientChunk } from '../../steps/orient/orient.ts';
import { primerRule } from '../../steps/lib/orientation/primers.ts';
import { bundle, scratch } from '../support/run.ts';
import { fuse, molecule } from '../support/cdna-library.ts';
import { naiveInfix, randomBases, turned } from '../support/sequences.ts';

const ends = (bases: string) => ({ head: bases.slice(0, 150), rear: bases.slice(-150) });
const EARLY = { tailStart: 1000, tailEnd: 2000, anchor: 990 };
const LATE = { tailStart: 8000, tailEnd: 9000, anchor: 8950 };
const { ssp, vnp } = KITS.PCS114;
const sense = ends(ssp + randomBases(seededRandom('sense'), 400) + turned(vnp));
const bare = ends(randomBases(seededRandom('bare'), 400));

async function chunkOf(reads: Partial<Read>[], more: Partial<ChunkInfo> = {}) {
  const path = join(scratch(), 'chunk.arrow');
  await writeChunk(path, {
    info: {
      sample: 'wt',
      name: 'chunk-00001',
      library: 'cdna',
      tailSource: 'dorado',
      signalFiles: [],
      ...more,
    },
    reads: reads.map((read, index) => ({ ...newRead(`r${index}`), ...read })),
  });
  return path;
}

async function orient(
  reads: Partial<Read>[],
  more: Partial<ChunkInfo> = {},
  options: OrientOptions = { kit: 'PCS114' },
) {
  const [chunk, output] = [await chunkOf(reads, more), join(scratch(), 'oriented.arrow')];
  const lines: string[] = [];
  redirectLog((line) => lines.push(line));
  await orientChunk({ chunk, output, ...options });
  return { reads: readChunk(output).reads, log: lines.join('\n') };
}

test("the rule is Dorado's, by a plain edit matrix, up to and across its limits", () => {
  const random = seededRandom('rule');
  const short = vnp.slice(0, 46);
  const rule = primerRule({ ssp, vnp: short });
  const seen = new Set<string>();
  for (let index = 0; index < 600; index++) {
    const { head, rear } = ends(fuse(random, [molecule(random, 'PCS114', index / 900)]));
    const forward = naiveInfix(ssp, head) + naiveInfix(turned(short), rear);
    const reverse = naiveInfix(short, head) + naiveInfix(turned(ssp), rear);
    const gap = Math.abs(forward - reverse);
    const isClear = gap > 10 && Math.min(forward, reverse) <= 28;
    const strand = isClear ? (forward < reverse ? 'polyA' : 'polyT') : undefined;
    expect(rule(head, rear)).toEqual({ forward, reverse, strand });
    seen.add(`${gap}`);
  }
  expect(seen).toContain('10');
  expect(seen).toContain('11');
});

test('28 edits are accepted and 29 are not, however clear the strand', () => {
  const rule = primerRule({ ssp, vnp: vnp.slice(0, 46) });
  expect(rule('N', turned(vnp.slice(0, 43)))).toMatchObject({ forward: 28, strand: 'polyA' });
  expect(rule('N', turned(vnp.slice(0, 42)))).toMatchObject({ forward: 29, strand: undefined });
});

test.each(KIT_NAMES)(
  '%s reads with 2%% errors are oriented by primers, never wrongly',
  async (kit: Kit) => {
    const random = seededRandom('errors', kit);
    const truth = Array.from({ length: 300 }, () => molecule(random, kit, 0.02));
    const { reads, log } = await orient(
      truth.map((one) => ends(fuse(random, [one]))),
      {},
      { kit },
    );
    const isRight = (read: Read, i: number) =>
      read.tailType === (truth[i].strand === '+' ? 'polyA' : 'polyT');
    expect(reads.filter(isRight).length).toBeGreaterThanOrEqual(297);
    expect(reads.filter((read, i) => !isRight(read, i) && read.reason !== 'not_oriented')).toEqual(
      [],
    );
    expect(log).toBe('');
  },
);

test('takes the strongest evidence, and says whether the layout agrees', async () => {
  const { reads } = await orient([
    { ...sense, ...LATE },
    { ...sense, ...EARLY },
    { ...sense, ...EARLY, statedStrand: '-' },
    { ...bare, statedStrand: '+' },
    { ...bare, ...EARLY },
    { ...bare },
    { ...bare, reason: 'short_tail' },
  ]);
  expect(reads.map((r) => [r.tailType, r.orientationEvidence, r.layoutAgrees, r.reason])).toEqual([
    ['polyA', 'primers', 1, ''],
    ['polyA', 'primers', 0, ''],
    ['polyT', 'TS', 1, ''],
    ['polyA', 'TS', NaN, ''],
    ['polyT', 'layout', NaN, ''],
    ['unidentified', 'none', NaN, 'not_oriented'],
    ['unidentified', 'none', NaN, 'short_tail'],
  ]);
  expect(reads[2].forwardDistance).toBe(0);
  expect(reads[2].reverseDistance).toBeGreaterThan(25);
});

test("a table's strand is taken as it is, with no distances", async () => {
  const { reads, log } = await orient([{ statedStrand: '-' }], { tailSource: 'lachesis' });
  expect(reads).toMatchObject([
    { tailType: 'polyT', orientationEvidence: 'table', forwardDistance: NaN },
  ]);
  expect(log).toBe('');
});

test.each([
  ['polyT', { ...EARLY }],
  ['polyA', { ...LATE, anchor: 9400 }],
  ['polyT', { ...EARLY, anchor: -1, segmentStart: 0, segmentEnd: 10_000 }],
  ['polyA', { ...LATE, anchor: NaN, segmentStart: 0, segmentEnd: 10_000 }],
  ['polyT', { ...LATE, anchor: NaN, segmentStart: 7500, segmentEnd: 20_000 }],
  ['polyA', { ...LATE, segmentStart: 7000, segmentEnd: 10_000 }],
  [undefined, { ...LATE, anchor: 8500 }],
  [undefined, { ...LATE, anchor: NaN, segmentStart: 0, segmentEnd: 17_000 }],
  [undefined, { ...LATE, segmentStart: 7500, segmentEnd: 20_000 }],
  [undefined, { anchor: 500, tailStart: -1, tailEnd: -1, segmentStart: 0, segmentEnd: 9000 }],
])('the layout says %s of %o', (strand, layout) => {
  expect(strandByLayout({ ...newRead(''), ...layout })).toBe(strand);
});

test.each([
  [/Only 0.0% of 5 cDNA reads could be oriented.*--kit or --primers/, bare],
  [/Only 0.0% of 5 cDNA reads could be oriented.*give Dorado's BAM/, {}],
  [/100.0% of 5 cDNA reads were oriented only by where the tail lies/, { ...bare, ...LATE }],
  [/In 100.0% of 5 cDNA reads, the tail lies at the wrong end.*swapped/, { ...sense, ...EARLY }],
])('the first chunk alone warns: %s', async (warning, read) => {
  const reads = new Array(5).fill(read);
  expect((await orient(reads)).log).toMatch(warning);
  expect((await orient(reads, { name: 'chunk-00011' })).log).toBe('');
});

test("an aligner's TS is overruled, and a stripped one gets its own remedy", async () => {
  // A transcript on the plus strand: its poly(T) reads align in reverse, and all get TS:A:+.
  const overwritten = await orient([
    { ...bare, ...LATE, alignedStrand: '+', statedStrand: '+' },
    { ...bare, ...EARLY, alignedStrand: '-', statedStrand: '+' },
  ]);
  expect(overwritten.reads.map((read) => read.tailType)).toEqual(['polyA', 'polyT']);
  expect(overwritten.log).toMatch(/^[^\n]*aligner has overwritten the TS tag[^\n]*--reference.*$/);

  const dorados = await orient([{ ...bare, ...EARLY, alignedStrand: '-', statedStrand: '-' }]);
  expect(dorados).toMatchObject({ reads: [{ orientationEvidence: 'TS' }], log: '' });

  const stripped = await orient([{ ...bare, ...LATE, alignedStrand: '+' }]);
  expect(stripped.log).toMatch(/aligner strips that tag.*unaligned BAM with --reference/);
});

test('the program refuses a direct RNA chunk', async () => {
  const chunk = await chunkOf([{}], { library: 'drs' });
  const { status, stderr } = await bundle('orient', ['--chunk', chunk, '--output', `${chunk}.out`]);
  expect(stderr).toContain('not cDNA reads');
  expect(status).toBe(2);
});
