// Signal at URLs. Nextflow runs offline, so it would fail if it turned to a plugin for a bucket.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { queryOf, serveBucket } from '../remote/bucket.ts';
import { barcodedRun, filesHolding, run } from '../remote/support.ts';
import { confinedTo, FileServer } from '../support/file-server.ts';
import { testNeeding } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { contentsOf, placeIn, writeIn } from '../support/sample.ts';
import { writeFast5, writePod5 } from '../support/signal.ts';
import { countByProcess, EVERY_LAUNCH, hasNextflow, Launch } from './support/pipeline.ts';

const { reads, bam, pod5 } = await barcodedRun(72, 'nextflow');

function launchIn(env: NodeJS.ProcessEnv) {
  const launch = new Launch();
  launch.hasReports = true;
  launch.env = env as Record<string, string>;
  return launch;
}

testNeeding(
  [hasNextflow],
  'signal is read in place, and a renewed link reruns nothing',
  async () => {
    const bucket = scratch();
    await writePod5(placeIn(bucket, 'amazon/a.pod5'), reads.slice(0, 24));
    await writeFast5(placeIn(bucket, 'amazon/b.fast5'), reads.slice(24, 30));
    await writePod5(placeIn(bucket, 'google/c.pod5'), reads.slice(30, 48));
    const signed = await writePod5(placeIn(scratch(), 'd.pod5'), reads.slice(48, 66));
    const whole = await writePod5(placeIn(scratch(), 'e.pod5'), reads.slice(66));

    const { server: store, env } = await serveBucket(bucket);
    store.habits.busyEvery = 13;
    let secret = 'SECRET1';
    const web = await FileServer.start({ 'd.pod5': signed, 'calls.bam': bam });
    web.habits.intercept = ({ url, method }, reply) =>
      !(method === 'GET' && url!.endsWith(secret)) && reply.writeHead(403).end();
    const plain = await FileServer.start({ 'e.pod5': whole }, { ignoresRange: true });

    const sheetOf = (from: string, places: string[]) =>
      ['sample,reads,pod5,barcode']
        .concat(
          ['01', '02'].flatMap((code) =>
            places.map((at) => `s${code},${from},${at},barcode${code}`),
          ),
        )
        .join('\n');
    const launch = launchIn(env);
    const start = (...flags: string[]) => {
      const link = (name: string) => `${web.url}/${name}?X-Amz-Signature=${secret}`;
      const places = [
        's3://runs/amazon',
        'gs://runs/google/',
        link('d.pod5'),
        `${plain.url}/e.pod5`,
      ];
      const sheet = writeIn(launch.folder, 'sheet.csv', sheetOf(link('calls.bam'), places));
      return launch.run('--input', sheet, '--part_size', 7, ...flags);
    };

    const log = await start();
    const here = sheetOf(bam, [join(bucket, 'amazon'), join(bucket, 'google'), signed, whole]);
    const { tables } = await run(['--input', writeIn(scratch(), 'sheet.csv', here)]);
    expect(contentsOf(launch.results)).toEqual(tables);
    expect(launch.tasks('EXTRACT')).toHaveLength(4);
    // Two barcodes of six.
    for (const server of [store, web]) expect(server.share(/pod5$/)).toBeLessThan(0.4);
    expect([store.share(/fast5$/), plain.share(), web.share(/bam$/)]).toEqual([
      expect.closeTo(1),
      1,
      expect.closeTo(1),
    ]);
    expect(store.requests.filter((request) => queryOf(request).has('prefix'))).toHaveLength(2);
    expect(log).toMatch(/e\.pod5.*ignores byte ranges/);

    secret = 'SECRET2';
    const again = await start('-resume');
    expect(countByProcess(launch.rerunTasks())).toEqual(EVERY_LAUNCH);
    expect(log + again + readFileSync(join(launch.folder, '.nextflow.log.1'))).not.toContain(
      'SECRET',
    );
    expect(filesHolding(launch.results, 'SECRET')).toEqual([]);
  },
);

testNeeding([hasNextflow], 'a signed link among the parameters reaches no result', async () => {
  const web = await FileServer.start({ 'run.pod5': pod5, 'calls.bam': bam });
  // Only Nextflow's own requests for this file get through, as if tasks had no way to the server.
  web.put('far.pod5', readFileSync(await writePod5(placeIn(scratch(), 'far.pod5'), [])));
  web.habits.intercept = ({ url, headers }, reply) =>
    url === '/far.pod5' && headers['user-agent'] === 'node' && reply.writeHead(503).end();
  const rows = ['run.pod5?token=SECRET', 'far.pod5'].map((name) => `s,${bam},${web.url}/${name}`);
  web.put('sheet.csv', Buffer.from(['sample,reads,pod5', ...rows].join('\n')));

  const launch = launchIn({ ...confinedTo(web.url), FOXTAIL_RETRIES: '0' });
  const log = await launch.run('--input', `${web.url}/sheet.csv?token=SECRET`);
  expect(log).toMatch(/far\.pod5.*Nextflow will try to stage it/);
  expect(web.sent['far.pod5']).toBeGreaterThan(0);
  expect(log).not.toContain('SECRET');
  expect(filesHolding(launch.results, 'SECRET')).toEqual([]);
});
