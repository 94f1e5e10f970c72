// A forwarding proxy on loopback. It sends everything to one port, whatever host is asked for.
import { once } from 'node:events';
import { createServer, request, type IncomingMessage, type Server } from 'node:http';
import { connect, type AddressInfo } from 'node:net';
import { onTestFinished, vi } from 'vitest';

/** Gives the port. The server is closed when the test ends. */
export async function listen(server: Server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return (server.address() as AddressInfo).port;
}

export async function startProxy(port: number, login?: string) {
  const seen: string[] = [];
  const admits = ({ method, url, headers }: IncomingMessage) => {
    seen.push(`${method} ${url}`);
    return !login || headers['proxy-authorization'] === `Basic ${btoa(login)}`;
  };
  const server = createServer((incoming, reply) => {
    if (!admits(incoming)) return void reply.writeHead(407).end();
    const { pathname, search } = new URL(incoming.url!);
    const { method, headers } = incoming;
    const target = { host: '127.0.0.1', port, path: pathname + search, method, headers };
    incoming.pipe(
      request(target, (answer) => answer.pipe(reply.writeHead(answer.statusCode!, answer.headers))),
    );
  });
  server.on('connect', (incoming, client) => {
    if (!admits(incoming)) return void client.end('HTTP/1.1 407 Log in\r\n\r\n');
    const upstream = connect(port, '127.0.0.1', () => {
      client.write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(upstream).pipe(client);
    });
    client.on('error', () => upstream.destroy());
    upstream.on('error', () => client.destroy());
  });
  return { address: `127.0.0.1:${await listen(server)}`, seen };
}

/** Sets these proxy variables and no others, until the test ends. */
export function useProxies(variables: Record<string, string>) {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy']) {
    for (const key of [name, name.toUpperCase()]) vi.stubEnv(key, variables[key]);
  }
  onTestFinished(() => void vi.unstubAllEnvs());
}
