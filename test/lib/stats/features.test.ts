import { expect, test } from 'vitest';
import { drawFeatures } from '../../../bench/analysis/methods/features.ts';
import { scoreRuns } from '../../../bench/analysis/methods/score.ts';
import { countKmers, KMERS } from '../../../steps/lib/inputs/features/ends.ts';
import { readFeatureTable } from '../../../steps/lib/inputs/features/table.ts';
import { drawSplits, multiSplit, select } from '../../../steps/lib/stats/features/multi-split.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { expectClose, fileOf } from '../../support/analysis.ts';
import { expectedFile, publicData, testNeeding } from '../../support/needs.ts';
import { readTsv } from '../../support/run.ts';

testNeeding([publicData], 'selections and p-values agree with the hdi package', () => {
  const [input, given, expected] = ['input', 'splits', 'expected'].map((name) =>
    readTsv(expectedFile(`statistics/multisplit/${name}.tsv`)),
  );
  const column = (name: string) => input.map((row) => Number(row[name]));
  const regression = {
    response: column('y'),
    features: expected.map(({ feature }) => column(feature)),
  };
  const splits = given.map((row) => [...row.selecting_half].map((letter) => letter === 's'));
  const selected = splits.map((split) =>
    select(regression, split)
      .map((at) => expected[at].feature)
      .join(),
  );
  expect(selected).toEqual(given.map((row) => row.selected));
  multiSplit(regression, splits).forEach(({ p }, at) =>
    expectClose(p, Number(expected[at].p), 1e-6),
  );

  multiSplit(regression, drawSplits(input.length, seededRandom(1))).forEach(({ p }, at) => {
    expect(p < 0.05).toBe(Number(expected[at].p) < 0.05);
    expect(Math.abs(Math.log10(p / Number(expected[at].p)))).toBeLessThan(2);
  });
});

test('true features are found, and false ones hardly ever', () => {
  const { features } = scoreRuns(10, (random) => drawFeatures(random, { effect: 0.7 }));
  expect(features.power).toBeGreaterThan(0.85);
  expect(features.anyFalse).toBeLessThan(0.15);
});

test('constant features, or a constant response, give nothing', () => {
  const rising = Array.from({ length: 40 }, (_, at) => at);
  const level = rising.map(() => 0.1);
  const splits = drawSplits(40, seededRandom(1));
  expect(multiSplit({ features: [level], response: rising }, splits)[0]).toMatchObject({
    p: 1,
    share: 0,
  });
  expect(multiSplit({ features: [rising], response: level }, splits)[0]).toMatchObject({
    p: 1,
    share: 0,
  });
});

test('4-mers overlap, ignore case, and stop at an N', () => {
  const found = [...countKmers('aaaaaNACGtU')].flatMap((count, at) =>
    count ? [[KMERS[at], count]] : [],
  );
  expect(found).toEqual([
    ['AAAA', 2],
    ['ACGU', 1],
    ['CGUU', 1],
  ]);
});

test.each<[string, RegExp]>([
  ['name,x\na,1\n', /no header row/],
  ['transcript,symbol\na,b\n', /no feature/],
  ['transcript,x\na,1\na,2\n', /line 3.*has a row already/],
  ['transcript,x\na,high\n', /line 2.*x is "high"/],
  ['transcript,AAAA\na,1\n', /built-in feature/],
])('the table %j is refused', async (text, reason) => {
  await expect(readFeatureTable(fileOf(text, 'features.csv'), KMERS)).rejects.toThrow(reason);
});
