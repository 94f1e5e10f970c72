import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../steps/lib/errors.ts';
import { writeTable } from '../../steps/lib/formats/tables/write.ts';
import { packNumbers, unpackNumbers } from '../../steps/report/page/data.ts';
import { LengthTally } from '../../steps/report/gather/lengths.ts';
import { angularFields } from '../../steps/report/page/plots/fields.ts';
import { wilsonInterval } from '../../steps/lib/stats/shares.ts';
import { tracePoints } from '../../steps/report/page/plots/trace.ts';
import { BlockedTable } from '../../steps/tools/view/blocked-table.ts';
import { scanTable } from '../../steps/lib/formats/tables/scan.ts';
import { pValue, share } from '../../steps/report/page/words.ts';
import { NameIndex } from '../../steps/tools/view/names.ts';
import { scratch } from '../support/run.ts';

const folder = scratch();

async function scanned(path: string) {
  const rows: string[][] = [];
  await scanTable(path, () => (row) => void rows.push(row.texts()));
  return rows;
}

const cell = fc.string({ unit: fc.constantFrom(...'ab"\t\n\r\'=-é漢 '), maxLength: 6 });

test('the scanner gives back whatever the table writer wrote, and finds a row again', async () => {
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(cell, cell), { minLength: 1 }), async (rows) => {
      const path = join(folder, 'table.tsv');
      writeTable(path, ['readname', 'other'], rows);
      expect(await scanned(path)).toEqual(rows);
      const table = new BlockedTable(path);
      let block = 0;
      await table.scan(() => () => block++);
      rows.forEach((row, index) => expect([...table.rowsOf(index)[0].values()]).toEqual(row));
    }),
  );
});

test('the scanner joins rows across blocks of a gzipped table', async () => {
  const rows = Array.from({ length: 40_000 }, (_, index) => [
    `é${index}`,
    index % 97 ? 'plain text' : 'a\n"b"',
  ]);
  writeTable(join(folder, 'long.tsv.gz'), ['a', 'b'], rows);
  expect(JSON.stringify(await scanned(join(folder, 'long.tsv.gz')))).toBe(JSON.stringify(rows));
});

test('a damaged table gives rows of the right width or a clear error', async () => {
  const path = join(folder, 'damaged.tsv');
  await fc.assert(
    fc.asyncProperty(
      fc.string({ unit: fc.constantFrom(...'a"\t\n\r\0'), maxLength: 30 }),
      async (rest) => {
        writeFileSync(path, `a\tb\n${rest}`);
        const outcome = await scanned(path).catch((error) => error);
        if (Array.isArray(outcome)) expect(outcome.filter((row) => row.length !== 2)).toEqual([]);
        else expect(outcome).toBeInstanceOf(InputError);
      },
    ),
    { numRuns: 400 },
  );
  writeFileSync(path, 'a\tb\n1\t2');
  await expect(scanned(path)).rejects.toThrow('the last row has no end');
  writeFileSync(path, 'a\nten\n');
  await expect(scanTable(path, () => (row) => void row.number(0))).rejects.toThrow(
    'where a number should',
  );
});

test('length quantiles are those of the sorted lengths', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(30_000), { minLength: 1 }), fc.nat(100), (hundredths, centile) => {
      const tally = new LengthTally();
      for (const each of hundredths) tally.add(each / 100);
      const sorted = hundredths.map((each) => each / 100).sort((a, b) => a - b);
      const rank = (centile / 100) * (sorted.length - 1);
      const expected =
        (1 - (rank % 1)) * sorted[Math.floor(rank)] + (rank % 1) * sorted[Math.ceil(rank)];
      expect(tally.quantiles([centile / 100])[0]).toBeCloseTo(expected, 9);
    }),
  );
});

test("Wilson's interval ends where the score test rejects", () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 1e6 }),
      fc.integer({ min: 1, max: 1e6 }),
      (hits, misses) => {
        const reads = hits + misses;
        const scores = wilsonInterval(hits, reads).map(
          (end) => (hits / reads - end) / Math.sqrt((end * (1 - end)) / reads),
        );
        expect(scores).toEqual([expect.closeTo(1.96, 3), expect.closeTo(-1.96, 3)]);
      },
    ),
  );
});

test('the angular fields are the cosine and the sine of summed angles', () => {
  const angles = [-1, 0, 1, 0.5].map(Math.acos);
  const fields = [Math.cos, Math.sin].map((wave) =>
    angles.flatMap((a) => angles.map((b) => expect.closeTo(wave(a + b), 9))),
  );
  expect(angularFields([700, 720, 740, 730], 'detector')).toEqual(fields);
  expect(angularFields([5, 5], 'detector').flat().every(Number.isFinite)).toBe(true);
});

test('a thinned trace keeps its order and its extremes', () => {
  fc.assert(
    fc.property(
      fc.int16Array({ minLength: 1, maxLength: 500, size: 'max' }),
      fc.integer({ min: 1, max: 50 }),
      (raw, pixels) => {
        const points = tracePoints(raw, [0, raw.length], pixels);
        expect(points.length).toBeLessThanOrEqual(4 * pixels);
        expect(
          points.every(
            ([index, value], at) => raw[index] === value && index > (points[at - 1]?.[0] ?? -1),
          ),
        ).toBe(true);
        expect(points.map(([, value]) => value)).toEqual(
          expect.arrayContaining([Math.min(...raw), Math.max(...raw)]),
        );
      },
    ),
  );
});

test('the name index finds each name, and no other', () => {
  fc.assert(
    fc.property(
      fc.uniqueArray(fc.uuid(), { minLength: 1, maxLength: 200, size: 'max' }),
      ([absent, ...names]) => {
        const index = new NameIndex(names.length);
        names.forEach((name, row) => index.add(name, row));
        expect([absent, ...names].map((name) => index.rowOf(name))).toEqual([-1, ...names.keys()]);
      },
    ),
  );
});

test('numbers keep their meaning on the way to the page', () => {
  const values = [NaN, 0, Infinity, 1.5e-300, -2, NaN];
  expect(unpackNumbers(packNumbers(values))).toEqual(values);
  expect([0.05, 1, 1.23e-12, 0, NaN].map(pValue)).toEqual([
    '0.0500',
    '1.00',
    '1.23×10⁻¹²',
    '<10⁻³⁰⁰',
    '–',
  ]);
  expect([share(0, 0), share(0, 9), share(1, 1e6), share(1, 8)]).toEqual([
    '–',
    '0.0%',
    '<0.1%',
    '12.5%',
  ]);
});
