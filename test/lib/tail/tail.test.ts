import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openSignalFile } from '../../../steps/lib/formats/signal/open.ts';
import { detectPseudomoves } from '../../../steps/lib/tail/detector.ts';
import { commonestValues, quantiles } from '../../../steps/lib/tail/histogram.ts';
import { prepareTail } from '../../../steps/lib/tail/prepare.ts';
import { roundHalfEven } from '../../../steps/lib/tail/rounding.ts';
import { cutWindow, windowStarts } from '../../../steps/lib/tail/windows.ts';
import { dataFile, expectedFile, publicData, testNeeding } from '../../support/needs.ts';
import { readTsv } from '../../support/run.ts';
import { naiveCommonest, naivePseudomoves, naiveQuantile } from './naive.ts';

/** Noise on a level that now and then steps away, as in a tail with residues. */
const steppedTail = fc
  .array(
    fc.record({
      shift: fc.oneof(fc.constant(0), fc.integer({ min: -200, max: 200 })),
      noise: fc.array(fc.integer({ min: -15, max: 15 }), {
        minLength: 1,
        maxLength: 60,
        size: 'max',
      }),
    }),
    { minLength: 1, maxLength: 12, size: 'max' },
  )
  .map((steps) => steps.flatMap(({ shift, noise }) => noise.map((each) => 700 + shift + each)));
const anySignal = fc.int16Array({ minLength: 1, maxLength: 300, size: 'max' }).map((a) => [...a]);
const fewValues = fc.array(fc.constantFrom(-32768, 5, 6, 32767), { minLength: 1, maxLength: 200 });

test('the constant-time detector equals the naive one', () => {
  let moves = 0;
  const property = fc.property(fc.oneof(steppedTail, anySignal, fewValues), (tail) => {
    const expected = naivePseudomoves(tail);
    moves += expected.filter(Boolean).length;
    expect([...detectPseudomoves(Int16Array.from(tail))]).toEqual(expected);
  });
  fc.assert(property, { numRuns: 600 });
  expect(moves).toBeGreaterThan(1000);
});

test('counting gives the quantiles and the commonest values that sorting gives', () => {
  const property = fc.property(fc.oneof(steppedTail, anySignal, fewValues), (values) => {
    const typed = Int16Array.from(values);
    expect(commonestValues(typed, 20)).toEqual(naiveCommonest(values).slice(0, 20));
    for (const probability of [0, 0.005, 0.5, 0.995, 1]) {
      expect(quantiles(typed, [probability])[0]).toBeCloseTo(naiveQuantile(values, probability), 6);
    }
  });
  fc.assert(property);
});

test('a prepared tail is a fifth as long, and follows the clipped samples', () => {
  const property = fc.property(steppedTail, (raw) => {
    const [low, high] = [0.005, 0.995].map((p) => naiveQuantile(raw, p));
    const clipped = raw.map((value) => Math.trunc(Math.min(high, Math.max(low, value)) + 1e-9));
    const tail = prepareTail(Int16Array.from(raw));
    expect(tail).toHaveLength(Math.ceil(0.2 * raw.length));
    tail.forEach((value, point) => {
      const place = (point * (raw.length - 1)) / Math.max(1, tail.length - 1);
      const left = clipped[Math.floor(place)];
      const exact = left + (place % 1) * (clipped[Math.ceil(place)] - left);
      expect(Math.abs(value - exact)).toBeLessThan(0.5 + 1e-6);
    });
  });
  fc.assert(property);
});

test('halves round to even', () => {
  expect([0.5, 1.5, 2.5, -1.5, -2.5, 2.51].map(roundHalfEven)).toEqual([0, 2, 2, -2, -2, 3]);
});

test('a run of five or more equal moves gives a window around its middle', () => {
  const starts = (moves: string, ignoreEnd = false) =>
    windowStarts(
      Int8Array.from(moves, (sign) => '-.+'.indexOf(sign) - 1),
      { ignoreEnd },
    );
  expect(starts('..++++..---++..')).toEqual([]);
  expect(starts('..+++++------.')).toEqual([2 + 2 - 50, 7 + 3 - 50]);
  expect(starts('..+++++++', true)).toEqual([]);
  expect(starts('..++++++++', true)).toEqual([2 + 2 - 50]);
});

test("places outside the tail take the tail's commonest values, by the fixed ranks", () => {
  const tail = Int16Array.of(7, 7, 7, 8, 8, 9);
  const window = [...cutWindow(tail, -4)];
  // The ranks begin 2211 and go on 2430; with three values they wrap.
  expect(window.slice(0, 14)).toEqual([9, 9, 8, 8, ...tail, 9, 8, 7, 7]);
});

testNeeding([publicData], "tails, pseudomoves and windows equal ninetails' own", async () => {
  const lines = readFileSync(expectedFile('drs/stages.jsonl'), 'utf8').trim().split('\n');
  const summary = readTsv(dataFile('drs/aligned_summary.txt'));
  const file = await openSignalFile(dataFile(join('drs', 'filtered.pod5')));
  const ids = Array.from({ length: file.readCount }, (_, row) => file.readId(row));
  expect(lines).toHaveLength(30);
  for (const expected of lines.map((line) => JSON.parse(line))) {
    const row = summary.find(({ read_id }) => read_id === expected.read_id)!;
    const [start, end] = [Number(row.poly_tail_start), Number(row.poly_tail_end)];
    const tail = prepareTail(file.signal(ids.indexOf(expected.read_id), start, end));
    const moves = detectPseudomoves(tail);
    const windows = windowStarts(moves, { ignoreEnd: true }).map((start) => ({
      start,
      values: [...cutWindow(tail, start)],
    }));
    expect({ tail: [...tail], pseudomoves: [...moves] }).toEqual({
      tail: expected.tail,
      pseudomoves: expected.pseudomoves,
    });
    expect(expected.windows).toMatchObject(windows);
  }
  file.close();
});

test('probing finds every run that a look at each move finds', () => {
  const runs = fc.array(fc.tuple(fc.constantFrom(-1, 0, 1), fc.integer({ min: 1, max: 7 })));
  fc.assert(
    fc.property(runs, fc.boolean(), (pieces, ignoreEnd) => {
      const moves = Int8Array.from(pieces.flatMap(([move, length]) => Array(length).fill(move)));
      const text = Array.from(moves.slice(0, ignoreEnd ? -3 : undefined), (m) => m + 1).join('');
      const middles = [...text.matchAll(/0{5,}|2{5,}/g)].map((m) => m.index + (m[0].length >> 1));
      expect(windowStarts(moves, { ignoreEnd }).map((start) => start + 50)).toEqual(middles);
    }),
    { numRuns: 2000, seed: 1 },
  );
});
