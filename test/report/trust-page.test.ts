// The page as its readers use it: the checks, the further methods, the keyboard and paper.
import { expect, test } from 'vitest';
import { describeMethods } from '../../steps/report/text/methods.ts';
import { drawSamples, gathered, pageOf } from '../support/drawn-experiment.ts';
import { figureOf, once, pageTest, tableOf } from '../support/report-runs.ts';

const ID = 'ensembl_transcript_id_short';
const paired = once(() =>
  gathered(
    drawSamples('page', {
      ...{ groups: 'AAAABBBB', batches: 'wxyzwxyz', transcripts: 210, depth: () => 6 },
      effect: (at, sample) => ({
        rate: at === 0 && sample > 3 ? 8 : 1,
        length: at === 7 && sample === 1 ? 4 : 1,
      }),
    }),
    { dropOutliers: true, base: 'all' },
  ),
);
const report = once(async () => pageOf(await paired()));

pageTest('the checks come before the lists, and no key is a colour alone', report, async (page) => {
  const ids = await page.locator('section').evaluateAll((all) => all.map(({ id }) => id));
  expect(ids.slice(0, 2)).toEqual(['findings', 'trust']);
  const { answers } = (await paired()).trust;
  expect(await page.locator('.answers li').allTextContents()).toEqual(
    Object.values(answers).map(({ brief }) => expect.stringContaining(brief)),
  );
  expect(await figureOf(page, 'Samples by their residues').textContent()).toContain('batch z');

  const legends = await page
    .locator('.legend')
    .evaluateAll((all) =>
      all.map((legend) => [...legend.children].map((key) => key.firstElementChild!.innerHTML)),
    );
  expect(legends.filter(({ length }) => length > 1).length).toBeGreaterThan(20);
  for (const signs of legends) {
    const colourless = signs.map((sign) => sign.replace(/#?\b[\da-f]{6}\b/g, ''));
    expect(new Set(colourless).size, signs.join()).toBe(signs.length);
  }
});

pageTest(
  'the keyboard reaches a transcript, its dropped sample and its reads',
  report,
  async (page) => {
    const panel = page.locator('#transcripts .panel');
    await page.locator('#findings').getByRole('button', { name: 'T0', exact: true }).press('Enter');
    await expect.poll(() => panel.evaluate((node) => node === document.activeElement)).toBe(true);
    expect(await panel.textContent()).not.toContain('Dropped');

    const table = tableOf(page, 'Transcripts');
    const { dropped_sample: dropped } = (await paired())
      .table('lengths.tsv')
      .find((row) => row[ID] === 'T7')!;
    expect(dropped).toBe('A2');
    await table.getByLabel('Search').fill('T7');
    await table.locator('tbody tr', { has: page.getByText('T7', { exact: true }) }).press('Space');
    await expect.poll(() => panel.textContent()).toContain('Dropped from the test of lengthA2');
    expect(await page.evaluate(() => document.activeElement!.ariaCurrent)).toBe('true');
    expect(await panel.getByRole('link').getAttribute('href')).toBe(
      'http://127.0.0.1:8080/#reads=T7',
    );
  },
);

test('the methods name the tests that ran, and which comparison had which', async () => {
  const { findings, experiment } = await paired();
  const { story, run, samples } = experiment.overview;
  const text = story.methods.join(' ');
  expect(text).toMatch(
    /\. The number of residues .*design ~ group.* was dropped .* comparison only/,
  );
  expect(text).not.toMatch(/permut|local false|lasso|UMI|dependence-adjusted|For B,/);

  const comparisons = (['localFdr', 'fisher'] as const).map((table, at) => {
    return { ...findings.comparisons[0], condition2: 'BC'[at], table };
  });
  const mixed = describeMethods({
    findings: { ...findings, comparisons },
    run,
    samples,
  }).methods.join(' ');
  expect(mixed).toMatch(/For B, with one sample a condition.* For C, on the pooled reads/);
  expect(mixed).not.toContain('negative-binomial');
});
