import { describe, expect, test } from 'vitest';
import {
  designFor,
  intactRange,
  parseDesigns,
  type TailDesign,
} from '../../../steps/lib/design/design.ts';
import { findInterruption } from '../../../steps/lib/design/interruption.ts';
import { locateDesign } from '../../../steps/lib/design/locate.ts';
import { PoreCaller } from '../../../steps/lib/pore/caller.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { sum } from '../../../steps/lib/stats/vectors.ts';
import { molecule, type Strand } from '../../support/molecules.ts';

const designsOf = (text: string) => parseDesigns(text) as TailDesign[];

describe('writing a design', () => {
  test.each([
    ['A30-GCATATGACT-A70', [30, 70], ['GCAUAUGACU']],
    ['a30gcauaugacua70', [30, 70], ['GCAUAUGACU']],
    ['A(30) – N10 – A(70)', [30, 70], ['NNNNNNNNNN']],
    ['A30-G-A30-C3-A40', [30, 30, 40], ['G', 'CCC']],
    ['A30-AGCAA-A70', [30, 70], ['AGCAA']],
    ['A30-G-A4-C-A70', [30, 70], ['GAAAAC']],
    ['A60-A60', [120], []],
  ])('%s', (text, segments, linkers) => {
    expect(parseDesigns(text)).toEqual([{ name: text, segments, linkers }]);
  });

  test.each([
    ['A30L70', 'holds "L70"'],
    ['30-GCAT-70', 'holds "30"'],
    ['A100-GCAU', 'begin and end with at least A10'],
    ['GC-A100', 'begin and end'],
    ['A5-G-A70', 'begin and end'],
    ['A30-AAA-A70', 'linker of A alone'],
    ['A30-N61-A70', 'over 60 nt'],
    ['A30-G0-A70', 'count of 0'],
    ['A99999999999-G-A70', 'longer than 2000'],
    [`A20${'-G-A20'.repeat(12)}`, 'more than 12 segments'],
    ['x=A30;x=A40', 'two designs'],
    ['x=', 'is empty'],
  ])('%s is refused', (text, words) => {
    expect(parseDesigns(text)).toEqual({ fault: expect.stringContaining(words) });
  });

  test("a contig's own design comes before the general one", () => {
    const designs = designsOf('A100; a=b|c=A30-G-A70;');
    expect(designFor(designs, 'a=b|c')!.segments).toEqual([30, 70]);
    expect(designFor(designs, 'other')!.segments).toEqual([100]);
    expect(designFor(designsOf('x=A50'), 'other')).toBeUndefined();
  });

  test('a short segment is allowed more error, as a share, than a long one', () => {
    expect([intactRange(30), intactRange(70)]).toEqual([
      [19, 48],
      [48, 103],
    ]);
  });
});

const READS = 30;
const VACCINE = 'A30-GCATATGACT-A70';
const THREE = 'A40-GCAT-A25-CTGACTGACTGACTGACTGC-A50';

function readsOf(strand: Strand, tail: string, covered: number[]) {
  const random = seededRandom('design', strand, tail, ...covered);
  return Array.from({ length: READS }, () => {
    const { read, range, samplesPerBase } = molecule(random, '', tail, strand);
    const [start, end] = range(...covered);
    const signal = {
      start: 0,
      end: read.samples.length,
      read: (from: number, to: number) => read.samples.subarray(from, to),
      calibration: { offset: 0, scale: read.calibration_scale! },
      sampleRate: read.run!.sample_rate,
    };
    const pore = strand === 'rna' ? 'rna004' : (`r10.4.1-${strand}` as const);
    return {
      signal,
      given: { start, end, samplesPerBase, pore, isFivePrimeFirst: strand === 'polyA' } as const,
    };
  });
}

describe('finding a design in the signal', () => {
  // The strand, the design, the tail, the bases of `pa`, and each stretch's segments and length.
  // prettier-ignore
  test.each<[Strand, string, string, number[], string, number[]]>([
    ['rna', VACCINE, VACCINE, [40, 110], '1,2', [30, 70]],
    ['rna', VACCINE, VACCINE, [0, 30], '1,2', [30, 70]],
    ['rna', VACCINE, VACCINE, [], '1,2', [30, 70]],
    ['rna', VACCINE, 'A110', [], '1-2', [110]],
    ['rna', VACCINE, 'A70', [], '2', [70]],
    ['rna', VACCINE, 'A30-C-A79', [], '1-2', [110]],
    ['rna', VACCINE, 'A30-GCATATGACT-A20', [0, 30], '1,2', [30, 20]],
    ['rna', VACCINE, 'A30-GCATATGACT-A30-G-A39', [71, 110], '1,2', [30, 70]],
    ['rna', 'A30-N10-A70', VACCINE, [40, 110], '1,2', [30, 70]],
    ['rna', 'A30-G-A70', 'A30-G-A70', [31, 101], '1,2', [30, 70]],
    ['rna', 'A30-U-A70', 'A30-U-A70', [0, 30], '1,2', [30, 70]],
    ['rna', 'A30-G-A70', 'A30-C-A70', [], '1-2', [101]],
    ['rna', 'A30-G-A70', 'A85-G-A15', [], '1-2', [101]],
    ['rna', 'A30-G-A70', 'A30-G-A35-G-A34', [], '1,2', [30, 70]],
    ['rna', 'A30-GC-A70', 'A30-GC-A70', [], '1,2', [30, 70]],
    ['rna', 'A30-AAAAAGGG-A70', 'A30-AAAAAGGG-A70', [], '1,2', [30, 70]],
    ['rna', 'A30-GAAAAAAC-A70', 'A30-GAAAAAAC-A70', [], '1,2', [30, 70]],
    ['rna', 'A30-G-A30-G-A30', 'A30-G-A30-G-A30', [31, 61], '1,2,3', [30, 30, 30]],
    ['rna', 'A30-G-A30-G-A30', 'A61-G-A30', [], '1-2,3', [61, 30]],
    ['rna', 'A30-G-A30-G-A30', 'A30-G-A30', [], '1,2', [30, 30]],
    ['rna', THREE, THREE, [0, 40], '1,2,3', [40, 25, 50]],
    ['polyA', VACCINE, VACCINE, [40, 110], '1,2', [30, 70]],
    ['polyA', 'A30-C-A70', 'A30-C-A70', [], '1,2', [30, 70]],
    ['polyT', VACCINE, VACCINE, [0, 30], '1,2', [30, 70]],
    ['polyT', THREE, THREE, [89, 139], '1,2,3', [40, 25, 50]],
  ])('%s, designed as %s, is %s with pa on %j', (strand, text, tail, covered, reading, lengths) => {
    const [caller, [design]] = [new PoreCaller(), designsOf(text)];
    const right = readsOf(strand, tail, covered)
      .map(({ signal, given }) => locateDesign(signal, given, design, caller)!.stretches)
      .filter((stretches) => {
        const names = stretches.map(({ firstSegment, lastSegment }) => [...new Set([firstSegment + 1, lastSegment + 1])].join('-'));
        return names.join() === reading;
      });
    expect(right.length).toBeGreaterThanOrEqual(0.8 * READS);
    for (const [index, length] of lengths.entries()) {
      const mean = sum(right.map((stretches) => stretches[index].length)) / right.length;
      // A base's dwell varies by 58% of its mean. This is four standard errors and one base.
      expect(Math.abs(mean - length)).toBeLessThan(1 + 4 * 0.58 * Math.sqrt(length / right.length));
    }
  });

  test('only the linker is hidden, under the level of the plateau', () => {
    for (const { signal, given } of readsOf('rna', VACCINE, [40, 110])) {
      const tail = locateDesign(signal, given, designsOf(VACCINE)[0], new PoreCaller())!;
      const [{ start, end }] = tail.linkers;
      const mean = (samples: Int16Array) =>
        (signal.calibration.scale * sum([...samples])) / samples.length;
      const near = Math.round(4 * given.samplesPerBase);
      expect(
        Math.abs(mean(tail.masked.read(start, end)) - mean(signal.read(given.start, start - near))),
      ).toBeLessThan(2);
      expect(
        Buffer.compare(
          Buffer.from(tail.masked.read(0, start - near).buffer),
          Buffer.from(signal.read(0, start - near).slice().buffer),
        ),
      ).toBe(0);
    }
  });

  test.each<[Strand, string, number[], boolean]>([
    ['rna', VACCINE, [40, 110], true],
    ['rna', VACCINE, [0, 30], true],
    ['polyT', VACCINE, [], true],
    ['rna', 'A110', [], false],
    ['rna', 'A30-G-A70', [], false],
    ['polyA', 'A30-C-A70', [], false],
  ])(
    'without a design, %s %s with pa on %j is interrupted: %s',
    (strand, tail, covered, expected) => {
      const caller = new PoreCaller();
      const found = readsOf(strand, tail, covered).filter(({ signal, given }) =>
        findInterruption(signal, given, caller.model(given.pore)),
      );
      expect(Math.abs(found.length / READS - Number(expected))).toBeLessThan(0.25);
    },
  );
});
