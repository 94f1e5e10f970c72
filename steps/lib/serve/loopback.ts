// A read-only server for this machine alone, which no foreign page can read or frame.
import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { codeOf, InputError } from '../errors.ts';

const ADDRESS = '127.0.0.1';
/** Any port, since an SSH tunnel may use another. It is the name that a foreign page would forge. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

/** A page as text, or data as an object. */
export type Reply = [status: number, body: string | object];

function refusalOf({ headers, method }: IncomingMessage): Reply | undefined {
  if (!OWN_HOST.test(headers.host ?? '')) return [403, { error: `Use the address ${ADDRESS}.` }];
  if (method !== 'GET' && method !== 'HEAD')
    return [405, { error: 'These results are read-only.' }];
  return undefined;
}

function send(response: ServerResponse, [status, body]: Reply): void {
  const isPage = typeof body === 'string';
  response.writeHead(status, {
    'Content-Type': `${isPage ? 'text/html' : 'application/json'}; charset=utf-8`,
    'Cache-Control': 'no-store',
    'Content-Security-Policy': "frame-ancestors 'none'",
    'Cross-Origin-Resource-Policy': 'same-origin',
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(isPage ? body : JSON.stringify(body));
}

export function listen(server: Server, port: number): Promise<void> {
  return new Promise((resolve, reject) => {
    server.once('error', (error) => {
      const isRefused = ['EADDRINUSE', 'EACCES'].includes(codeOf(error) ?? '');
      reject(
        isRefused ? new InputError(`Port ${port} is not free. Choose another --port.`) : error,
      );
    });
    server.listen(port, ADDRESS, resolve);
  });
}

export function answerWith(server: Server, answer: (url: string) => Promise<Reply>): void {
  server.on('request', (request, response) => {
    const refusal = refusalOf(request);
    if (refusal) send(response, refusal);
    else void answer(request.url ?? '').then((reply) => send(response, reply));
  });
}

export const urlOf = (server: Server): string =>
  `http://${ADDRESS}:${(server.address() as AddressInfo).port}/`;
