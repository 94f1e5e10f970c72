import { spawn } from 'node:child_process';
import { createVerify, generateKeyPairSync } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request as forward } from 'node:http';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { confinedTo, FileServer } from '../support/file-server.ts';
import { PYTHON, pythonModule, testNeeding } from '../support/needs.ts';
import { startProxy } from '../support/proxy.ts';
import { bundle, foxtail, ROOT, scratch, succeeds } from '../support/run.ts';
import { placeIn, writeIn } from '../support/sample.ts';
import { writePod5 } from '../support/signal.ts';
import { PAGE, queryOf, serveBucket } from './bucket.ts';
import { barcodedRun, filesHolding, run } from './support.ts';

const { reads, bam } = await barcodedRun(60, 'stores');
const bucket = scratch();
const NAMES = ['pod5/a.pod5', 'pod5/pass/b c+é#1?.pod5', 'pod5/z.pod5'];
for (const [index, name] of NAMES.entries()) {
  await writePod5(placeIn(bucket, name), reads.slice(20 * index, 20 * index + 20));
}
writeIn(bucket, 'bam/calls.bam', readFileSync(bam));
for (const other of ['pod5/.cache/x.pod5', 'pod5-old/x.pod5']) writeIn(bucket, other, 'Not wanted');
const inBucket = (root: string) => [
  '--reads',
  `${root}/bam/`,
  '--pod5',
  `${root}/pod5`,
  '--sample',
  's',
];
const local = await run(inBucket(bucket));

const index = (url: string, env: NodeJS.ProcessEnv) =>
  bundle('index', ['--signal', url, '--output', join(scratch(), 'index.arrow')], { env });

describe.each(['s3', 'gs'])('%s://', (scheme) => {
  test('folders of a public bucket need no credentials, and a rerun only lists them', async () => {
    const { server, env } = await serveBucket(bucket);
    const { tables, outdir } = await run(inBucket(`${scheme}://runs`), env);
    expect(tables).toEqual(local.tables);
    expect(server.share()).toBeLessThan(1.05);
    const lists = server.requests.filter((request) => queryOf(request).get('prefix') === 'pod5/');
    expect(lists).toHaveLength(4 / PAGE);

    server.resetCounts();
    expect((await run(inBucket(`${scheme}://runs`), env, outdir)).tables).toEqual(local.tables);
    expect(server.sent).toEqual({});
    await succeeds(foxtail(['plot', reads[30].read_id, '--results', outdir, '-o', '-'], { env }));
    expect(Object.keys(server.sent)).toEqual([NAMES[1]]);
  });

  test('a private one says that credentials are missing', async () => {
    const { env } = await serveBucket(bucket, () => false);
    const { status, stderr } = await index(`${scheme}://runs/pod5/a.pod5`, env);
    expect(stderr).toMatch(/a.pod5: access is denied.*No credentials.*Set (AWS|GOOGLE)_/);
    expect(status).toBe(2);
  });
});

describe('credentials', () => {
  const KEYS = { AWS_ACCESS_KEY_ID: 'dummy', AWS_SECRET_ACCESS_KEY: 'dummy' };

  test("a Google service account's token is good for its key", async () => {
    const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const { env } = await serveBucket(bucket, ({ headers }) => {
      const [, signed, signature] = /^Bearer (.*)\.(.*)$/.exec(headers.authorization ?? '') ?? [];
      return (
        !!signed && createVerify('sha256').update(signed).verify(publicKey, signature, 'base64url')
      );
    });
    const private_key = privateKey.export({ type: 'pkcs8', format: 'pem' });
    const account = JSON.stringify({
      type: 'service_account',
      client_email: 'a@example.invalid',
      private_key,
    });
    // Were the library to ask Google for a token, the request would end here.
    const proxy = await startProxy(1);
    const withKey = (text: string) => ({
      ...env,
      GOOGLE_APPLICATION_CREDENTIALS: writeIn(scratch(), 'key.json', text),
      HTTPS_PROXY: `http://${proxy.address}`,
      NO_PROXY: '127.0.0.1',
    });
    await succeeds(index('gs://runs/pod5/a.pod5', withKey(account)));
    const { stderr } = await index('gs://runs/pod5/a.pod5', withKey('{"private_key": SECRET}'));
    expect(stderr).toContain('No credentials could be used');
    expect(stderr).not.toContain('SECRET');
    expect(proxy.seen).toEqual([]);
  });

  test('keys that a public bucket refuses are left out', async () => {
    const { env } = await serveBucket(bucket, ({ headers }) => !headers.authorization);
    expect((await index('s3://runs/pod5/a.pod5', { ...env, ...KEYS })).status).toBe(0);
  });

  test("a profile's role is assumed through the proxy, and the bucket's region is found", async () => {
    const scope = /Credential=ROLE\/\d+\/eu-north-1\/s3\//;
    const { server, env } = await serveBucket(bucket, ({ headers }) =>
      scope.test(headers.authorization ?? ''),
    );
    const asBucket = server.habits.intercept!;
    const role =
      '<AssumeRoleResponse><AssumeRoleResult><Credentials><AccessKeyId>ROLE</AccessKeyId>' +
      '<SecretAccessKey>dummy</SecretAccessKey><SessionToken>dummy</SessionToken>' +
      '<Expiration>2999-01-01T00:00:00Z</Expiration></Credentials></AssumeRoleResult></AssumeRoleResponse>';
    server.habits.intercept = (request, reply) =>
      request.method === 'POST'
        ? reply.end(role)
        : asBucket(request, reply.setHeader('x-amz-bucket-region', 'eu-north-1'));
    const profiles = [
      '[profile lab]\nrole_arn=arn:aws:iam::123456789012:role/reader\nsource_profile=own',
      '[profile own]\naws_access_key_id=dummy\naws_secret_access_key=dummy',
    ];
    writeIn(env.HOME!, '.aws/config', profiles.join('\n'));
    const proxy = await startProxy(server.port);
    await succeeds(
      index('s3://runs/pod5/a.pod5', { ...env, AWS_PROFILE: 'lab', HTTP_PROXY: proxy.address }),
    );
    expect(proxy.seen).toHaveLength(server.requests.length);
  });

  testNeeding(
    [pythonModule('moto')],
    'moto accepts the signatures, and only with the right key',
    async () => {
      const relay = await FileServer.start();
      const env = confinedTo(relay.url);
      const script = join(ROOT, 'test/remote/s3_server.py');
      const python = spawn(PYTHON, [script, bucket], {
        env: { ...process.env, ...env },
        stdio: ['pipe', 'pipe', 'inherit'],
      });
      onTestFinished(() => void python.kill());
      const moto = JSON.parse(String(await once(python.stdout, 'data')));
      let bytes = 0;
      relay.habits = {
        busyEvery: 9,
        intercept: ({ url, method, headers }, reply) =>
          forward(moto.url + url, { method, headers }, (answer) => {
            if (url!.includes('.pod5')) answer.on('data', (piece) => (bytes += piece.length));
            answer.pipe(reply.writeHead(answer.statusCode!, answer.headers));
          }).end(),
      };
      const keys = { ...env, AWS_ACCESS_KEY_ID: moto.id, AWS_SECRET_ACCESS_KEY: moto.secret };
      const { tables, outdir } = await run([...inBucket('s3://runs'), '--part-size', 10], keys);
      expect(tables).toEqual(local.tables);
      const size = NAMES.reduce((sum, name) => sum + readFileSync(join(bucket, name)).length, 0);
      expect(bytes / size).toBeLessThan(1.05);
      expect([moto.id, moto.secret].flatMap((key) => filesHolding(outdir, key))).toEqual([]);
      const refused = await index('s3://runs/pod5/a.pod5', {
        ...keys,
        AWS_SECRET_ACCESS_KEY: 'wrong',
      });
      expect(refused.stderr).toMatch(/access is denied.*SignatureDoesNotMatch/);
    },
  );
});
