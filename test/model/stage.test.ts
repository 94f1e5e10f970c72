import { createHash } from 'node:crypto';
import { once } from 'node:events';
import {
  copyFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { basename, join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { InputError } from '../../steps/lib/errors.ts';
import { cacheFolder, fetchPinned } from '../../steps/lib/files/download.ts';
import { redirectLog } from '../../steps/lib/log.ts';
import { readManifest } from '../../steps/lib/exchange/model-manifest.ts';
import { prepareModel } from '../../steps/model/prepare.ts';
import type { ModelChoice } from '../../steps/model/sources.ts';
import { writeKerasFile, writeSlidingModels } from '../support/models.ts';
import { publicData, testNeeding } from '../support/needs.ts';
import { bundle, foxtail, ROOT, scratch, succeeds } from '../support/run.ts';
import { PUBLISHED_H5, smallNetwork } from '../support/networks.ts';

const CDNA_NAMES = ['a', 't'].map((base) => `gasf_gadf_cdna_poly${base}_model_20261122.h5`);
const sha256 = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex');
const saveSmall = (layers = smallNetwork()) => writeKerasFile(join(scratch(), 'my net.h5'), layers);

afterEach(() => vi.unstubAllEnvs());

/** An empty cache, and a loopback mirror that serves `files`; "cut" breaks off its answer. */
async function setUp(files: Record<string, Uint8Array | 'cut'> = {}) {
  const requests: string[] = [];
  const logged: string[] = [];
  const server = createServer((request, response) => {
    requests.push(request.url!);
    const body = files[basename(request.url!)];
    if (body !== 'cut') response.writeHead(body ? 200 : 404).end(body);
    else response.writeHead(200, { 'content-length': 99 }).write('ab', () => response.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const stop = () => void server.close().closeAllConnections();
  onTestFinished(stop);
  const mirror = `http://127.0.0.1:${(server.address() as AddressInfo).port}/mirror/`;
  const env = { FOXTAIL_CACHE: scratch(), FOXTAIL_MIRROR: mirror };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  redirectLog((line) => logged.push(line));
  return { requests, logged, stop, env, cache: env.FOXTAIL_CACHE };
}

async function prepare(choice: Partial<ModelChoice>) {
  const outdir = scratch();
  const manifest = await prepareModel({ library: 'drs', ...choice, outdir });
  expect(readManifest(outdir)).toEqual(manifest);
  return { ...manifest, onnx: manifest.models.map(({ file }) => readFileSync(join(outdir, file))) };
}

const content = Buffer.from('the real content');
const pinned = { name: 'f.bin', url: 'the-origin', sha256: sha256(content), manualUse: 'pass --f' };

test('the cache is FOXTAIL_CACHE, else under XDG_CACHE_HOME, else under the home folder', () => {
  vi.stubEnv('FOXTAIL_CACHE', '/a').stubEnv('XDG_CACHE_HOME', '/b').stubEnv('HOME', '/c');
  expect(cacheFolder()).toBe('/a');
  vi.stubEnv('FOXTAIL_CACHE', '');
  expect(cacheFolder()).toBe('/b/foxtail');
  vi.stubEnv('XDG_CACHE_HOME', '');
  expect(cacheFolder()).toBe('/c/.cache/foxtail');
});

test('a file is downloaded once, and again only if its cached copy is damaged', async () => {
  const { requests, cache } = await setUp({ 'f.bin': content });
  expect(await fetchPinned(pinned)).toEqual(content);
  expect(await fetchPinned(pinned)).toEqual(content);
  expect(requests).toEqual(['/mirror/f.bin']);
  writeFileSync(join(cache, 'f.bin'), 'the real');
  expect(await fetchPinned(pinned)).toEqual(content);
  expect(requests).toHaveLength(2);
});

test.each([
  ['its SHA-256 is', { 'f.bin': Buffer.from('other content') }],
  ['answered 404', {}],
  ['could not be downloaded', { 'f.bin': 'cut' as const }],
  ['ECONNREFUSED', undefined],
])('a failed download caches nothing and says what to do: %s', async (words, files) => {
  const { stop, cache } = await setUp(files);
  if (!files) stop();
  const error = await fetchPinned(pinned).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(words);
  expect(error.message).toContain('get the-origin and pass --f');
  expect(readdirSync(cache)).toEqual([]);
});

test.each([{ library: 'cdna' }, { model: 'pore' }] as const)(
  '%o gives the pore caller, with no download',
  async (choice) => {
    const { requests } = await setUp();
    expect(await prepare(choice)).toMatchObject({
      route: 'pore',
      models: [{ name: 'pore' }],
      pore: { threshold: 0.5 },
    });
    expect(requests).toEqual([]);
  },
);

test.each([{ library: 'drs' }, { library: 'cdna', model: 'builtin' }] as const)(
  '%o gives the built-in model',
  async (choice) => {
    await setUp();
    const builtin = readFileSync(join(ROOT, 'models/builtin.onnx'));
    const { route, models, onnx } = await prepare(choice);
    expect(route).toBe('detector');
    expect(models).toEqual([{ name: 'builtin', sha256: sha256(builtin), file: 'model.onnx' }]);
    expect(sha256(onnx[0])).toBe(sha256(builtin));
  },
);

test('a conversion is cached, and a damaged or unwritable cache changes nothing', async () => {
  const { cache, logged } = await setUp();
  const model = await saveSmall();
  const converted = async () => sha256((await prepare({ model })).onnx[0]);
  const first = await converted();
  const entry = join(cache, 'onnx', readdirSync(join(cache, 'onnx')).sort()[0]);
  const { ino } = statSync(entry);
  expect(await converted()).toBe(first);
  expect(statSync(entry).ino).toBe(ino);

  writeFileSync(entry, readFileSync(entry).fill(0, 9000, 9004));
  expect(await converted()).toBe(first);
  expect(logged).toEqual([]);
  vi.stubEnv('FOXTAIL_CACHE', join(entry, 'under-a-file'));
  expect(await converted()).toBe(first);
  expect(logged.join()).toContain('FOXTAIL_CACHE');
});

test('--cdna-models gives the sliding route for cDNA alone', async () => {
  await setUp();
  const cdnaModels = await writeSlidingModels(scratch());
  const { route, models } = await prepare({ library: 'cdna', cdnaModels });
  expect(route).toBe('sliding');
  expect(models.map(({ name, tailType }) => [name, tailType])).toEqual([
    ['tiny_polya.h5', 'polyA'],
    ['tiny_polyt.h5', 'polyT'],
  ]);
  expect(models[1].sha256).toBe(sha256(readFileSync(join(cdnaModels, 'tiny_polyt.h5'))));
  expect((await prepare({ cdnaModels, model: await saveSmall() })).route).toBe('detector');

  copyFileSync(join(cdnaModels, 'tiny_polya.h5'), join(cdnaModels, 'other_polyA.h5'));
  await expect(prepare({ library: 'cdna', cdnaModels })).rejects.toThrow('several models');
  await expect(prepare({ library: 'cdna', cdnaModels: scratch() })).rejects.toThrow('no model');
});

test('--model ninetails fetches both cDNA models, and never caches a web page as one', async () => {
  const folder = await writeSlidingModels(scratch());
  const files = { [CDNA_NAMES[0]]: readFileSync(join(folder, 'tiny_polya.h5')) };
  const { requests } = await setUp(Object.assign(files, { [CDNA_NAMES[1]]: Buffer.from('<p>') }));
  const choice = { library: 'cdna', model: 'ninetails' } as const;
  await expect(prepare(choice)).rejects.toThrow(/not an HDF5 file.*04647695.*--cdna-models DIR/s);

  files[CDNA_NAMES[1]] = readFileSync(join(folder, 'tiny_polyt.h5'));
  const { route, models } = await prepare(choice);
  expect(route).toBe('sliding');
  expect(models.map((model) => model.sha256)).toEqual(Object.values(files).map(sha256));
  expect(requests).toHaveLength(3);
});

testNeeding(
  [publicData],
  'after `foxtail model fetch`, --model ninetails works offline',
  async () => {
    const published = readFileSync(PUBLISHED_H5);
    const { env, stop } = await setUp({ [basename(PUBLISHED_H5)]: published });
    const carried = scratch();
    const { stdout } = await succeeds(foxtail(['model', 'fetch', '--outdir', carried], { env }));
    expect(sha256(readFileSync(stdout.trim()))).toBe(sha256(published));
    stop();
    const { models } = await prepare({ model: 'ninetails' });
    expect(models).toMatchObject([{ name: 'ninetails', sha256: sha256(published) }]);
  },
);

test('offline, the stage says where the published model is and what to pass', async () => {
  const { env, stop } = await setUp();
  stop();
  const outdir = scratch();
  const args = ['--library', 'drs', '--model', 'ninetails', '--outdir', outdir];
  const { status, stderr } = await bundle('model', args, { env });
  expect(status).toBe(2);
  expect(stderr).toMatch(/ninetails\/5810b8a5\w+\/inst\/\S+20220808\.h5 and pass it as --model/);
  expect(existsSync(join(outdir, 'model.json'))).toBe(false);
});

test('`foxtail model import` writes a model that only its own route accepts', async () => {
  await setUp();
  const file = await saveSmall();
  const model = join(scratch(), 'net.onnx');
  await succeeds(foxtail(['model', 'import', file, '--output', model]));
  expect(sha256((await prepare({ model })).onnx[0])).toBe(
    sha256((await prepare({ model: file })).onnx[0]),
  );

  await succeeds(foxtail(['model', 'import', file, '--output', model, '--route', 'sliding']));
  await expect(prepare({ model })).rejects.toThrow('converted for the sliding route');
  expect((await foxtail(['model', 'import', file, '--output', file])).status).toBe(2);
});

test('a wrong --model is refused before any signal is read', async () => {
  await setUp();
  const fileOf = (text: string) => {
    const path = join(scratch(), 'm.h5');
    writeFileSync(path, text);
    return path;
  };
  const logits = smallNetwork();
  logits.at(-1)!.config!.activation = 'linear';
  for (const [model, words] of [
    ['ninetail', 'takes builtin, pore, ninetails or'],
    [join(scratch(), 'gone.h5'), 'no such file'],
    [scratch(), 'a folder'],
    [fileOf(''), 'empty'],
    [fileOf('version https://git-lfs.github.com/spec/v1'), 'Git LFS'],
    [fileOf('PK\x03\x04'), '.keras'],
    [fileOf('sample,group'), 'not a model'],
    [await saveSmall(logits), 'not probabilities'],
  ]) {
    const error = await prepare({ model }).catch((thrown) => thrown);
    expect(error, model).toBeInstanceOf(InputError);
    expect(error.message).toContain(words);
  }
});
