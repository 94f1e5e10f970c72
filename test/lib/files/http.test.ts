import { createServer } from 'node:http';
import { createServer as createSocketServer, type AddressInfo } from 'node:net';
import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { httpFetch, networkFault } from '../../../steps/lib/files/http.ts';
import { listen, startProxy, useProxies } from '../../support/proxy.ts';

async function setUp(login?: string) {
  const port = await listen(
    createServer(({ url, headers }, reply) => {
      if (url === '/moved') reply.writeHead(302, { location: `http://localhost:${port}/here` });
      reply.end(`${url} ${headers.range ?? 'whole'}`);
    }),
  );
  return { port, origin: `http://127.0.0.1:${port}`, proxy: await startProxy(port, login) };
}

const textOf = async (...request: Parameters<typeof httpFetch>) =>
  (await httpFetch(...request)).text();

describe('proxies', () => {
  test.each([
    ['HTTP_PROXY', 'http://'],
    ['http_proxy', 'http://'],
    ['HTTP_PROXY', ''],
  ])('%s=%sHOST:PORT forwards plain HTTP, with its headers', async (name, scheme) => {
    const { origin, proxy } = await setUp();
    useProxies({ http_proxy: '', [name]: scheme + proxy.address });
    expect(await textOf(`${origin}/a`, { headers: { range: 'bytes=0-9' } })).toBe('/a bytes=0-9');
    expect(proxy.seen).toEqual([`GET ${origin}/a`]);
  });

  test('HTTPS_PROXY tunnels TLS, and leaves plain HTTP alone', async () => {
    let firstByte: number | undefined;
    const server = createSocketServer((socket) =>
      socket.once('data', (bytes: Buffer) => {
        firstByte = bytes[0];
        socket.destroy();
      }),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    const { port } = server.address() as AddressInfo;
    const proxy = await startProxy(port);
    useProxies({ HTTPS_PROXY: proxy.address });
    await expect(httpFetch(`https://localhost:${port}/a`)).rejects.toThrow();
    expect(await textOf(`${(await setUp()).origin}/a`)).toBe('/a whole');
    expect(proxy.seen).toEqual([`CONNECT localhost:${port}`]);
    const TLS_HANDSHAKE = 22;
    expect(firstByte).toBe(TLS_HANDSHAKE);
  });

  test.each(['127.0.0.1', 'localhost, 127.0.0.1', '*'])('NO_PROXY=%s goes direct', async (list) => {
    const { origin, proxy } = await setUp();
    useProxies({ HTTP_PROXY: proxy.address, NO_PROXY: list });
    expect(await textOf(`${origin}/a`)).toBe('/a whole');
    expect(proxy.seen).toEqual([]);
  });

  test('each step of a redirect takes its own route', async () => {
    const { origin, port, proxy } = await setUp();
    useProxies({ HTTP_PROXY: proxy.address, no_proxy: '127.0.0.1' });
    expect(await textOf(`${origin}/moved`)).toBe('/here whole');
    expect(proxy.seen).toEqual([`GET http://localhost:${port}/here`]);
  });

  test('a password is sent, and is in no message', async () => {
    const { origin, proxy } = await setUp('ann:p@ss');
    useProxies({ HTTP_PROXY: `http://ann:p%40ss@${proxy.address}` });
    expect(await textOf(`${origin}/a`)).toBe('/a whole');

    for (const [value, words] of [
      [`http://ann:secret@${proxy.address}`, /407.*check HTTP_PROXY/],
      ['http://ann:secret@:port', /HTTP_PROXY is not a proxy's address/],
    ] as const) {
      useProxies({ HTTP_PROXY: value });
      const fault = await textOf(`${origin}/a`).catch(networkFault);
      expect(fault).toMatch(words);
      expect(fault).not.toContain('secret');
    }
  });
});
