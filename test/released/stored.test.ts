// What users stored with a release opens whole.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { serveResults } from '../../steps/tools/view/server.ts';
import { dataFile, publicData, testNeeding } from '../support/needs.ts';
import { pageTest } from '../support/report-runs.ts';
import { foxtail, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { simulate } from '../support/simulated.ts';
import { copyOfStored, RELEASED, STORED } from './release.ts';
import { keysOf } from './survey.ts';

const SAMPLES = ['WT_1', 'WT_2', 'KO_1', 'KO_2'];
const TABLES = SAMPLES.flatMap((sample) =>
  ['read_classes.tsv', 'nonadenosine_residues.tsv'].map((name) => join(sample, name)),
);
const RESULTS = join(STORED, 'results');
const tablesIn = (folder: string) => TABLES.map((name) => readFileSync(join(folder, name), 'utf8'));

async function view() {
  // The run was made in another folder, so its signal must be named.
  const { server } = await serveResults({ results: RESULTS, pod5: STORED, port: 0 });
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

test('view answers every released route with every released key', async () => {
  const url = await view();
  for (const [route, keys] of Object.entries<string[]>(RELEASED.routes)) {
    const response = await fetch(new URL(route, url));
    expect(response.status, route).toBe(200);
    if (route === '/') expect(await response.text()).toContain('data-served');
    else expect(keysOf(await response.json()), route).toEqual(expect.arrayContaining(keys));
  }
  const reads = SAMPLES.flatMap((sample) =>
    readTsv(join(RESULTS, 'samples', sample, 'read_classes.tsv')),
  );
  expect(await (await fetch(`${url}reads`)).json()).toMatchObject({ total: reads.length });
});

pageTest("today's page draws the released report's data", view, async (page) => {
  const text = await page.locator('main').textContent();
  for (const sample of SAMPLES) expect(text).toContain(sample);
  expect(await page.locator('figure .canvas > svg').count()).toBeGreaterThan(3);
});

test('plot draws a decorated read', async () => {
  const [{ readname, prediction }] = readTsv(
    join(RESULTS, 'samples/WT_1/nonadenosine_residues.tsv'),
  );
  const flags = ['--results', RESULTS, '--pod5', STORED, '--output', '-'];
  const { stdout } = await succeeds(foxtail(['plot', readname, ...flags]));
  expect(stdout).toContain(readname);
  expect(stdout).toMatch(new RegExp(`<text[^>]*>(<tspan[^>]*>)?${prediction}\\b`));
});

test("a rerun into the folder gives the same calls, and leaves the user's files", async () => {
  const cwd = copyOfStored();
  writeFileSync(join(cwd, 'results/analysis/notes.txt'), 'mine');
  const flags = ['--input', 'samplesheet.csv', '--annotation', 'annotation.gtf'];
  await succeeds(foxtail(['run', ...flags, '--outdir', 'results'], { cwd }));
  expect(tablesIn(join(cwd, 'results/samples'))).toEqual(tablesIn(join(RESULTS, 'samples')));
  expect(readFileSync(join(cwd, 'results/analysis/notes.txt'), 'utf8')).toBe('mine');
  const { samples } = readJsonFile(join(cwd, 'results/pipeline_info/samples.json'));
  expect(samples[0].runs[0].reads).toContain(cwd);
});

testNeeding([publicData], 'the published model gives the same tables, byte for byte', async () => {
  const [cache, outdir] = [scratch(), scratch()];
  const name = 'gasf_gadf_combined_model_20220808.h5';
  writeFileSync(join(cache, name), readFileSync(dataFile(`model/${name}`)));
  const flags = ['--input', join(STORED, 'samplesheet.csv'), '--model', 'ninetails'];
  await succeeds(foxtail(['run', ...flags, '--outdir', outdir], { env: offline(cache) }));
  expect(tablesIn(join(outdir, 'samples'))).toEqual(tablesIn(join(STORED, 'published-model')));
});

/** Nothing listens at this mirror, so a model that is not found in the cache stops the run. */
const offline = (cache: string) => ({ FOXTAIL_CACHE: cache, FOXTAIL_MIRROR: 'http://127.0.0.1:1' });

test('the model cache serves a run with no download and no conversion', async () => {
  const cache = join(copyOfStored(), 'cache');
  const before = readdirSync(cache, { recursive: true });
  const { file } = await simulate('--reads', 60, '--transcripts', 6, '--library', 'cdna');
  const flags = ['--reads', file('WT_1/calls.bam'), '--pod5', file('WT_1/pod5'), '--sample', 'one'];
  await succeeds(
    foxtail(['run', ...flags, '--model', 'ninetails', '--outdir', file('out')], {
      env: offline(cache),
    }),
  );
  const { models } = readJsonFile(file('out/samples/one/qc.json'));
  const sums = before.filter((name) => String(name).endsWith('.h5.sha256')).sort();
  expect(models.map(({ sha256 }) => `${sha256}\n`)).toEqual(
    sums.map((name) => readFileSync(join(cache, String(name)), 'utf8')),
  );
  expect(readdirSync(cache, { recursive: true })).toEqual(before);
});
