// Finished runs for the report's tests, and ways to read a page as its user does.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Browser, Locator, Page } from 'playwright-core';
import { afterAll, expect } from 'vitest';
import { program, testNeeding, type Need } from './needs.ts';
import { foxtail, scratch, succeeds } from './run.ts';
import { CHROMIUM, LAPTOP, launchChromium, visit } from './chromium.ts';

/** Makes a value when a test first asks for it, so that a skipped test costs nothing. */
export function once<Value>(make: () => Value): () => Value {
  let made: [Value] | undefined;
  return () => (made ??= [make()])[0];
}

export async function run(args: (string | number)[]) {
  const results = join(scratch(), 'results');
  await succeeds(foxtail(['run', ...args, '--outdir', results, '--threads', 1]));
  return results;
}

export async function simulatedRun(simulate: (string | number)[], args: (string | number)[] = []) {
  const data = join(scratch(), 'data');
  await succeeds(foxtail(['simulate', '--outdir', data, ...simulate]));
  return { data, results: await run(['--input', join(data, 'samplesheet.csv'), ...args]) };
}

export interface TableRead {
  contig: string;
  length: number;
  residues?: [base: string, position: number][];
  /** The code of an unclassified read. */
  failure?: string;
}

const line = (cells: (string | number)[]) =>
  cells.map((cell) => `"${String(cell).replaceAll('"', '""')}"`).join('\t');

export const readName = (sample: number, read: number) =>
  `0000000${sample}-0000-4000-8000-${String(read).padStart(12, '0')}`;

/** Runs samples that come as finished tables. */
export function tableRun(
  samples: { name: string; group?: string; reads: TableRead[] }[],
  args: (string | number)[] = [],
) {
  const folder = join(scratch(), 'tables');
  mkdirSync(folder);
  const sheet = [line(['sample', 'group', 'class_path', 'residue_path'])];
  samples.forEach(({ name, group = '', reads }, sample) => {
    const classes = [line(['readname', 'contig', 'polya_length', 'qc_tag', 'class', 'comments'])];
    const calls = [
      line(['readname', 'contig', 'prediction', 'est_nonA_pos', 'polya_length', 'qc_tag']),
    ];
    reads.forEach(({ contig, length, residues = [], failure }, read) => {
      const id = readName(sample, read);
      const label = failure
        ? ['unclassified', failure]
        : residues.length > 0
          ? ['decorated', 'YAY']
          : ['blank', 'MAU'];
      classes.push(line([id, contig, length, 60, ...label]));
      for (const residue of residues) calls.push(line([id, contig, ...residue, length, 60]));
    });
    writeFileSync(join(folder, `${sample}.classes.tsv`), `${classes.join('\n')}\n`);
    writeFileSync(join(folder, `${sample}.residues.tsv`), `${calls.join('\n')}\n`);
    sheet.push(line([name, group, `${sample}.classes.tsv`, `${sample}.residues.tsv`]));
  });
  writeFileSync(join(folder, 'sheet.tsv'), `${sheet.join('\n')}\n`);
  return run(['--input', join(folder, 'sheet.tsv'), ...args]);
}

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** A test on a page. It fails on any console error, other request, or sideways scrolling. */
export function pageTest(
  name: string,
  locate: () => Promise<string>,
  body: (page: Page) => Promise<unknown>,
  { viewport = LAPTOP, needs = [] as Need[] } = {},
) {
  testNeeding([program(CHROMIUM), ...needs], name, async () => {
    const { page, faults } = await visit(
      await (browser ??= launchChromium()),
      await locate(),
      viewport,
    );
    try {
      expect(faults).toEqual([]);
      await body(page);
      expect(await page.locator('main').textContent()).not.toMatch(
        /NaN|undefined|\[object|\bnull\b(?! hypothesis)/,
      );
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);
      expect(faults).toEqual([]);
    } finally {
      await page.close();
    }
  });
}

export const reportOf = (results: () => Promise<string>) => async () =>
  join(await results(), 'report.html');

export const tableOf = (page: Page, title: string) =>
  page.locator('.table', { has: page.getByRole('table', { name: title, exact: true }) });

export const figureOf = (page: Page, title: string) =>
  page.locator('figure', { has: page.getByRole('heading', { name: title, exact: true }) });

/** The text of each cell in sight. */
export const rowsOf = (table: Locator) =>
  table
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.children].map((cell) => cell.textContent)));

/** Presses a table's or a figure's button, and gives the file that it saves. */
export async function saved(owner: Locator) {
  const [download] = await Promise.all([
    owner.page().waitForEvent('download'),
    owner.getByRole('button', { name: /^Save/ }).click(),
  ]);
  const path = join(scratch(), download.suggestedFilename());
  await download.saveAs(path);
  return { path, text: readFileSync(path, 'utf8') };
}

/** Parses SVG as a viewer would, strictly as XML, and gives its pieces of text. */
export function svgTexts(page: Page, svg: string) {
  return page.evaluate((source) => {
    const picture = new DOMParser().parseFromString(source, 'image/svg+xml');
    const fault = picture.querySelector('parsererror, script');
    if (fault || !(picture.documentElement instanceof SVGSVGElement))
      throw new Error(`Bad SVG: ${fault?.textContent}`);
    return [...picture.querySelectorAll('text')].map((node) => node.textContent);
  }, svg);
}
