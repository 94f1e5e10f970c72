import fc from 'fast-check';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { discoveries, nullLengthPValues } from '../../../bench/analysis/discoveries.ts';
import { beta, binomial, normal } from '../../../bench/analysis/draws.ts';
import { adjustPValues } from '../../../steps/lib/stats/adjust.ts';
import type { ReplicatePair } from '../../../steps/lib/stats/dispersion.ts';
import { fisherTest, type TwoByTwo } from '../../../steps/lib/stats/fisher.ts';
import { permutationTest } from '../../../steps/lib/stats/permutation.ts';
import { quasiBinomialTests } from '../../../steps/lib/stats/quasi-binomial.ts';
import { seededRandom, type Random } from '../../../steps/lib/stats/random.ts';
import { TAIL_FITS } from '../../../steps/lib/exchange/results/analysis.ts';
import {
  GroupedValues,
  pooledValues,
  quantile,
  truncatedMode,
} from '../../../steps/lib/stats/grouped.ts';
import { program, PYTHON, pythonModule, testNeeding } from '../../support/needs.ts';
import { execute, succeeds } from '../../support/run.ts';
import { expectClose, fileOf } from '../../support/analysis.ts';

const scipy = [pythonModule('scipy')];

async function askScipy(name: string, cases: unknown[]): Promise<number[][]> {
  const request = fileOf(JSON.stringify({ function: name, cases }));
  const { stdout } = await succeeds(
    execute(PYTHON, [join(import.meta.dirname, 'oracle.py'), request]),
  );
  return JSON.parse(stdout).map((row: string[]) => row.map(Number));
}

describe("Fisher's test", () => {
  function drawn(count: number, most: number) {
    const random = seededRandom('tables', most);
    const draw = () => Math.floor(most ** random()) - 1;
    return Array.from({ length: count }, (): TwoByTwo => [draw(), draw(), draw(), draw()]);
  }
  const tables: TwoByTwo[] = [
    [0, 0, 0, 0],
    [0, 0, 3, 4],
    [5, 0, 7, 0],
    [5, 0, 0, 5],
    [0, 9, 4, 0],
    [10, 10, 10, 10],
    [4_000_000, 3, 5_000_000, 19],
    [3_000_000, 2000, 2_500_000, 1900],
    ...drawn(50, 30),
    ...drawn(30, 3000),
  ];

  testNeeding(scipy, 'p-values, odds ratios and intervals agree with SciPy', async () => {
    const expected = await askScipy('fisher', tables);
    tables.forEach((table, index) => {
      const { p, oddsRatio, low, high } = fisherTest(table);
      expectClose(p, expected[index][0], 1e-8, `p of ${table}`);
      [oddsRatio, low, high].forEach((value, at) =>
        expectClose(value, expected[index][at + 1], 1e-6, `ratio ${at} of ${table}`),
      );
    });
  });

  testNeeding([program('Rscript')], 'counts in the millions agree with R', async () => {
    const large: TwoByTwo[] = [
      [2_000_000, 1_000_000, 2_003_000, 1_006_000],
      [9_000_000, 400_000, 8_000_000, 372_000],
    ];
    const script = `for (t in list(${large.map((table) => `c(${table})`)}))
      cat(sprintf("%.17g\\n", fisher.test(matrix(t, 2), conf.int = FALSE)$p.value))`;
    const { stdout } = await succeeds(execute('Rscript', [fileOf(script)]));
    large.forEach((table, index) => {
      const { p, oddsRatio, low, high } = fisherTest(table);
      expectClose(p, Number(stdout.split('\n')[index]), 1e-9);
      // At this size the exact interval is Woolf's.
      const [a, b, c, d] = table;
      const margin = Math.exp(1.959964 * Math.sqrt(1 / a + 1 / b + 1 / c + 1 / d));
      expectClose(oddsRatio, (a * d) / (b * c), 1e-6);
      expectClose(low, oddsRatio / margin, 1e-5);
      expectClose(high, oddsRatio * margin, 1e-5);
    });
  });

  test('the tea-tasting table has its textbook p-value', () => {
    expectClose(fisherTest([3, 1, 1, 3]).p, 34 / 70, 1e-14);
  });

  test('swapping the rows keeps p and inverts the ratios', () => {
    const count = fc.oneof(fc.nat(10), fc.nat(100_000));
    fc.assert(
      fc.property(count, count, count, count, (a, b, c, d) => {
        const [one, other] = [fisherTest([a, b, c, d]), fisherTest([c, d, a, b])];
        expect(one.p).toBeLessThanOrEqual(1);
        expectClose(one.p + 1e-300, other.p + 1e-300, 1e-10);
        expectClose(one.oddsRatio, 1 / other.oddsRatio, 1e-9);
        expectClose(one.low, 1 / other.high, 1e-9);
      }),
    );
  });
});

describe('adjustments', () => {
  const drawn = (random: Random) => Array.from({ length: 200 }, () => random() ** 6);
  const pValues = [0, 1, 0.02, 0.02, ...drawn(seededRandom('p'))];

  testNeeding(scipy, 'BH and BY agree with SciPy', async () => {
    const [expected] = await askScipy('adjust', [pValues]);
    const ours = [...adjustPValues(pValues, 'bh'), ...adjustPValues(pValues, 'by')];
    ours.forEach((value, index) => expectClose(value, expected[index], 1e-12));
  });

  testNeeding([program('Rscript')], "all four agree with R's p.adjust", async () => {
    const script = `for (m in c("BH", "BY", "holm", "bonferroni"))
      cat(sprintf("%.17g\\n", p.adjust(c(${pValues.join(',\n')}), m)), sep = "")`;
    const expected = (await succeeds(execute('Rscript', [fileOf(script)]))).stdout.split('\n');
    const methods = ['bh', 'by', 'holm', 'bonferroni'] as const;
    const ours = methods.flatMap((method) => [...adjustPValues(pValues, method)]);
    ours.forEach((value, index) => expectClose(value, Number(expected[index]), 1e-12));
  });

  test('untested transcripts do not count', () => {
    expect([...adjustPValues([0.04, NaN, 0.01, 0.03], 'holm')]).toEqual([0.06, NaN, 0.03, 0.06]);
    expect([...adjustPValues([0.6, NaN, 0.01], 'bonferroni')]).toEqual([1, NaN, 0.02]);
  });
});

describe('the replicate-aware test', () => {
  const condition = (rate: number, random: Random) => {
    const reads = [300, 800, 2000].map((most) => 100 + Math.floor(most * random()));
    return { reads, hits: reads.map((count) => binomial(count, beta(rate, 0.01, random), random)) };
  };
  const drawPairs = (length: number, random: Random) =>
    Array.from({ length }, (): ReplicatePair => [condition(0.1, random), condition(0.15, random)]);

  test('recovers the correlation that was simulated', () => {
    // The estimate from one stratum has a standard error of 5%, so several are averaged.
    const estimates = Array.from(
      { length: 6 },
      (_, run) => quasiBinomialTests(drawPairs(300, seededRandom('correlation', run)))[0].rho,
    );
    expectClose(estimates.reduce((a, b) => a + b) / estimates.length, 0.01, 0.15);
  });

  testNeeding(scipy, 'agrees with weighted likelihoods that SciPy maximises', async () => {
    const pairs = drawPairs(300, seededRandom('replicates'));
    const tests = quasiBinomialTests(pairs).slice(0, 10);
    const expected = await askScipy(
      'quasi_binomial',
      tests.map((one, at) => ({ ...one, pair: pairs[at] })),
    );
    tests.forEach(({ p }, index) => {
      [p, 1, 1].forEach((value, at) => expectClose(value, expected[index][at], 1e-5));
    });
  });

  test.each(['beta, rho 0.01', 'beta, rho varies', 'logit-normal, SD 0.3'] as const)(
    'holds the false discovery rate where pooled Fisher does not: %s',
    (variation) => {
      const scenario = {
        variation,
        replicates: 3,
        transcripts: 1000,
        depth: 200,
        planted: 0.1,
        runs: 20,
      };
      const { replicates, fisher, coverage } = discoveries(scenario);
      // The nominal 5%, and two standard errors of so few runs.
      expect(replicates.fdr).toBeLessThan(0.065);
      expect(replicates.power).toBeGreaterThan(0.35);
      expect(coverage).toBeGreaterThan(0.935);
      expect(fisher.fdr).toBeGreaterThan(0.3);
    },
  );

  test('any counts give a p-value that agrees with the interval', () => {
    const sample = fc
      .integer({ min: 1, max: 1e6 })
      .chain((reads) =>
        fc.tuple(fc.constant(reads), fc.oneof(fc.nat(reads), fc.constantFrom(0, reads))),
      );
    const side = fc
      .array(sample, { minLength: 2, maxLength: 4 })
      .map((all) => ({ reads: all.map(([reads]) => reads), hits: all.map(([, hits]) => hits) }));
    fc.assert(
      fc.property(fc.array(fc.tuple(side, side), { maxLength: 6 }), (given) => {
        for (const { p, low, high } of quasiBinomialTests(given)) {
          expect(p >= 0 && p <= 1 && low <= high).toBe(true);
          expect(p < 0.05).toBe(low > 1 || high < 1);
        }
      }),
      { numRuns: 500 },
    );
  });
});

describe('the permutation test', () => {
  const draw = (random: Random, size: number, mean = 0) =>
    new Float64Array(size).map(() => mean + normal(random));

  testNeeding(scipy, "agrees with SciPy's exact test of small sets with ties", async () => {
    const random = seededRandom('ties');
    const cases = Array.from({ length: 40 }, () =>
      [draw(random, 6), draw(random, 8, 1.2)].map((values) => [...values].map(Math.round)),
    );
    const exact = await askScipy('permutation', cases);
    const errors = cases.map(([first, second], index) => {
      const settings = { permutations: 100_000, tailFit: 'none' as const };
      const once = () =>
        permutationTest(new Float64Array(first), new Float64Array(second), settings, random).p;
      return Math.log((once() + once() + once() + once()) / 4 / exact[index][0]);
    });
    // Stopping at 20 hits leaves an error of about 22%, which the mean of four runs halves.
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.8);
    expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length)).toBeLessThan(0.1);
  });

  test.each(['gpd', 'gamma'] as const)(
    '%s comes near a p-value beyond the permutations',
    (tailFit) => {
      // A difference of 4 standard errors in large sets, for which p is 6.3e-5.
      // The Pareto fit errs by 0.35 on the safe side. The median of 101 has a standard error of 0.06.
      const random = seededRandom('beyond', tailFit);
      const logs = Array.from({ length: 101 }, () => {
        const first = draw(random, 300);
        const spread = Math.sqrt(first.reduce((sum, value) => sum + value ** 2, 0) / 300);
        const second = first.map((value) => value + 4.05 * spread * Math.sqrt(2 / 300));
        const { p, method } = permutationTest(
          first,
          second,
          { permutations: 1000, tailFit },
          random,
        );
        expect(method).toBe(tailFit);
        return Math.log10(p / 6.3e-5);
      });
      expect(Math.abs(logs.sort((a, b) => a - b)[50])).toBeLessThan(0.6);
    },
  );

  test.each(TAIL_FITS)('%s never gives zero, nor less than the design allows', (tailFit) => {
    const settings = { permutations: 200, tailFit };
    const random = seededRandom('floor', tailFit);
    const pOf = (size: number) =>
      permutationTest(draw(random, size), draw(random, size, 100), settings, random).p;
    expect(pOf(3000)).toBeGreaterThan(0);
    expect(pOf(6)).toBeGreaterThan(1.99 / 924);
  });

  test('stops early when nothing differs', () => {
    const same = new Float64Array(50).fill(6.3);
    const result = permutationTest(
      same,
      same.slice(9),
      { permutations: 1000, tailFit: 'gpd' },
      seededRandom('same'),
    );
    expect(result).toMatchObject({ p: 1, permutations: 20, method: 'stopped_early' });
  });

  test('p-values are uniform without an effect', () => {
    const pValues = nullLengthPValues('gpd', [10, 30], 10_000);
    for (const level of [0.2, 0.05, 0.01]) {
      expectClose(pValues.filter((p) => p <= level).length / 10_000, level, 0.3);
    }
  });
});

describe('grouped values', () => {
  test('quantiles interpolate, and modes truncate and take the lower of a tie', () => {
    expect(quantile(Float64Array.of(10, 20, 30, 50), 0.5)).toBe(25);
    expect(quantile(Float64Array.of(10, 20, 30), 0.05)).toBe(11);
    expect(truncatedMode(Float64Array.of(0, 0, 0.5, 3.1, 3.9, 7, 7))).toBe(3);
  });

  test('histograms give back what was added', () => {
    fc.assert(
      fc.property(fc.array(fc.tuple(fc.nat(3), fc.constantFrom(11, 12.5, 79.77))), (entries) => {
        const grouped = new GroupedValues(new Uint32Array(4).fill(entries.length));
        for (const [group, value] of entries) grouped.add(group, value);
        const histograms = grouped.toHistograms();
        for (let group = 0; group < 4; group++) {
          const own = entries.filter((entry) => entry[0] === group).map((entry) => entry[1]);
          expect([...pooledValues([histograms, histograms], group)]).toEqual(
            [...own, ...own].sort(),
          );
        }
      }),
    );
  });
});
