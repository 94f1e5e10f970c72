import { expect, test } from 'vitest';
import { normal } from '../../../bench/analysis/draws.ts';
import { blockOf, drawJoint } from '../../../bench/analysis/methods/joint.ts';
import { scoreRuns } from '../../../bench/analysis/methods/score.ts';
import { adjustPValues } from '../../../steps/lib/stats/adjust.ts';
import { dependenceAdjustedBh, type Block } from '../../../steps/lib/stats/dbh.ts';
import { unweighted } from '../../../steps/lib/stats/least-squares.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { criticalValue, twoSidedP } from '../../../steps/lib/stats/symmetric.ts';
import { dot } from '../../../steps/lib/stats/vectors.ts';
import { expectClose } from '../../support/analysis.ts';
import { expectedFile, publicData, testNeeding } from '../../support/needs.ts';
import { readTsv } from '../../support/run.ts';

const reference = (name: string) => readTsv(expectedFile(`statistics/dbh/${name}.tsv`));
const judge = (blocks: Block[], settings = {}) =>
  dependenceAdjustedBh(blocks, { alpha: 0.05, random: seededRandom(1), ...settings });

function expectReference(blocks: Block[], rows: Record<string, string>[], df: number) {
  const harmonic = rows.reduce((total, _, at) => total + 1 / (at + 1), 0);
  for (const [name, gamma] of Object.entries({ dbh: 0.9, dby: 1 / harmonic })) {
    const { verdicts } = judge(blocks, { df, gamma });
    rows.forEach((row, at) => {
      const { q, g, isRejected } = verdicts[at];
      expect(Math.abs(q - Number(row.q_bh))).toBeLessThan(1e-6);
      if (row[`g_${name}`] !== 'NA') expectClose(g, Number(row[`g_${name}`]), 0.05, name);
      expect(isRejected).toBe(row[`rejected_${name}`] === '1');
    });
  }
}

testNeeding([publicData], 'blocks of normal statistics agree with the dbh package', () => {
  const z = reference('blocks').map((row) => Number(row.z));
  const blocks = Array.from({ length: z.length / 4 }, (_, at) =>
    blockOf(z.slice(4 * at, 4 * at + 4)),
  );
  expectReference(blocks, reference('blocks.expected'), Infinity);
});

testNeeding([publicData], "a lone reporter's t statistics agree with the dbh package", () => {
  const [samples, rows] = [reference('reporter'), reference('reporter.expected')];
  const design = samples.map(({ condition, batch }) => [
    1,
    ...rows.map((row) => Number(row.condition === condition)),
    ...['b1', 'b2'].map((other) => Number(other === batch)),
  ]);
  const [equations, y] = [unweighted(design), samples.map((sample) => Number(sample.y))];
  const [residuals, df] = [equations.residuals(y), samples.length - equations.rank];
  const tests = rows.map((row, at) => {
    const variance = (equations.variance(at + 1) * dot(residuals, residuals)) / df;
    const t = equations.regress(y)[at + 1] / Math.sqrt(variance);
    expect(Math.abs(t - Number(row.t))).toBeLessThan(1e-6);
    expect(Math.abs(twoSidedP(t, df) - Number(row.p))).toBeLessThan(1e-6);
    return { p: twoSidedP(t, df), sign: t };
  });
  const correlations = (test: number) => equations.correlations(test + 1).slice(1, rows.length + 1);
  expectReference([{ tests, correlations }], rows, df);
});

test.each([Infinity, 7])('g is the integral of its definition, on %d df', (df) => {
  const random = seededRandom('definition', df);
  const all = Array.from({ length: 12 }, (_, at) => normal(random) + (at % 2) * 3);
  const blocks = [0, 4, 8].map((start) => blockOf(all.slice(start, start + 4), df));
  const integrated = [...judge(blocks, { df, alpha: 0.1 }).verdicts.entries()].filter(
    ([, { g }]) => g > 0,
  );
  expect(integrated.length).toBeGreaterThan(1);
  for (const [own, { q, g }] of integrated.slice(0, 3)) {
    const [least, steps] = [0.005 / 12, 400];
    const edge = (step: number) => least * (q / least) ** (step / steps);
    let total = 0;
    for (let step = 0; step < steps; step++) {
      const size = criticalValue(edge(step + 0.5), df);
      for (const u of [size, -size]) {
        const stretch = Math.sqrt((1 + u ** 2 / df) / (1 + all[own] ** 2 / df));
        const moved = all.map((z, at) =>
          at >> 2 === own >> 2 ? u / 2 + (z - all[own] / 2) * stretch : z,
        );
        const qs = adjustPValues(
          moved.with(own, u).map((z) => twoSidedP(z, df)),
          'bh',
        );
        const count = qs.filter((one, at) => one <= 0.09 || at === own).length;
        if (qs[own] <= q * (1 + 1e-9)) total += (edge(step + 1) - edge(step)) / 2 / count;
      }
    }
    expectClose(g, 12 * total, 0.02);
  }
});

test('a list that is shorter than its calibration assumed is thinned, by the seed alone', () => {
  // Counting at three times the level takes in the second test, which is not rejected.
  const blocks = [0.001, 0.12].map((p) => blockOf([criticalValue(p, Infinity)]));
  const draw = (seed: number) => judge(blocks, { gamma: 3, random: seededRandom(seed) });
  const runs = Array.from({ length: 200 }, (_, seed) => draw(seed));
  const kept = runs.filter(({ verdicts }) => verdicts[0].isRejected).length;
  expect(runs.every(({ wasPruned }) => wasPruned)).toBe(true);
  expect(Math.abs(kept - 100)).toBeLessThan(30);
  expect(draw(3)).toEqual(runs[3]);
});

test('the FDR holds, with the power of BH and far more than that of BY', () => {
  const { dbh, bh, by } = scoreRuns(40, drawJoint);
  expect(dbh.fdr).toBeLessThan(0.075);
  expect(dbh.power).toBeGreaterThan(bh.power - 0.01);
  expect(dbh.power).toBeGreaterThan(by.power + 0.15);
});
