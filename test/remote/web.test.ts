import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { confinedTo, FileServer, type Habits } from '../support/file-server.ts';
import { startProxy } from '../support/proxy.ts';
import { bundle, foxtail, readTsv, ROOT, scratch, succeeds } from '../support/run.ts';
import { bamOf, placeIn, recordOf, writeIn } from '../support/sample.ts';
import { damagePod5Read, writeFast5, writePod5 } from '../support/signal.ts';
import { attempt, barcodedRun, barcodeSheet, filesHolding, run } from './support.ts';

const { reads, bam, pod5 } = await barcodedRun(240, 'web');
const oneSample = (signal: string, from = bam) => [
  '--reads',
  from,
  '--pod5',
  signal,
  '--sample',
  's',
];
const local = await run(oneSample(pod5));

async function serve(habits?: Habits, files: Record<string, string> = {}) {
  const server = await FileServer.start({ 'run 1.pod5': pod5, 'calls.bam': bam, ...files }, habits);
  return { server, url: `${server.url}/run%201.pod5`, env: confinedTo(server.url) };
}

describe('bytes counted at the server', () => {
  test('the index takes under 5% of a file, in few requests', async () => {
    const { server, url, env } = await serve();
    const output = join(scratch(), 'index.arrow');
    await succeeds(bundle('index', ['--signal', url, '--output', output], { env }));
    expect(server.share()).toBeLessThan(0.05);
    expect(server.requests.length).toBeLessThan(30);
  });

  test('a merged file in many chunks is fetched once, a request a chunk', async () => {
    const { server, url, env } = await serve();
    const { tables } = await run([...oneSample(url), '--part-size', 5], env);
    expect(tables).toEqual(local.tables);
    expect(server.share()).toBeLessThan(1.05);
    expect(server.requests.length).toBeLessThan(30 + 240 / 5);
  });

  test('so is a barcoded run, though the server drops connections and answers 503', async () => {
    const { server, url, env } = await serve({ busyEvery: 11, dropsEvery: 7 });
    const sheet = barcodeSheet(`${server.url}/calls.bam`, url);
    const { tables } = await run(['--input', sheet, '--part-size', 15], env);
    expect(tables).toEqual((await run(['--input', barcodeSheet(bam, pod5)])).tables);
    expect(server.share()).toBeLessThan(1.2);
    expect(server.share(/bam$/)).toBeLessThan(2);
  });

  test('a server that ignores ranges sends the file once, and a rerun keeps it', async () => {
    const { server, url, env } = await serve({ ignoresRange: true });
    const { tables, log, outdir } = await run([...oneSample(url), '--part-size', 60], env);
    expect(tables).toEqual(local.tables);
    expect(log.match(/Warning: .*ignores byte ranges/g)).toHaveLength(1);
    expect((await run(oneSample(url), env, outdir)).tables).toEqual(local.tables);
    expect(server.share()).toBe(1);
  });
});

test('fast5, damaged rows and --find-tails give what they give locally', async () => {
  const folder = scratch();
  const files = {
    'b.fast5': await writeFast5(join(folder, 'b.fast5'), reads.slice(0, 4)),
    'a.pod5': await writePod5(join(folder, 'a.pod5'), reads.slice(4, 12)),
    'c.pod5': await writePod5(join(folder, 'c.pod5'), reads.slice(12, 16)),
  };
  await damagePod5Read(files['a.pod5'], 2);
  // The signal table comes first, so this is the id in it, and the row now belongs to no read.
  const bytes = readFileSync(files['a.pod5']);
  bytes[bytes.indexOf(Buffer.from(reads[8].read_id.replaceAll('-', ''), 'hex'))]++;
  writeIn(folder, 'a.pod5', bytes);
  const { server, env } = await serve({ longestRange: 5000 }, files);
  const sheet = (...rows: string[]) => ['sample,pod5', ...rows.map((at) => `s,${at}`)].join('\n');
  // A sheet may be at a URL too, and its relative paths then start there.
  server.put('sheet.csv', Buffer.from(sheet('b.fast5', 'a.pod5', files['c.pod5'])));
  const remote = await run(['--input', `${server.url}/sheet.csv?token=a/b`, '--find-tails'], env);
  const here = await run(['--input', writeIn(scratch(), 's.csv', sheet(folder)), '--find-tails']);
  expect(remote.tables).toEqual(here.tables);
  const details = readTsv(join(remote.outdir, 'samples/s/read_details.tsv'));
  expect(details.filter(({ reason }) => reason === 'damaged_signal')).toHaveLength(2);
  expect(server.share(/fast5$/)).toBe(1);
});

describe('a rerun', () => {
  test('sees a file that was replaced', async () => {
    const swapped = reads
      .slice(0, 6)
      .map((read, index) => ({ ...read, samples: reads[5 - index].samples }));
    const first = await writePod5(join(scratch(), 'first.pod5'), swapped);
    const { server, url, env } = await serve({}, { 'run 1.pod5': first });
    const { outdir } = await run(oneSample(url), env);
    server.put('run 1.pod5', readFileSync(pod5));
    expect((await run(oneSample(url), env, outdir)).tables).toEqual(local.tables);
  });

  test('is asked for if the file changes midway, even where the server gives no version', async () => {
    const { server, url, env } = await serve({ givesNoVersion: true });
    // The same size, and every row still decodes.
    const changed = Buffer.from(readFileSync(pod5)).fill(7, 8, 24);
    server.habits.intercept = () =>
      void (server.share() > 0.3 && server.put('run 1.pod5', changed));
    const outdir = scratch();
    const flags = [...oneSample(url), '--part-size', 60, '--skip-bad-files'];
    const { status, stderr } = await attempt(flags, env, outdir);
    expect(stderr).toContain(`${url}: the file has changed`);
    expect(status).toBe(2);
    expect(existsSync(join(outdir, 'samples'))).toBe(false);
  });

  test('goes on with a renewed link, and no secret is written anywhere', async () => {
    const { server, url, env } = await serve();
    let [valid, budget] = ['SECRET1', 0.45];
    // As a presigned URL, it allows GET alone.
    server.habits.intercept = (request, reply) => {
      const isAllowed =
        request.url!.endsWith(valid) && request.method === 'GET' && server.share() < budget;
      return !isAllowed && reply.writeHead(403).end(request.url);
    };
    const signed = (at: string) => `${at}?X-Amz-Date=${valid}&X-Amz-Signature=${valid}`;
    const flags = () => [
      ...oneSample(signed(url), signed(`${server.url}/calls.bam`)),
      '--part-size',
      60,
    ];
    const outdir = scratch();
    const expired = await attempt(flags(), env, outdir);
    expect(expired.stderr).toMatch(/access is denied.*may have expired/);

    [valid, budget] = ['SECRET2', Infinity];
    const { tables, log } = await run(flags(), env, outdir);
    expect(tables).toEqual(local.tables);
    expect(log).toContain('reused 2 of 4 chunks');
    expect(server.share()).toBeLessThan(1.05);
    expect(server.share(/bam$/)).toBeLessThan(1.01);
    expect(expired.stderr + log).not.toContain('SECRET');
    expect(filesHolding(outdir, 'SECRET')).toEqual([]);

    const plot = ['plot', reads[0].read_id, '--results', outdir, '-o', '-'];
    expect((await foxtail(plot, { env })).stderr).toMatch(/access is denied.*--pod5/);
    await succeeds(foxtail([...plot, '--pod5', signed(url)], { env }));
  });
});

test('through a login and redirects that expire, only the rows near each tail come', async () => {
  const manyRows = await writePod5(placeIn(scratch(), 'run 1.pod5'), reads, { rowSamples: 4000 });
  const { server: store, url: target, env } = await serve({}, { 'run 1.pod5': manyRows });
  let link = 0;
  store.habits.intercept = (request, reply) => {
    if (store.requests.length === 5) link++;
    return !request.url!.endsWith(`=${link}`) && reply.writeHead(403).end();
  };
  const front = await FileServer.start();
  front.habits.intercept = ({ headers }, reply) =>
    headers.authorization === `Basic ${btoa('ann:SECRET@1')}`
      ? reply.writeHead(302, { location: `${target}?link=${link}` }).end()
      : reply.writeHead(401).end();
  const url = `http://ann:SECRET%401@127.0.0.1:${front.port}/run%201.pod5`;
  const { tables, log, outdir } = await run(oneSample(url), env);
  expect(tables).toEqual(local.tables);
  expect(link).toBe(1);
  expect(store.share()).toBeLessThan(0.75);
  expect(front.requests.length).toBeLessThan(8);
  expect(store.requests.filter(({ headers }) => headers.authorization)).toEqual([]);
  expect([log, ...filesHolding(outdir, 'SECRET')].join()).not.toContain('SECRET');
});

test('plot draws the same from a URL, by way of a proxy, for a small part of the file', async () => {
  const { server, url, env } = await serve();
  const proxy = await startProxy(server.port);
  const plot = ['plot', reads[100].read_id, '--results', local.outdir, '-o', '-'];
  const options = { env: { ...env, HTTP_PROXY: proxy.address } };
  const { stdout } = await succeeds(foxtail([...plot, '--pod5', url], options));
  expect(stdout).toBe((await succeeds(foxtail(plot))).stdout);
  expect(server.share()).toBeLessThan(0.02);
  expect(proxy.seen).toHaveLength(server.requests.length);
});

test('view shows the same signal from a URL, for a small part of the file', async () => {
  const { server, url, env } = await serve();
  async function viewed(...flags: string[]) {
    const command = [join(ROOT, 'dist', 'foxtail.mjs'), 'view', local.outdir, ...flags];
    const child = spawn(process.execPath, command, { env: { ...process.env, ...env } });
    onTestFinished(() => void child.kill());
    const address = String((await once(child.stdout, 'data'))[0]).trim();
    const ask = async (path: string) => (await fetch(address + path)).json();
    const [{ sampleIndex, row }] = (await ask(`reads?id=${reads[100].read_id}`)).reads;
    return ask(`signal?sample=${sampleIndex}&row=${row}`);
  }
  const fromUrl = await viewed('--pod5', url);
  expect(fromUrl).toEqual(await viewed());
  expect(server.share()).toBeGreaterThan(0);
  expect(server.share()).toBeLessThan(0.02);
});

describe('faults', () => {
  const oneRead = bamOf([recordOf(reads[0].read_id)]);

  test('bad URLs are named together', async () => {
    const { server, env } = await serve();
    const sheet = barcodeSheet(
      oneRead,
      `${server.url}/none.pod5?sig=SECRET`,
      `${server.url}/pod5/`,
    );
    const { status, stderr } = await attempt(['--input', sheet], env);
    expect(status).toBe(2);
    expect(stderr).toMatch(/none.pod5: no such file[^]*folder cannot be listed/);
    expect(stderr).not.toContain('SECRET');
  });

  test('bad files are named by their URL', async () => {
    const { server, env } = await serve();
    server.put('cut.pod5', readFileSync(pod5).subarray(0, 9000));
    server.put('page.pod5', Buffer.from('<html>Log in</html>'));
    server.put('empty.pod5', Buffer.alloc(0));
    const urls = ['cut', 'page', 'empty'].map((name) => `${server.url}/${name}.pod5`);
    const { stderr } = await attempt(['--input', barcodeSheet(oneRead, ...urls)], env);
    expect(stderr).toContain(`${urls[0]}: the POD5 file is truncated`);
    expect(stderr).toContain(`${urls[1]}: this is neither`);
    expect(stderr).toContain(`${urls[2]}: the file is empty`);
    expect(stderr).not.toContain('ignores');
  });

  test('an outage ends the run after its retries, and never passes for a bad file', async () => {
    const { server, url, env } = await serve();
    server.habits.intercept = (_, reply) =>
      server.requests.length > 2 && reply.writeHead(503).end();
    const flags = [...oneSample(url, oneRead), '--skip-bad-files'];
    const { status, stderr } = await attempt(flags, { ...env, FOXTAIL_RETRIES: '2' });
    expect(stderr).toContain(
      `Error: ${url}: it could not be read in 3 attempts (the server answered 503)`,
    );
    expect(status).toBe(104);
    expect(server.requests).toHaveLength(5);
  });
});
