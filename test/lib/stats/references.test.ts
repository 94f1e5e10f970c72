// The parts of the two models, against R's glm and lm, edgeR and limma.
import { expect } from 'vitest';
import { normal, poisson } from '../../../bench/analysis/draws.ts';
import { adjustPValues } from '../../../steps/lib/stats/adjust.ts';
import { GroupedValues } from '../../../steps/lib/stats/grouped.ts';
import { Libraries, residualsBySample } from '../../../steps/lib/stats/libraries.ts';
import { fitLengths, testLength } from '../../../steps/lib/stats/lengths/model.ts';
import { coefficientOf, fitStratum, pearsonOf } from '../../../steps/lib/stats/linear-model.ts';
import { ModelMatrix } from '../../../steps/lib/stats/model-matrix.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { fitDispersed } from '../../../steps/lib/stats/rates/dispersion.ts';
import { commonSlope, learnExposures, logLength } from '../../../steps/lib/stats/rates/exposure.ts';
import {
  fitCounts,
  fitHolding,
  profileBound,
} from '../../../steps/lib/stats/rates/negative-binomial.ts';
import { testRate } from '../../../steps/lib/stats/rates/test.ts';
import { dot, sum } from '../../../steps/lib/stats/vectors.ts';
import { expectClose, fileOf } from '../../support/analysis.ts';
import { expectedFile, program, publicData, testNeeding } from '../../support/needs.ts';
import { execute, readTsv, succeeds } from '../../support/run.ts';

type Row = Record<string, string>;
const KO = 1;
const table = (name: string) => readTsv(expectedFile(`statistics/${name}.tsv`));
const column = (rows: Row[], name: string) => rows.map((row) => Number(row[name]));

function byTranscript(name: string) {
  const groups = new Map<string, Row[]>();
  for (const row of table(name)) {
    groups.set(row.transcript, [...(groups.get(row.transcript) ?? []), row]);
  }
  return groups;
}

/** ~ batch + group, and a function from a transcript's rows to the layout of those with reads. */
function designOf(folder: string) {
  const samples = table(`${folder}/samples`);
  const batches = [...new Set(samples.map(({ batch }) => batch))].slice(1);
  const rows = samples.map(({ group, batch }) =>
    [true, group === 'KO', ...batches.map((each) => each === batch)].map(Number),
  );
  const matrix = new ModelMatrix(rows, 1);
  const withReads = (all: Row[]) => {
    const cells = all.filter(({ reads }) => reads !== '0');
    const has = (at: number) => cells.some(({ sample }) => sample === samples[at].sample);
    return { cells, layout: matrix.layoutWhere(has) };
  };
  return { matrix, withReads };
}

function correlation(a: number[], b: number[]) {
  const [x, y] = [a, b].map((values) => values.map((one) => one - sum(values) / values.length));
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}

function callsThatDiffer(ours: number[], theirs: number[]) {
  const [a, b] = [ours, theirs].map((pValues) => adjustPValues(pValues, 'bh'));
  expect(b.filter((padj) => padj < 0.05).length).toBeGreaterThan(3);
  return a.filter((padj, at) => padj < 0.05 !== b[at] < 0.05).length;
}

testNeeding([publicData], "the regression of counts is R's glm", () => {
  const { withReads } = designOf('glm');
  const transcripts = byTranscript('glm/counts');
  const expected = table('glm/glm.expected');
  expect(expected.length).toBeGreaterThan(100);
  for (const row of expected) {
    const { cells, layout } = withReads(transcripts.get(row.transcript)!);
    const counts = column(cells, 'hits');
    for (const [family, phi, size] of [
      ['poisson', 0, 'nucleotides'],
      ['nb', 1 / 40, 'exposure'],
    ] as const) {
      const data = { layout, counts, offsets: column(cells, size).map(Math.log) };
      const { coefficients, means, deviance } = fitCounts(data, phi);
      const ours = {
        coef: coefficients[KO],
        se: Math.sqrt(layout.weighted(means.map((mean) => mean / (1 + phi * mean))).variance(KO)),
        deviance_drop: fitHolding(data, phi, KO, 0).deviance - deviance,
        pearson: sum(means.map((mean, at) => (counts[at] - mean) ** 2 / (mean + phi * mean ** 2))),
      };
      for (const [name, value] of Object.entries(ours)) {
        const theirs = Number(row[`${family}_${name}`]);
        expect(Math.abs(value - theirs), `${row.transcript} ${family} ${name}`).toBeLessThan(
          1e-5 * Math.max(1, theirs),
        );
      }
    }
  }
});

testNeeding([publicData], "the test of rates agrees with edgeR's", () => {
  const { matrix, withReads } = designOf('glm');
  const transcripts = byTranscript('glm/counts');
  const expected = table('glm/edger.expected');
  const fits = fitDispersed(
    expected.map(({ transcript }) => {
      const { cells, layout } = withReads(transcripts.get(transcript)!);
      return {
        layout,
        counts: column(cells, 'hits'),
        offsets: column(cells, 'exposure').map(Math.log),
      };
    }),
  );
  const even = matrix.rows.map(() => 0);
  const exposure = { slope: 1, slopeVariance: 0, sizes: even, meanLogLengths: even, richness: 0 };
  const model = {
    matrix,
    transcripts: fits.map((fit) => ({ ...exposure, counts: fit.counts, layout: fit.layout, fit })),
    libraries: new Libraries(matrix, residualsBySample(matrix, [])),
  };
  const [ours, theirs] = [fits.map((_, at) => testRate(model, at, KO)!.p), column(expected, 'p')];
  expect(correlation(ours.map(Math.log), theirs.map(Math.log))).toBeGreaterThan(0.99);
  expect(callsThatDiffer(ours, theirs)).toBeLessThanOrEqual(2);
});

testNeeding([publicData], "the dependence on length is that of R's glm", () => {
  const transcripts = [...byTranscript('exposure/input').values()];
  const samples = [...new Set(transcripts.flat().map(({ sample }) => sample))].sort();
  const inSample = (rows: Row[], name: string) => rows.filter(({ sample }) => sample === name);
  const lengths = samples.map((name) => {
    const values = transcripts.map((rows) =>
      inSample(rows, name).flatMap((row) => Array(Number(row.reads)).fill(Number(row.length))),
    );
    const grouped = new GroupedValues(Uint32Array.from(values, ({ length }) => length));
    values.forEach((own, group) => own.forEach((length) => grouped.add(group, length)));
    return grouped.toHistograms();
  });
  const residues = transcripts.map((rows, group) => ({
    group,
    counts: samples.map((name) => sum(column(inSample(rows, name), 'hits'))),
    logLengthSum: dot(column(rows, 'hits'), column(rows, 'length').map(logLength)),
  }));
  const { slope, evidence } = commonSlope(lengths, residues);
  const [expected] = table('exposure/glm.expected');
  expectClose(slope, Number(expected.common_slope), 1e-6);
  expectClose(sum(evidence.map((one) => one.information)) ** -0.5, Number(expected.se), 1e-6);

  const exposures = learnExposures(lengths, residues);
  for (const row of table('exposure/prototype')) {
    const own = exposures[transcripts.findIndex(([first]) => first.transcript === row.transcript)];
    expectClose(own.slope, Number(row.slope), 1e-6);
    expectClose(own.sizes[samples.indexOf(row.sample)], Number(row.exposure), 1e-6);
    expect(own.meanLogLengths[samples.indexOf(row.sample)]).toBeCloseTo(Number(row.mean_x), 6);
    // Ours adds the error of the common slope.
    expect(own.slopeVariance).toBeGreaterThan(Number(row.slope_variance));
    expect(own.slopeVariance).toBeLessThan(
      Number(row.slope_variance) + 3 * Number(expected.se) ** 2,
    );
  }
});

testNeeding([publicData], "the test of lengths agrees with limma's", () => {
  const { matrix, withReads } = designOf('length');
  const transcripts = byTranscript('length/summaries');
  const expected = table('length/limma.expected');
  for (const row of expected) {
    const { cells, layout } = withReads(transcripts.get(row.transcript)!);
    const [weights, values] = [column(cells, 'weight'), column(cells, 'centred')];
    const equations = layout.weighted(weights);
    expect(equations.regress(values)[KO]).toBeCloseTo(Number(row.coef), 5);
    expectClose(Math.sqrt(equations.variance(KO)), Number(row.unscaled_se), 1e-5);
    const pearson = pearsonOf({ weights, residuals: equations.residuals(values) });
    expect(pearson / layout.residualDf).toBeCloseTo(Number(row.residual_variance), 4);
  }

  const summaries = expected.map(({ transcript }) =>
    transcripts.get(transcript)!.map((row) => ({
      reads: Number(row.reads),
      mean: Number(row.mean_log2),
      squares: Number(row.sum_squares),
    })),
  );
  const model = fitLengths(matrix, summaries, true);
  const tests = summaries.map((_, at) => testLength(model, at, KO)!);
  const statistics = tests.map(({ estimate, high }) => estimate / (high - estimate));
  expect(correlation(statistics, column(expected, 't'))).toBeGreaterThan(0.99);
  expect(
    callsThatDiffer(
      tests.map(({ p }) => p),
      column(expected, 'p'),
    ),
  ).toBeLessThanOrEqual(3);
});

testNeeding(
  [program('Rscript')],
  'three conditions and a covariate are fitted as R fits them',
  async () => {
    const random = seededRandom('against R');
    const rows = [0, 0, 0, 1, 1, 1, 2, 2, 2].map((group) => [
      1,
      +(group === 1),
      +(group === 2),
      normal(random),
    ]);
    const layout = new ModelMatrix(rows, 2).layoutWhere(() => true);
    const offsets = rows.map(() => 2 + normal(random));
    const counts = offsets.map((offset) =>
      poisson(Math.exp(offset + 0.5 * normal(random)), random),
    );
    const values = rows.map(() => normal(random));
    const data = { layout, counts, offsets };
    const fit = fitCounts(data, 0);
    const bounds = [-1, 1].map((side) =>
      profileBound(data, 0, {
        column: KO,
        side,
        start: fit.coefficients[KO] + side,
        limit: fit.deviance + 4,
      }),
    );
    const script = `X <- matrix(c(${rows.flat()}), ncol = 4, byrow = TRUE); y <- c(${counts}); o <- c(${offsets})
    fit <- function(X, o) glm.fit(X, y, offset = o, family = poisson(), control = list(epsilon = 1e-13))
    rise <- function(b) fit(X[, -2], o + b * X[, 2])$deviance - fit(X, o)$deviance
    line <- coef(summary(lm(c(${values}) ~ 0 + X)))
    cat(format(c(coef(fit(X, o))[2], sapply(c(${bounds}), rise), line[2, 1:2]), digits = 15))`;
    const { stdout } = await succeeds(execute('Rscript', [fileOf(script)]));
    const line = coefficientOf(
      fitStratum([{ layout, values, variances: rows.map(() => 1e-6) }])[0],
      KO,
    );
    expect(stdout.trim().split(/\s+/).map(Number)).toEqual(
      [fit.coefficients[KO], 4, 4, line.estimate, Math.sqrt(line.variance)].map((ours) =>
        expect.closeTo(ours, 4),
      ),
    );
    expect(line.df).toBe(5);
  },
);
