// Installs foxtail as a stranger would: in an empty folder, with only the npm registry in reach.
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { dataFile, expectedFile, program, publicData, testNeeding } from '../support/needs.ts';
import { execute, readTsv, ROOT, scratch, succeeds } from '../support/run.ts';
import { sampleIn, writeIn } from '../support/sample.ts';
import { useLibrary } from './library.ts';

// onnxruntime-node's install script downloads through this proxy, which plays the firewall.
const firewall = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
await once(firewall, 'listening');
afterAll(() => void firewall.close());
const proxy = `http://127.0.0.1:${(firewall.address() as AddressInfo).port}`;

const STRANGER = {
  GLOBAL_AGENT_HTTP_PROXY: proxy,
  GLOBAL_AGENT_HTTPS_PROXY: proxy,
  // What this checkout's own scripts and .npmrc pass down.
  ONNXRUNTIME_NODE_INSTALL: undefined,
  npm_config_onnxruntime_node_install: undefined,
  npm_config_local_prefix: undefined,
};

const inFolder = (cwd: string, command: string, args: string[], env = {}) =>
  succeeds(execute(command, args, { cwd, env: { ...STRANGER, ...env } }));

async function pack() {
  const folder = scratch();
  await inFolder(ROOT, 'npm', ['pack', '--pack-destination', folder]);
  return join(folder, readdirSync(folder)[0]);
}

let packed: Promise<string> | undefined;
const tarball = () => (packed ??= pack());

/** Of the working tree, so that uncommitted changes are tested too. */
async function gitUrl() {
  const folder = scratch();
  const { stdout } = await inFolder(ROOT, 'git', ['ls-files', '-zco', '--exclude-standard']);
  for (const file of stdout.split('\0').filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(folder, file), { verbatimSymlinks: true });
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid'];
  await inFolder(folder, 'git', ['init']);
  await inFolder(folder, 'git', ['add', '.']);
  await inFolder(folder, 'git', [...identity, 'commit', '--no-gpg-sign', '--message', 'test']);
  return `git+file://${folder}`;
}

async function install(source: string, env = {}) {
  const home = scratch();
  writeIn(home, 'package.json', '{}');
  await inFolder(home, 'npm', ['install', '--no-audit', '--prefer-offline', source], env);
  return home;
}

async function installAndCall(source: string, env = {}) {
  const home = await install(source, env);
  const input = ['--reads', dataFile('drs/aligned_dorado_1.0.0.bam'), '--pod5', dataFile('drs')];
  const command = join(home, 'node_modules/.bin/foxtail');
  const { stderr } = await inFolder(home, command, [
    'run',
    ...input,
    '--sample',
    's',
    '--outdir',
    'out',
  ]);

  const { classes, qc } = sampleIn(join(home, 'out'));
  const labels = (rows: Record<string, string>[]) =>
    rows.map((row) => row.readname + row.class).sort();
  expect(labels(classes)).toEqual(labels(readTsv(expectedFile('drs/read_classes.tsv'))));
  expect(qc.models).toMatchObject([{ name: 'builtin' }]);
  expect(existsSync(join(home, 'out/report.html'))).toBe(true);
  return stderr;
}

testNeeding([publicData], 'from a tarball, it calls real reads', async () => {
  await installAndCall(await tarball());
});

testNeeding([publicData], "told to skip CUDA, it keeps ONNX Runtime's native build", async () => {
  const log = await installAndCall(await tarball(), { ONNXRUNTIME_NODE_INSTALL: 'skip' });
  expect(log).not.toContain('WebAssembly');
});

test('from a tarball, the library serves JavaScript and TypeScript', async () => {
  await useLibrary(await install(await tarball(), { ONNXRUNTIME_NODE_INSTALL: 'skip' }));
});

testNeeding([publicData, program('git')], 'from a git URL, it calls real reads', async () => {
  await installAndCall(await gitUrl());
});
