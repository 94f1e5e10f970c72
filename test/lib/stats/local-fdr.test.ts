import { expect, test } from 'vitest';
import { normal, poisson } from '../../../bench/analysis/draws.ts';
import { drawPair } from '../../../bench/analysis/methods/pair.ts';
import { scoreRuns } from '../../../bench/analysis/methods/score.ts';
import { listFdrs, localFdrs } from '../../../steps/lib/stats/local-fdr/local-fdr.ts';
import { learnRelevance } from '../../../steps/lib/stats/local-fdr/relevance.ts';
import { testPair } from '../../../steps/lib/stats/local-fdr/pair.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { median, sum } from '../../../steps/lib/stats/vectors.ts';
import { expectClose } from '../../support/analysis.ts';
import { expectedFile, publicData, testNeeding } from '../../support/needs.ts';
import { readTsv } from '../../support/run.ts';

testNeeding([publicData], 'local FDRs agree with the LPRelevance package', () => {
  const [input, ofBins, expected] = ['input', 'bins.expected', 'expected'].map((name) =>
    readTsv(expectedFile(`statistics/relevance/${name}.tsv`)),
  );
  const [z, labels] = ['z', 'depth_bin'].map((name) => input.map((row) => Number(row[name])));
  const results = localFdrs(z, labels);
  learnRelevance(z, labels).bins.forEach(({ centre, shape, members }, at) => {
    expect(centre).toBeCloseTo(Number(ofBins[at].centre), 6);
    shape.forEach((value, degree) =>
      expect(value).toBeCloseTo(Number(ofBins[at][`lp${degree + 1}`]), 6),
    );
    expectClose(results[members[0]].nullSd, Number(ofBins[at].null_sd_mean), 0.05);
  });
  const gaps = results.map(({ localFdr }, at) =>
    Math.abs(localFdr - Number(expected[at].lfdr_mean)),
  );
  expect(sum(gaps) / gaps.length).toBeLessThan(0.03);
  expect(gaps.filter((gap) => gap <= 0.1).length / gaps.length).toBeGreaterThanOrEqual(0.95);
  const listed = listFdrs(results.map(({ localFdr }) => localFdr));
  expect(expected.filter((row, at) => row.times_signal === '5' && listed[at] > 0.05)).toEqual([]);
});

test("a list's FDR is its mean local FDR, and ties go together", () => {
  expect(listFdrs([0.5, 0, 1, 0.5])).toEqual([1 / 3, 0, 0.5, 1 / 3]);
});

test("without replicates the FDR holds, where that of Fisher's test does not", () => {
  const scores = scoreRuns(2, (random) =>
    drawPair(random, { depth: 150, rate: 0.005, transcripts: 1500 }),
  );
  expect(scores['local FDR'].fdr).toBeLessThan(0.06);
  expect(scores['local FDR'].power).toBeGreaterThan(0.15);
  expect(scores.Fisher.fdr).toBeGreaterThan(0.12);
});

/** 1,500 transcripts of like depths and like rates, of which the first `changed` rise by `ratio`. */
function testLikeRates(changed: number, ratio: number) {
  const random = seededRandom('like rates');
  const residues = Array.from({ length: 1500 }, (_, group) => {
    const mean = 100 * Math.exp(0.1 * normal(random));
    const counts = [1, group < changed ? ratio : 1].map((times) =>
      poisson(times * mean * Math.exp(0.15 * normal(random)), random),
    );
    return { group, counts, logLengthSum: 0 };
  });
  const lengths = {
    starts: Uint32Array.from({ length: 1501 }, (_, at) => at),
    values: new Float64Array(1500).fill(80),
    counts: Uint32Array.from(residues, () => 395 + 10 * random()),
  };
  return testPair([lengths, lengths], residues);
}

test('transcripts that rise from like rates are found, and the rest are not', () => {
  const listed = listFdrs(testLikeRates(75, 4).map(({ localFdr }) => localFdr));
  const called = [...listed.keys()].filter((at) => listed[at] < 0.05);
  expect(called.filter((at) => at < 75).length).toBeGreaterThan(65);
  expect(called.filter((at) => at >= 75).length).toBeLessThan(12);
});

test('where a fifth rise, their ratio is not taken for a difference of the samples', () => {
  const ratios = testLikeRates(300, 2.5).map(({ ratio }) => ratio);
  expect(median(ratios.slice(0, 300))).toBeGreaterThan(1.9);
});
