import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { scratch } from '../../support/run.ts';
import { writeIn } from '../../support/sample.ts';

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A container registry on loopback until the test ends, and the setting that lets Podman use it. */
export async function startRegistry() {
  const folder = scratch();
  const address = `127.0.0.1:${await freePort()}`;
  const storage = { filesystem: { rootdirectory: join(folder, 'images') } };
  const config = writeIn(
    folder,
    'config.yml',
    JSON.stringify({ version: 0.1, storage, http: { addr: address } }),
  );
  const server = spawn('docker-registry', ['serve', config], { stdio: 'ignore' });
  onTestFinished(() => void server.kill());
  const answers = async () => (await fetch(`http://${address}/v2/`)).ok;
  await expect.poll(answers, { timeout: 60_000 }).toBe(true);

  const trust = `[[registry]]\nlocation = "${address}"\ninsecure = true\n`;
  return {
    address,
    env: { CONTAINERS_REGISTRIES_CONF: writeIn(folder, 'registries.conf', trust) },
  };
}
