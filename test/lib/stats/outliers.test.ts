import { expect, test } from 'vitest';
import { drawAberrant, drawOutliers } from '../../../bench/analysis/methods/outliers.ts';
import { scoreRuns } from '../../../bench/analysis/methods/score.ts';
import { testLength } from '../../../steps/lib/stats/lengths/model.ts';
import {
  combine,
  squaredResiduals,
  truncatedTails,
} from '../../../steps/lib/stats/lengths/outliers.ts';
import { ModelMatrix } from '../../../steps/lib/stats/model-matrix.ts';
import { whereNoneIsNegative } from '../../../steps/lib/stats/quadratic.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { expectedFile, publicData, testNeeding } from '../../support/needs.ts';
import { readTsv } from '../../support/run.ts';

testNeeding(
  [publicData],
  "under Cook's rule, truncation agrees with the outference package",
  () => {
    const input = readTsv(expectedFile('statistics/outliers/input.tsv'));
    for (const expected of readTsv(expectedFile('statistics/outliers/expected.tsv'))) {
      const rows = input.filter(({ transcript }) => transcript === expected.transcript);
      const [values, weights] = ['y', 'weight'].map((name) => rows.map((row) => Number(row[name])));
      const layout = new ModelMatrix(
        rows.map(({ ko }) => [1, Number(ko)]),
        1,
      ).layoutWhere(() => true);
      const n = rows.length;
      const squares = layout
        .weighted(weights)
        .residuals(values)
        .map((e, at) => weights[at] * e ** 2);
      const rules = layout
        .weighted(weights)
        .leverages()
        .map((h, own) =>
          rows.map((_, at) => (at === own ? ((n - 2) * h) / (2 * (1 - h) ** 2) : 0) - 4 / n),
        );
      const dropped = [...rows.keys()].filter(
        (own) => rules[own].reduce((total, factor, at) => total + factor * squares[at], 0) >= 0,
      );
      expect(dropped.map((at) => rows[at].sample)).toEqual(expected.dropped.match(/\d+/g) ?? []);

      const kept = layout.weighted(
        weights.map((weight, at) => (dropped.includes(at) ? 0 : weight)),
      );
      const error = 0.1 * Math.sqrt(kept.variance(1));
      const z = kept.regress(values)[1] / error;
      const moving = squaredResiduals(
        { layout, values, weights, variances: [] },
        dropped,
        1,
        error,
      );
      const intervals = whereNoneIsNegative(
        rules.map((rule, own) =>
          combine(
            moving,
            rule.map((factor) => (dropped.includes(own) ? factor : -factor)),
          ),
        ),
      );
      const p = 2 * Math.min(...truncatedTails(intervals, z, Infinity));
      expect(Math.abs(z - Number(expected.z))).toBeLessThan(1e-6);
      expect(Math.abs(p - Number(expected.p_known_sigma))).toBeLessThan(1e-6);
    }
  },
);

test('given a drop, p-values are uniform and intervals cover, where naive ones are not', () => {
  const settings = { transcripts: 30_000, share: 0, effect: 0 };
  const { changed, dropped } = drawAberrant(seededRandom('selection'), settings);
  const tests = changed.flatMap((_, at) =>
    dropped.fits[at]!.drop ? [testLength(dropped, at, 1)!] : [],
  );
  const share = (holds: (one: (typeof tests)[0]) => boolean) =>
    tests.filter(holds).length / tests.length;
  expect(Math.abs(tests.length / changed.length - 0.01)).toBeLessThan(0.005);
  expect(Math.abs(share(({ p }) => p < 0.2) - 0.2)).toBeLessThan(0.08);
  expect(share(({ dropped }) => dropped!.naive < 0.2)).toBeGreaterThan(
    share(({ p }) => p < 0.2) + 0.1,
  );
  expect(share(({ low, high, p }) => (low <= 0 && high >= 0) === p >= 0.05)).toBeGreaterThan(0.99);
});

test('dropping regains the power that outliers cost, and the FDR holds', () => {
  const { dropped, kept } = scoreRuns(6, drawOutliers);
  expect(dropped.fdr).toBeLessThan(0.1);
  expect(dropped.power).toBeGreaterThan(kept.power + 0.15);
});
