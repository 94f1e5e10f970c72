import { spawn, type ChildProcess } from 'node:child_process';
import { cpSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { findFiles } from '../../../steps/lib/files/find.ts';
import type { ListedRead } from '../../../steps/report/page/view-api.ts';
import { serveResults } from '../../../steps/tools/view/server.ts';
import { writeSlidingModels } from '../../support/models.ts';
import { PYTHON, pythonModule, testNeeding } from '../../support/needs.ts';
import {
  execute,
  foxtail,
  readJsonFile,
  readTsv,
  ROOT,
  scratch,
  succeeds,
} from '../../support/run.ts';
import {
  figureOf,
  once,
  pageTest,
  readName,
  rowsOf,
  simulatedRun,
  svgTexts,
  tableOf,
  tableRun,
} from '../../support/report-runs.ts';

const ID = 'ensembl_transcript_id_short';
const demo = once(() => simulatedRun(['--reads', 1200, '--transcripts', 6]));
const table = async (...path: string[]) => readTsv(join((await demo()).results, ...path));
const merged = once(() => table('analysis', 'merged.tsv.gz'));

const children: ChildProcess[] = [];
afterAll(() => children.forEach((child) => child.kill()));

/** Starts `foxtail view`, and gives the address that it prints. */
function view(...args: string[]) {
  const child = spawn(process.execPath, [join(ROOT, 'dist', 'foxtail.mjs'), 'view', ...args]);
  children.push(child);
  return new Promise<string>((resolve, reject) => {
    child.stdout.once('data', (text) => resolve(String(text).trim()));
    child.once('exit', (status) => reject(new Error(`foxtail view ended with status ${status}`)));
  });
}
const served = once(async () => view((await demo()).results));

async function ask(path: string, query: Record<string, string | number>, url = served()) {
  return (
    await fetch(`${await url}${path}?${new URLSearchParams(query as Record<string, string>)}`)
  ).json();
}

async function allReads(query: Record<string, string | number>) {
  const reads: ListedRead[] = [];
  for (let total = 1; reads.length < total;) {
    const page = await ask('reads', { ...query, first: reads.length });
    total = page.total;
    reads.push(...page.reads);
  }
  return reads;
}

async function signalOf(id: string, url = served()) {
  const [read] = (await ask('reads', { id }, url)).reads;
  return ask('signal', { sample: read.sampleIndex, row: read.row }, url);
}

const names = (rows: { readname?: string }[]) => rows.map(({ readname }) => readname);
const decoratedRead = async () => (await merged()).findLast((row) => row.class === 'decorated')!;

test('each filter finds the reads that the tables name', async () => {
  const rows = await merged();
  const { symbol, [ID]: id } = rows[0];
  expect((await ask('reads', {})).total).toBe(1200);
  expect(names(await allReads({ sample: 4 }))).toEqual(
    names(await table('samples', 'KO_2', 'read_classes.tsv')),
  );
  expect((await ask('reads', { class: 'unclassified' })).total).toBe(1200 - rows.length);
  expect(names(await allReads({ base: 'G' }))).toEqual(
    names(rows.filter((row) => row.prediction_G !== '0')),
  );
  for (const transcript of [symbol.toUpperCase(), id]) {
    expect(names(await allReads({ transcript, class: 'decorated' }))).toEqual(
      names(rows.filter((row) => row[ID] === id && row.class === 'decorated')),
    );
  }

  const calls = (await table('samples', 'KO_1', 'calls.tsv')).filter(
    (row) => row.status === 'kept' && row.prediction === 'U',
  );
  const probability = calls.map((row) => Number(row.p_U)).sort()[calls.length >> 1];
  const left = new Map(rows.map((row) => [row.readname, row.nonA_residues.split(':')]));
  const sure = calls.filter(
    (row) =>
      Number(row.p_U) >= probability && left.get(row.readname)!.includes(`U${row.est_nonA_pos}`),
  );
  expect(sure.length).toBeGreaterThan(0);
  expect(names(await allReads({ sample: 3, base: 'U', probability }))).toEqual([
    ...new Set(names(sure)),
  ]);
});

test('a call that reclassification removed is shown as such, and found by no filter', async () => {
  const reads = Array.from({ length: 40 }, (_, index) => ({
    contig: 'piled',
    length: 60 + index,
    residues: [['C', 3], ...(index === 7 ? [['G', 50]] : [])] as [string, number][],
  }));
  const url = view(await tableRun([{ name: 'only', reads }]));
  expect((await ask('reads', { base: 'C' }, url)).total).toBe(0);
  expect((await ask('reads', { class: 'decorated' }, url)).reads).toMatchObject([
    {
      readname: readName(0, 7),
      calls: [
        { prediction: 'C', status: 'reclassified' },
        { prediction: 'G', status: 'kept' },
      ],
    },
  ]);
  expect((await signalOf(readName(0, 7), url)).error).toContain('came as finished tables');
});

async function expectSameAsExamples(results: string, url: Promise<string>) {
  const examples = readJsonFile(join(results, 'samples', 'WT_1', 'examples.json'));
  expect(examples.length).toBeGreaterThan(0);
  for (const { readname, tail, pseudomoves, windows } of examples) {
    const cuts = windows.map(({ start, values }: { start: number; values: number[] }) => ({
      start,
      values: values.map((value) => expect.closeTo(value, 3)),
    }));
    expect((await signalOf(readname, url)).prepared).toMatchObject({
      tail,
      pseudomoves,
      windows: cuts,
    });
  }
}

test('a tail prepared again is the one that the run saw', async () => {
  await expectSameAsExamples((await demo()).results, served());
});

test("the pore caller's path is fitted again as in the run", async () => {
  const { results } = await simulatedRun(['--reads', 120], ['--model', 'pore']);
  const url = view(results);
  const examples = readJsonFile(join(results, 'samples', 'WT_1', 'examples.json'));
  expect(examples.length).toBeGreaterThan(0);
  const stepsOf = (path: { start: number; end: number; kind: string }[]) =>
    path.map(({ start, end, kind }) => [kind, end - start]);
  for (const { readname, path } of examples) {
    expect(stepsOf((await signalOf(readname, url)).signal.path)).toEqual(stepsOf(path));
  }
});

test('a cDNA tail prepared again on the sliding route is the one that the run saw', async () => {
  const models = scratch();
  await writeSlidingModels(models);
  const { results } = await simulatedRun(
    ['--reads', 180, '--library', 'cdna', '--cdna-residues', 'outlines'],
    ['--cdna-models', models],
  );
  await expectSameAsExamples(results, view(results));
});

testNeeding(
  [pythonModule('pod5')],
  "a split read shows its parent's signal, in the official library's picoamperes",
  async () => {
    const { data } = await demo();
    const truth = readTsv(join(data, 'truth.tsv')).find((row) => row.kind === 'split')!;
    const oracle = join(ROOT, 'test/tools/view/picoamperes.py');
    const expected = JSON.parse(
      (
        await succeeds(
          execute(PYTHON, [oracle, join(data, truth.sample, 'pod5'), truth.signal_read_id]),
        )
      ).stdout,
    );
    const { raw, offset, scale } = (await signalOf(truth.read_id)).signal;
    expect(raw.map((value: number) => (value + offset) * scale)).toEqual(
      expected.map((value: number) => expect.closeTo(value, 3)),
    );
  },
);

pageTest(
  'a user filters, pastes an id, and zooms from the whole read to a window',
  served,
  async (page) => {
    const browser = page.locator('#browser');
    const status = () => browser.getByRole('status').textContent();
    await expect.poll(status, { timeout: 30_000 }).toBe('1,200 reads found');
    await browser.getByLabel('Sample').selectOption('KO_3');
    await browser.getByLabel('Base').selectOption('U');
    const withU = (await merged()).filter(
      (row) => row.sample_name === 'KO_3' && row.prediction_U !== '0',
    );
    await expect.poll(status).toBe(`${withU.length} reads found`);
    await tableOf(page, 'Reads on this page').getByText(withU[1].readname).click();
    await browser.locator('.facts').getByText(withU[1].readname).waitFor();

    const read = await decoratedRead();
    await browser.getByLabel('read id').fill(` ${read.readname.toUpperCase()} `);
    await expect.poll(status).toBe('1 read found');
    await browser.locator('.facts').getByText(read.readname).waitFor();
    const [row] = await rowsOf(tableOf(page, 'Reads on this page'));
    expect(row[5].replaceAll(' at ', '').replaceAll(', ', ':')).toBe(read.nonA_residues);

    const plot = figureOf(page, 'Raw signal');
    expect(await plot.locator('.legend').textContent()).toMatch(/Adapter.*Tail.*Transcript body/);
    const ticks = async () =>
      (await plot.locator('[aria-label="x-axis tick label"] text').allTextContents()).map((text) =>
        Number(text.replaceAll(',', '')),
      );
    const whole = await ticks();
    await plot.locator('.canvas').dragTo(plot.locator('.canvas'), {
      sourcePosition: { x: 500, y: 150 },
      targetPosition: { x: 600, y: 150 },
    });
    expect((await ticks())[0]).toBeGreaterThan(0.3 * whole.at(-1)!);

    await browser.locator('.panel tbody tr').first().click();
    const call = (await table('samples', read.sample_name, 'calls.tsv')).find(
      (each) => each.readname === read.readname,
    )!;
    const shown = await ticks();
    expect(shown[0]).toBeGreaterThan(Number(call.signal_start) - 100);
    expect(shown.at(-1)).toBeLessThan(Number(call.signal_end) + 100);
    await plot.getByRole('button', { name: 'Whole read' }).click();
    expect(await ticks()).toEqual(whole);

    const symbol = await page.locator('#transcripts .panel-title').textContent();
    await page.getByRole('button', { name: 'Browse its reads' }).click();
    await expect
      .poll(async () =>
        (await rowsOf(tableOf(page, 'Reads on this page'))).map((cells) => cells[2]),
      )
      .toEqual(Array(10).fill(symbol));
  },
);

pageTest("the report's link opens the reads of its transcript", served, async (page) => {
  const read = await decoratedRead();
  await page.goto(`${page.url()}#reads=${encodeURIComponent(read[ID])}`);
  await page.reload();
  await expect
    .poll(async () => (await rowsOf(tableOf(page, 'Reads on this page'))).map((cells) => cells[2]))
    .toEqual(Array(10).fill(read.symbol));
});

pageTest('foxtail plot writes a picture that a browser can read', served, async (page) => {
  const { readname, nonA_residues: residues } = await decoratedRead();
  const cwd = scratch();
  await succeeds(foxtail(['plot', readname, '--results', (await demo()).results], { cwd }));
  const texts = await svgTexts(page, readFileSync(join(cwd, `${readname}.svg`), 'utf8'));
  expect(texts).toEqual(expect.arrayContaining([readname, 'Current (pA)', 'Tail']));
  expect(texts[1]).toContain(residues.split(':')[0].replace(/^./, '$& at '));
});

test('foxtail plot says what is wrong, and writes nothing', async () => {
  const { readname } = await decoratedRead();
  const [cwd, { results }] = [scratch(), await demo()];
  const cases = [
    [[readName(0, 0), '--results', results], 'is not in'],
    [[readname], 'no such folder'],
    [[readname, '--results', results, '--window', 99], 'no window 99'],
    [[readname, '--results', results, '--sample', 'other'], 'no sample "other"'],
    [[readname, '--results', results, '-o', 'calls.tsv'], 'End its name in .svg'],
  ] as const;
  for (const [args, words] of cases) {
    expect(await foxtail(['plot', ...args], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(words),
    });
  }
  expect(existsSync(join(cwd, `${readname}.svg`))).toBe(false);
});

test('signal that was moved and renamed is found through --pod5', async () => {
  const { data, results } = await demo();
  const [copy, moved] = [scratch(), scratch()];
  cpSync(results, copy, { recursive: true });
  const list = join(copy, 'pipeline_info', 'samples.json');
  writeFileSync(list, readFileSync(list, 'utf8').replaceAll(data, join(copy, 'gone')));
  const read = await decoratedRead();
  cpSync(join(data, read.sample_name, 'pod5'), moved, { recursive: true });
  findFiles([moved], /\.pod5$/).forEach((path, index) =>
    renameSync(path, join(moved, `${index}.pod5`)),
  );
  writeFileSync(join(moved, '+broken.pod5'), 'not signal');

  expect((await signalOf(read.readname, view(copy))).error).toMatch(
    /the signal is not here.*--pod5/,
  );
  expect(await signalOf(read.readname, view(copy, '--pod5', moved))).toEqual(
    await signalOf(read.readname),
  );
});

test('the server listens on 127.0.0.1, checks the host, and has three pages', async () => {
  const { results } = await demo();
  const { server, index } = await serveResults({ results, port: 0 });
  const { address, port } = server.address() as AddressInfo;
  const statusOf = (path: string, host = `127.0.0.1:${port}`, method = 'GET') =>
    new Promise((resolve, reject) => {
      const settings = { host: '127.0.0.1', port, path, method, headers: { host }, agent: false };
      request(settings, (response) => resolve(response.resume().statusCode))
        .on('error', reject)
        .end();
    });
  try {
    await index;
    expect(address).toBe('127.0.0.1');
    expect([await statusOf('/'), await statusOf('/reads', 'localhost:9000')]).toEqual([200, 200]);
    for (const host of ['other.invalid', `127.0.0.1.invalid:${port}`])
      expect(await statusOf('/', host)).toBe(403);
    for (const path of ['/report.html', '/pipeline_info/run.json', '/../data/samplesheet.csv'])
      expect(await statusOf(path)).toBe(404);
    expect(await statusOf('/reads', undefined, 'POST')).toBe(405);
    expect(await foxtail(['view', results, '--port', port])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is not free'),
    });
  } finally {
    server.close();
  }
  expect((await ask('signal', { sample: 9, row: 0 })).error).toBe('There is no such read.');
  expect((await ask('reads', { probability: 2 })).error).toContain('between 0 and 1');
});

test('results with a cut-off table are refused', async () => {
  const copy = scratch();
  cpSync((await demo()).results, copy, { recursive: true });
  const path = join(copy, 'samples', 'WT_2', 'read_classes.tsv');
  writeFileSync(path, readFileSync(path, 'utf8').replace(/.*\n$/, ''));
  expect(await foxtail(['view', copy])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(path),
  });
});
