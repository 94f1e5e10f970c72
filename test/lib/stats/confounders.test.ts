// Small versions of the benchmark's scenarios, and properties that hold for any counts.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { SCENARIOS } from '../../../bench/analysis/confounders/scenarios.ts';
import { score } from '../../../bench/analysis/confounders/score.ts';
import { GroupedValues } from '../../../steps/lib/stats/grouped.ts';
import {
  fitLengths,
  summariseLengths,
  testLength,
} from '../../../steps/lib/stats/lengths/model.ts';
import { ModelMatrix } from '../../../steps/lib/stats/model-matrix.ts';
import { logLength } from '../../../steps/lib/stats/rates/exposure.ts';
import { fitRates } from '../../../steps/lib/stats/rates/model.ts';
import { testRate } from '../../../steps/lib/stats/rates/test.ts';
import { sum } from '../../../steps/lib/stats/vectors.ts';

/** Fewer reads with more residues each give the same counts in less time. */
const SMALL = { transcripts: 300, depth: 25, rate: 0.005, lengthRatio: 1.6 };

describe('with a confounder, few findings are false and intervals cover', () => {
  test.each([
    '30% of tails longer, residues per nucleotide',
    '30% of tails longer, residues per tail',
    'False calls in one condition',
    'Three pairs',
    'A numeric covariate, 4 against 4',
    'KO five times shallower',
  ])('%s', (name) => {
    const falseCalls = SCENARIOS[name].falseCalls?.map((rate) => 4 * rate) ?? [];
    const { rates, lengths } = score({ ...SCENARIOS[name], ...SMALL, falseCalls }, 4);
    expect(rates.fdr).toBeLessThan(0.16);
    expect(rates.power).toBeGreaterThan(0.12);
    for (const { coverage } of [rates, lengths])
      expect(Math.abs(coverage - 0.95)).toBeLessThan(0.03);
    if (Number.isNaN(lengths.power)) return;
    expect(lengths.fdr).toBeLessThan(0.16);
    expect(lengths.power).toBeGreaterThan(0.5);
  });
});

test('where rates are alike, those that rise are not taken for a difference of the samples', () => {
  const { rates } = score(
    { ...SCENARIOS['Like rates, of which a fifth rise'], ...SMALL, rate: 0.012 },
    3,
  );
  expect(rates.fdr).toBeLessThan(0.16);
  expect(rates.power).toBeGreaterThan(0.7);
});

test('libraries that vary give few findings in a panel too small to normalise', () => {
  const trial = { ...SCENARIOS['40 transcripts, no change, libraries vary'], transcripts: 20 };
  const { rates, lengths } = score(
    { ...trial, depth: 25, rate: 0.01, libraryRate: 0.3, libraryLength: 0.15 },
    100,
  );
  expect(Math.max(rates.fdr, lengths.fdr)).toBeLessThan(0.13);
});

/** For each transcript and sample, its reads as [length, residues]. */
type Reads = [number, number][][][];

function testAll(reads: Reads, matrix: ModelMatrix) {
  const lengths = matrix.rows.map((_, sample) => {
    const grouped = new GroupedValues(Uint32Array.from(reads, (own) => own[sample].length));
    reads.forEach((own, group) => own[sample].forEach(([length]) => grouped.add(group, length)));
    return grouped.toHistograms();
  });
  const residues = reads.map((own, group) => ({
    group,
    counts: own.map((cell) => sum(cell.map(([, count]) => count))),
    logLengthSum: sum(own.flat().map(([length, count]) => count * logLength(length))),
  }));
  const summaries = reads.map((_, group) => lengths.map((one) => summariseLengths(one, group)));
  const [rates, means] = [
    fitRates(matrix, lengths, residues, true),
    fitLengths(matrix, summaries, true),
  ];
  return reads.flatMap((_, at) => [testRate(rates, at, 1), testLength(means, at, 1)]);
}

const matrixOf = (isKo: number[], paired: boolean) =>
  new ModelMatrix(
    isKo.map((ko, at) => [1, ko, ...(paired ? [+(at % 3 === 1), +(at % 3 === 2)] : [])]),
    1,
  );

test('for any reads, an interval agrees with its test, and turning the comparison turns the effect', () => {
  const read = fc.tuple(fc.constantFrom(11, 60, 60, 61.5, 400), fc.constantFrom(0, 0, 0, 0, 1, 9));
  const transcript = fc.array(fc.array(read, { maxLength: 6 }), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(
      fc.array(transcript, { minLength: 1, maxLength: 4 }),
      fc.boolean(),
      (reads, paired) => {
        const turned = testAll(reads, matrixOf([1, 1, 1, 0, 0, 0], paired));
        testAll(reads, matrixOf([0, 0, 0, 1, 1, 1], paired)).forEach((result, at) => {
          if (!result) return expect(turned[at]).toBeUndefined();
          const { estimate, low, high, p } = result;
          expect(p).toBeCloseTo(turned[at]!.p, 3);
          if (Math.abs(p - 0.05) > 1e-3) expect(low > 0 || high < 0).toBe(p < 0.05);
          if (Number.isNaN(estimate)) return expect([low, high]).toEqual([-Infinity, Infinity]);
          expect(low <= estimate && estimate <= high).toBe(true);
          expect(estimate).toBeCloseTo(-turned[at]!.estimate, 2);
        });
      },
    ),
    { numRuns: 300 },
  );
});

test('a reporter with no residue in one condition has a finite bound on an infinite ratio', () => {
  const cell = (decorated: number) =>
    Array.from({ length: 200 }, (_, at): [number, number] => [50 + (at % 20), +(at < decorated)]);
  const [rate] = testAll([[0, 0, 0, 40, 44, 38].map(cell)], matrixOf([0, 0, 0, 1, 1, 1], false));
  expect(rate).toMatchObject({ estimate: Infinity, high: Infinity, df: 2 });
  expect(rate!.p).toBeLessThan(0.01);
  expect(rate!.low).toBeGreaterThan(1);
});
