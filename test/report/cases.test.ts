// Experiments that are not the usual six samples.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gatherExperiment } from '../../steps/report/gather/experiment.ts';
import { pageHtml } from '../../steps/report/html.ts';
import { packExperiment } from '../../steps/report/pack.ts';
import { writeFileAtomic } from '../../steps/lib/files/atomic.ts';
import { dataFile, publicData, PYTHON, pythonModule, testNeeding } from '../support/needs.ts';
import { execute, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { PHONE } from '../support/chromium.ts';
import {
  figureOf,
  once,
  pageTest,
  reportOf,
  rowsOf,
  run,
  saved,
  simulatedRun,
  svgTexts,
  tableOf,
  tableRun,
  type TableRead,
} from '../support/report-runs.ts';

/** `count` reads, of which the first `decorated` hold a G in the middle of the tail. */
const reads = (contig: string, count: number, decorated = 0): TableRead[] =>
  Array.from({ length: count }, (_, index) => ({
    contig,
    length: 60 + (index % 40),
    residues: index < decorated ? [['G', 30 + (index % 20)]] : [],
  }));
const failed = (count: number, failure: string): TableRead[] =>
  Array.from({ length: count }, () => ({ contig: 'a', length: 50, failure }));

const IMAGE = '<img src=x onerror=alert(1)>';
const SCRIPT = '</script><script>alert("é")</script>';
const FORMULA = '=1+1 & <b>bold</b>';
const NAMES = [IMAGE, '__proto__', SCRIPT, FORMULA];
const markup = once(() =>
  tableRun(
    NAMES.map((name, index) => ({
      name,
      group: index < 2 ? '<i>one</i>' : 'constructor',
      reads: [
        ...reads(SCRIPT, 200, index < 2 ? 4 : 120),
        ...reads('__proto__', 50, 5),
        ...reads(FORMULA, 50, 6),
        ...reads(IMAGE, 40, 4),
      ],
    })),
    ['--skip-reclassify'],
  ),
);

pageTest(
  'names full of markup stay text in the page and in what it saves',
  reportOf(markup),
  async (page) => {
    expect(await page.locator('h1').textContent()).toContain('between <i>one</i> and constructor');
    expect((await rowsOf(tableOf(page, 'Samples'))).map(([name]) => name)).toEqual(NAMES);
    const table = tableOf(page, 'Transcripts');
    expect((await rowsOf(table)).map(([name]) => name).sort()).toEqual(NAMES.toSorted());
    expect(await page.locator('#transcripts .panel-title').textContent()).toBe(SCRIPT);
    expect(await page.locator('main :is(img, script, b, i)').count()).toBe(0);

    const { text } = await saved(table);
    expect(text).toContain(`\n'${FORMULA}\t`);
    expect(text).toContain(`\n"${SCRIPT.replaceAll('"', '""')}"\t`);
    const texts = await svgTexts(page, (await saved(figureOf(page, 'Rate in each sample'))).text);
    expect(texts).toEqual(expect.arrayContaining([SCRIPT, '<i>one</i>', '__proto__']));
  },
  { viewport: PHONE },
);

testNeeding(
  [pythonModule('multiqc')],
  'MultiQC reads our files, and finds our numbers',
  async () => {
    const [folder, outdir] = [join(await markup(), 'multiqc'), scratch()];
    const flags = [
      '--strict',
      '--no-version-check',
      '--no-ai',
      '--no-megaqc-upload',
      '--module',
      'custom_content',
    ];
    await succeeds(
      execute(PYTHON, ['-m', 'multiqc', folder, '--outdir', outdir, ...flags], { cwd: outdir }),
    );
    const data = (name: string) => readTsv(join(outdir, 'multiqc_data', `multiqc_${name}.txt`));
    const decorated = data('general_stats').map((row) =>
      Number(Object.entries(row).find(([key]) => key.endsWith('decorated'))![1]),
    );
    expect(decorated.sort((a, b) => a - b).map((rate) => Math.round(3.4 * rate))).toEqual([
      19, 19, 135, 135,
    ]);
    const { report_plot_data: plots } = readJsonFile(
      join(outdir, 'multiqc_data', 'multiqc_data.json'),
    );
    expect(plots.foxtail_tail_length_plot.datasets[0].lines).toHaveLength(4);
    const counts = (plot: string, name: string) =>
      plots[plot].datasets[0].cats
        .find((cat: { name: string }) => cat.name === name)
        .data.toSorted();
    expect(counts('foxtail_reads_plot', 'Blank')).toEqual([205, 205, 321, 321]);
    expect(counts('foxtail_residues_plot', 'G')).toEqual([135, 135, 19, 19]);
    expect(readFileSync(join(outdir, 'multiqc_report.html'), 'utf8')).not.toContain(IMAGE);
  },
);

pageTest(
  'a single sample with no calls',
  reportOf(() => tableRun([{ name: 'only', reads: reads('a', 30) }])),
  async (page) => {
    expect(await page.locator('h1').textContent()).toBe(
      'No C, G or U was found in 30 poly(A) tails',
    );
    expect(await page.locator('#findings').textContent()).toContain('Nothing was compared');
    expect(await page.locator('#residues').textContent()).toContain('No residue was found');
    expect(await rowsOf(tableOf(page, 'Transcripts'))).toEqual([['a', '30', '0.0%', '74.5']]);
  },
);

pageTest(
  'no analysed read at all',
  reportOf(() => tableRun([{ name: 'only', reads: failed(5, 'IRL') }])),
  async (page) => {
    expect(await page.locator('h1').textContent()).toBe('No tail could be analysed');
    expect(await rowsOf(tableOf(page, 'Reasons'))).toEqual([
      ['Unclassified', 'Tail too short or not found', 'IRL', '5'],
    ]);
  },
);

const troubled = once(() => {
  const piled = reads('piled', 60).map((read, index): TableRead => ({
    ...read,
    residues: [['C', index < 50 ? 3 : 4]],
  }));
  return tableRun(
    [
      {
        name: 'a',
        group: 'A',
        reads: [...reads('x', 100, 5), ...reads('spike', 50, 4), ...piled, ...failed(90, 'NSG')],
      },
      { name: 'b', group: 'B', reads: [...reads('x', 100, 9), ...reads('only in b', 5, 1)] },
      { name: 'c', group: 'C', reads: reads('x', 300) },
    ],
    ['--condition1', 'A', '--control', 'spike', '--reclassify', 'ninetails'],
  );
});

pageTest('warns of what changes how to read the findings', reportOf(troubled), async (page) => {
  const warnings = (await page.locator('.notice.warning').allTextContents()).join('\n');
  expect(warnings).toMatch(/Many reads have no signal\..* a \(30\.0%\)/);
  expect(warnings).toMatch(/No replicates\..*B against A and C against A/);
  expect(warnings).not.toContain('lacks replicates');
  expect(warnings).toMatch(/Reclassification removed 75\.9% of the calls \(60 of 79\)/);
  expect(warnings).toMatch(/The background is 8\.0%\..*spike.*\(4 of 50\)/);
});

pageTest(
  'three groups, one with no calls, give two comparisons',
  reportOf(troubled),
  async (page) => {
    const table = tableOf(page, 'Transcripts');
    const x = async () => (await rowsOf(table)).find(([name]) => name === 'x')!.slice(1, 6);
    expect((await x()).slice(0, 4)).toEqual(['100', '100', '5.0%', '9.0%']);
    await page.getByLabel('Comparison').selectOption('C against A');
    await expect.poll(x).toEqual(['100', '300', '5.0%', '0.0%', '0']);
    await table.getByText('only in b').click();
    await expect
      .poll(() => page.locator('#transcripts .panel').textContent())
      .toContain('Not tested');
  },
);

const crowded = once(async () => {
  const many = Array.from({ length: 1200 }, (_, index) =>
    reads(`t${index}`, 1 + (index % 3), index % 2),
  ).flat();
  const results = await tableRun(
    ['A', 'B'].map((group) => ({
      name: group,
      group,
      reads: [...many, ...reads('hit', 100, group === 'A' ? 0 : 70)],
    })),
    ['--skip-reclassify'],
  );
  return gatherExperiment({
    sheet: join(results, 'pipeline_info', 'samples.json'),
    runInfo: join(results, 'pipeline_info', 'run.json'),
    analysis: join(results, 'analysis'),
    sampleDirs: ['A', 'B'].map((name) => join(results, 'samples', name)),
  });
});
const sizeOf = (blocks: Map<string, string>) => [...blocks.values()].join('').length;

pageTest(
  'a page that would be too big drops the thinnest transcripts, and says so',
  async () => {
    const limit = 0.8 * sizeOf(packExperiment(await crowded()));
    const blocks = packExperiment(await crowded(), limit);
    expect(sizeOf(blocks)).toBeLessThanOrEqual(limit);
    const path = join(scratch(), 'report.html');
    writeFileAtomic(path, pageHtml(blocks));
    return path;
  },
  async (page) => {
    const table = tableOf(page, 'Transcripts');
    const rows = readTsv((await saved(table)).path);
    expect(await table.textContent()).toContain(`holds ${rows.length} of the 1,201 transcripts`);
    expect(rows[0].Id).toBe('hit');
    expect(rows.filter((row) => row['Tails: A'] === '3')).toHaveLength(400);
    await table.getByLabel('Search').fill(rows.at(-1)!.Id);
    await table.locator('tbody tr').first().click();
    const [[name, tails]] = await rowsOf(table);
    await expect.poll(() => page.locator('#transcripts .panel-title').textContent()).toBe(name);
    expect(
      await figureOf(page, 'Rate in each sample').locator('title').first().textContent(),
    ).toMatch(new RegExp(` of ${tails}$`));
  },
);

test("a transcript's lengths and positions fall in the right bins", async () => {
  const { tally, overview, transcripts } = await crowded();
  const shape = [...tally.shape(transcripts.ids.indexOf('hit'), 1)];
  const expected = shape.map(() => 0);
  for (const { length, residues } of reads('hit', 100, 70)) {
    expected[Math.floor(length / overview.transcriptBinWidth)]++;
    // After 32 bins of length come 10 of position for each of C, G and U.
    for (const [, position] of residues!) expected[42 + Math.floor((position / length) * 10)]++;
  }
  expect(shape).toEqual(expected);
});

const cdna = once(
  async () =>
    (await simulatedRun(['--reads', 240, '--library', 'cdna'], ['--model', 'builtin'])).results,
);

pageTest(
  'cDNA calls are marked exploratory, and orientation is shown',
  reportOf(cdna),
  async (page) => {
    expect(
      (await page.locator('.notice.warning').allTextContents()).filter((text) =>
        text.includes('exploratory'),
      ),
    ).toHaveLength(1);
    expect(await page.locator('#methods').textContent()).toContain('cDNA calls are exploratory');
    const classes = readTsv(join(await cdna(), 'samples', 'WT_1', 'read_classes.tsv'));
    const polyT = classes.filter((row) => row.tail_type === 'polyT').length;
    expect(
      (await figureOf(page, 'cDNA orientation').locator('title').allTextContents()).join(),
    ).toContain(`WT_1\nPoly(T) strand: ${polyT} (`);
  },
);

const real = () =>
  run([
    '--reads',
    dataFile('drs/aligned_dorado_1.0.0.bam'),
    '--pod5',
    dataFile('drs/filtered.pod5'),
  ]);

pageTest(
  'real direct RNA reads',
  reportOf(real),
  async (page) => {
    expect(await page.locator('#findings').textContent()).toContain('Of 42 reads, 30 had a tail');
    await page.getByText('End reasons').first().click();
    await expect
      .poll(async () =>
        (await rowsOf(tableOf(page, 'End reasons'))).reduce((sum, row) => sum + Number(row[3]), 0),
      )
      .toBe(30);
  },
  { needs: [publicData] },
);
