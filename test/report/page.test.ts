import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bundle, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { PHONE } from '../support/chromium.ts';
import {
  figureOf,
  once,
  pageTest,
  reportOf,
  rowsOf,
  saved,
  simulatedRun,
  svgTexts,
  tableOf,
} from '../support/report-runs.ts';

const ID = 'ensembl_transcript_id_short';
const SAMPLES = ['WT_1', 'WT_2', 'WT_3', 'KO_1', 'KO_2', 'KO_3'];
const results = once(
  async () => (await simulatedRun(['--reads', 3600, '--transcripts', 12])).results,
);
const report = reportOf(results);
const analysis = async (name: string) => readTsv(join(await results(), 'analysis', name));
const findings = async () => readJsonFile(join(await results(), 'analysis', 'findings.json'));
const grouped = (value: number | string) => Number(value).toLocaleString('en-US');
const percent = (part: number | string, whole: number | string) =>
  `${((100 * Number(part)) / Number(whole)).toFixed(1)}%`;
const threeDigits = (text: string) =>
  /^(NA|Inf)$/.test(text) ? text : String(Number(Number(text).toPrecision(3)));

pageTest('opens with the findings, and leads from them to a transcript', report, async (page) => {
  const { comparisons, reclassification } = await findings();
  const { differing } = comparisons[0];
  expect(differing.length).toBeGreaterThan(0);
  expect(await page.locator('h1').textContent()).toMatch(
    new RegExp(`^${differing.length} transcripts? differs? .* WT and KO$`),
  );
  const text = await page.locator('#findings').textContent();
  const merged = await analysis('merged.tsv.gz');
  expect(text).toContain(`Of 3,600 reads, ${grouped(merged.length)} had a tail`);
  expect(text).toContain(
    `Of these, ${grouped(merged.filter((row) => row.class === 'decorated').length)} (`,
  );
  expect(text).toContain('Model: builtin');
  expect(text).toContain(`of ${grouped(reclassification.calls)}`);
  expect(text).not.toContain('No replicates');

  const { symbol } = differing.at(-1);
  await page.locator('#findings').getByRole('button', { name: symbol }).click();
  await expect.poll(() => page.locator('#transcripts .panel-title').textContent()).toBe(symbol);
});

pageTest("accounts for every read with the tables' own counts", report, async (page) => {
  const merged = await analysis('merged.tsv.gz');
  const classes = await Promise.all(
    SAMPLES.map(async (name) =>
      readTsv(join(await results(), 'samples', name, 'read_classes.tsv')),
    ),
  );
  const expected = SAMPLES.map((name, index) => {
    const own = merged.filter((row) => row.sample_name === name);
    const decorated = own.filter((row) => row.class === 'decorated').length;
    const counts = [
      classes[index].length,
      classes[index].length - own.length,
      own.length,
      own.length - decorated,
      decorated,
    ];
    return [name, name.slice(0, 2), ...counts.map(grouped), percent(decorated, own.length)];
  });
  expect((await rowsOf(tableOf(page, 'Samples'))).map((row) => row.slice(0, 8))).toEqual(expected);

  const reasons = await rowsOf(tableOf(page, 'Reasons'));
  classes.forEach((rows, index) => {
    for (const code of new Set(rows.map((row) => row.comments))) {
      const shown = reasons
        .filter((row) => row[2] === code)
        .reduce((sum, row) => sum + Number(row[3 + index]), 0);
      expect(shown).toBe(rows.filter((row) => row.comments === code).length);
    }
  });
});

pageTest('counts residues by read, by number and by tail', report, async (page) => {
  const merged = await analysis('merged.tsv.gz');
  await page.getByText('The numbers behind these plots').click();
  const expected = SAMPLES.map((name) => {
    const tails = merged
      .filter((row) => row.sample_name === name)
      .map((row) => [...'CGU'].map((base) => Number(row[`prediction_${base}`])));
    const sizes = tails.map(([c, g, u]) => Math.min(3, c + g + u));
    const counts = [
      ...[0, 1, 2].map((base) => tails.filter((tail) => tail[base] > 0).length),
      ...[0, 1, 2].map((base) => tails.reduce((sum, tail) => sum + tail[base], 0)),
      ...[1, 2, 3].map((size) => sizes.filter((each) => each === size).length),
    ];
    return [name, ...counts.map(grouped)];
  });
  await expect.poll(() => rowsOf(tableOf(page, 'Residues in each sample'))).toEqual(expected);

  const lengths = merged
    .filter((row) => row.group === 'KO')
    .map((row) => Number(row.polya_length))
    .sort((a, b) => a - b);
  const median = (lengths[(lengths.length - 1) >> 1] + lengths[lengths.length >> 1]) / 2;
  expect(await figureOf(page, 'Tail length by group').textContent()).toContain(
    `KO, median ${median} nt`,
  );
});

pageTest(
  'shows and saves both tests of every transcript as their tables have them',
  report,
  async (page) => {
    const summary = await analysis('summary_by_group.tsv');
    const shifts = await analysis('lengths.tsv');
    const tests = {
      'Pooled reads': await analysis('fisher.tsv'),
      'Across replicates': await analysis('rates.tsv'),
    };
    const table = tableOf(page, 'Transcripts');
    for (const [base, name, column] of [
      ['all', 'C, G or U', 'nonA'],
      ['G', 'G', 'G'],
    ]) {
      await page
        .locator('.segments')
        .getByRole('button', { name: base === 'all' ? 'Any' : base })
        .click();
      await table.getByText(`% with ${name}`, { exact: true }).waitFor();
      const rows = readTsv((await saved(table)).path);
      expect(rows).toHaveLength(12);
      for (const row of rows) {
        for (const [title, lines] of Object.entries(tests)) {
          const line = lines.find((each) => each.base === base && each[ID] === row.Id)!;
          const shown = [
            line.rate_ratio ? 'Rate ratio' : 'Odds ratio',
            '95% interval from',
            '95% interval to',
            'Adj. p',
          ].map((key) => row[`${title}: ${key}`]);
          expect(shown).toEqual(
            [line.rate_ratio ?? line.odds_ratio, line.ci_low, line.ci_high, line.padj].map(
              threeDigits,
            ),
          );
        }
        for (const line of summary.filter((each) => each[ID] === row.Id)) {
          const shown = ['Tails', `Tails with ${name}`, 'Median tail (nt)'].map(
            (key) => row[`${key}: ${line.group}`],
          );
          expect(shown).toEqual([line.counts_total, line[`counts_${column}`], line.polya_median]);
        }
        const shift = shifts.find((each) => each[ID] === row.Id)!;
        expect(row['Tail length: Adj. p']).toBe(threeDigits(shift.padj));
        expect(Number(row['Tail length: Ratio'])).toBeCloseTo(2 ** Number(shift.log2_ratio), 2);
      }
      const last = (await rowsOf(table))[9];
      const line = tests['Across replicates'].find(
        (each) => each.base === base && each[ID] === rows[9].Id,
      )!;
      expect(last.slice(5, 7)).toEqual(
        [line.rate_ratio, line.padj].map((text) => Number(text).toPrecision(3)),
      );
    }
  },
);

pageTest('searches, sorts, pages and chooses a transcript', report, async (page) => {
  const table = tableOf(page, 'Transcripts');
  const wildType = (await analysis('summary_by_group.tsv')).filter((row) => row.group === 'WT');
  const reads = wildType.map((row) => Number(row.counts_total)).sort((a, b) => a - b);
  const shownReads = async () =>
    (await rowsOf(table)).map((row) => Number(row[1].replace(',', '')));
  const sort = table.getByRole('button', { name: 'WT' }).first();
  await sort.click();
  expect(await shownReads()).toEqual(reads.slice(0, 10));
  await table.getByRole('button', { name: 'Next' }).click();
  expect(await shownReads()).toEqual(reads.slice(10));
  await sort.click();
  expect(await shownReads()).toEqual(reads.toReversed().slice(0, 10));

  await table.getByLabel('Only those that differ').check();
  const significant = (await analysis('rates.tsv')).filter(
    (row) => row.base === 'all' && row.significance !== 'NotSig',
  );
  expect(await rowsOf(table)).toHaveLength(significant.length);
  await table.getByLabel('Only those that differ').uncheck();

  await table.getByLabel('Search').fill('nothing like it');
  expect(await table.textContent()).toContain('Nothing to show');
  const id = wildType[7][ID];
  await table.getByLabel('Search').fill(id.toLowerCase());
  await table.locator('tbody tr').click();
  await expect.poll(() => page.locator('#transcripts .panel').textContent()).toContain(id);
  const bySample = (await analysis('summary_by_sample.tsv')).filter((row) => row[ID] === id);
  const tips = await figureOf(page, 'Rate in each sample').locator('title').allTextContents();
  expect(tips).toEqual(
    bySample.map((row) => `${row.sample_name}: ${row.counts_nonA} of ${row.counts_total}`),
  );
});

pageTest('chooses a transcript from the volcano plot', report, async (page) => {
  const rows = (await analysis('fisher.tsv')).filter((row) => row.base === 'all');
  const dots = figureOf(page, 'Pooled reads')
    .locator('.canvas [aria-label=dot]')
    .first()
    .locator('path');
  await tableOf(page, 'Transcripts').locator('tbody tr').last().click();
  // The most significant is drawn last, on top.
  await dots.last().hover({ force: true });
  await figureOf(page, 'Pooled reads').getByText('Odds ratio', { exact: false }).last().waitFor();
  await dots.last().click({ force: true });
  await expect
    .poll(() => page.locator('#transcripts .panel-title').textContent())
    .toBe(rows[0].symbol);
});

pageTest("shows an example read with calls.tsv's probabilities", report, async (page) => {
  const section = page.locator('#examples');
  await section.getByRole('button', { name: 'Next' }).first().click();
  const id = await section.locator('.facts code').textContent();
  const calls = readTsv(join(await results(), 'samples', 'WT_2', 'calls.tsv')).filter(
    (row) => row.readname === id,
  );
  expect(calls.length).toBeGreaterThan(0);
  expect((await rowsOf(tableOf(page, 'Windows'))).map((row) => row.slice(1, 7))).toEqual(
    calls.map((row) => [
      row.prediction,
      row.est_nonA_pos,
      ...[...'ACGU'].map((base) => Number(row[`p_${base}`]).toFixed(2)),
    ]),
  );
  expect(await section.locator('image').count()).toBe(2);
});

pageTest('saves every plot as SVG with its title and legend', report, async (page) => {
  const figures = await page.locator('figure').all();
  expect(figures).toHaveLength(31);
  for (const figure of figures) {
    // Chromium drops downloads beyond ten a second.
    await page.waitForTimeout(150);
    const texts = await svgTexts(page, (await saved(figure)).text);
    expect(texts[0]).toBe(await figure.locator('h3').textContent());
    expect(texts).toEqual(
      expect.arrayContaining(await figure.locator('.legend > span').allTextContents()),
    );
  }
});

pageTest(
  'gives the methods, references, versions and parameters of the run',
  report,
  async (page) => {
    const run = readJsonFile(join(await results(), 'pipeline_info', 'run.json'));
    await page.getByText('Versions and parameters').click();
    await expect.poll(() => rowsOf(tableOf(page, 'Parameters'))).toContainEqual(['alpha', '0.05']);
    expect(await rowsOf(tableOf(page, 'Versions'))).toContainEqual([
      'foxtail',
      run.versions.foxtail,
    ]);
    const text = await page.locator('#methods .prose').textContent();
    expect(text).toContain(run.models[0].sha256.slice(0, 12));
    expect(text).toContain('KO (n = 3) with WT (n = 3)');
    expect(await page.locator('.references li').count()).toBe(text!.match(/, \d{4}\)/g)!.length);
  },
);

pageTest(
  'fits a phone',
  report,
  async (page) => {
    const widths = await page
      .locator('.canvas > svg')
      .evaluateAll((plots) => plots.map((plot) => Number(plot.getAttribute('width'))));
    expect(widths).toHaveLength(31);
    expect(Math.max(...widths)).toBeLessThan(PHONE.width);
  },
  { viewport: PHONE },
);

test('the stage alone writes the same page, and refuses folders in the wrong order', async () => {
  const folder = await results();
  const outdir = scratch();
  const stage = (samples: string[]) =>
    bundle('report', [
      ...['--sheet', join(folder, 'pipeline_info', 'samples.json'), '--outdir', outdir],
      ...[
        '--analysis',
        join(folder, 'analysis'),
        '--run-info',
        join(folder, 'pipeline_info', 'run.json'),
      ],
      ...['--sample-dirs', ...samples.map((name) => join(folder, 'samples', name))],
    ]);
  await succeeds(stage(SAMPLES));
  expect(readFileSync(join(outdir, 'report.html')).equals(readFileSync(await report()))).toBe(true);
  expect(await stage(SAMPLES.toReversed())).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('in sheet order'),
  });
});
