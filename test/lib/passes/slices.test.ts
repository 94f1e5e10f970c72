import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { ByteRange } from '../../../steps/lib/files/ranges.ts';
import { cutSlices, findSteps, SLICE_STEP, WHOLE } from '../../../steps/lib/passes/slices.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { many, writeTables, type TestRead } from '../../support/analysis.ts';

/** The header, and the rows as cells. */
function readPart(path: string, ranges: ByteRange[]) {
  const bytes = readFileSync(path);
  const parts = ranges.map(({ offset, length }) => bytes.subarray(offset, offset + length));
  const [header, ...rows] = Buffer.concat(parts).toString().split('\n').slice(0, -1);
  return { header, rows: rows.map((row) => row.split('\t')) };
}

test('slices hold every read once, each with its own residues', () => {
  const lengths = [1, SLICE_STEP - 1, SLICE_STEP, SLICE_STEP + 1, 2 * SLICE_STEP, 40_000];
  // The share of decorated reads in each step.
  const shares = fc.array(fc.constantFrom(0, 0.0002, 0.5, 1), { minLength: 5, maxLength: 5 });
  fc.assert(
    fc.property(fc.constantFrom(...lengths), shares, fc.nat(), (length, ofSteps, seed) => {
      const random = seededRandom('slices', seed);
      const reads = Array.from({ length }, (_, row): TestRead => ({
        // Text that looks like a class or another read's name, and a line longer than a block.
        contig: row === 7 ? 'é'.repeat(150_000) : ['decorated', `read${row + 1}`, '′'][row % 3],
        calls: random() < ofSteps[Math.floor(row / SLICE_STEP)]! ? 'G5:C9' : undefined,
      }));
      const tables = writeTables(reads);
      let next = 0;
      for (const slice of cutSlices([findSteps(tables)], 1 + (seed % 3))[0]!) {
        expect([slice.start, slice.start % SLICE_STEP]).toEqual([next, 0]);
        const own = [...reads.keys()].slice(slice.start, (next = slice.end));
        const classes = readPart(tables.classes, slice.classes!);
        const residues = readPart(tables.residues, slice.residues!);
        const namesOf = (rows: number[]) => rows.map((row) => `read${row}`).join();
        const twice = own.flatMap((row) => (reads[row]!.calls ? [row, row] : []));
        expect(classes.rows.map(([name]) => name).join() === namesOf(own)).toBe(true);
        expect(residues.rows.map(([name]) => name).join() === namesOf(twice)).toBe(true);
        expect(`${classes.header} ${residues.header}`).toMatch(
          /^readname.*comments readname.*qc_tag$/,
        );
      }
      expect(next).toBe(length);
    }),
    { numRuns: 25, seed: 1 },
  );
});

test('a table with a quoted cell, or with no read, stays whole', () => {
  const quoted = writeTables([...many(SLICE_STEP, {}), { contig: '"two\nlines"' }, {}]);
  const samples = [findSteps(quoted), findSteps(writeTables([]))];
  expect(cutSlices(samples, 4)).toEqual([[WHOLE], [WHOLE]]);
});

test('slices are bounded, and shrink towards the end of the last sample', () => {
  const offsets = Array.from({ length: 101 }, (_, step) => 10 + step);
  const steps = { rows: 100 * SLICE_STEP, classes: offsets, residues: offsets };
  const sizes = cutSlices([steps, steps], 4).map((slices) =>
    slices.map(({ start, end }) => (end - start) / SLICE_STEP),
  );
  expect(Math.max(...sizes.flat())).toBe(8);
  expect(sizes[0]![0]).toBe(8);
  expect(sizes[1]!.slice(-4)).toEqual([1, 1, 1, 1]);
});
