import { expect, test } from 'vitest';
import { drawPair } from '../../../bench/analysis/methods/pair.ts';
import { scoreRuns } from '../../../bench/analysis/methods/score.ts';
import { listFdrs, localFdrs } from '../../../steps/lib/stats/local-fdr/local-fdr.ts';
import { learnRelevance } from '../../../steps/lib/stats/local-fdr/relevance.ts';
import { sum } from '../../../steps/lib/stats/vectors.ts';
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
