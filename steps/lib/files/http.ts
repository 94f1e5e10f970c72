// Every request to the network, by way of the proxy that the environment names.
import type { Dispatcher, RequestInit as UndiciRequest } from 'undici';
import { InputError, messageOf } from '../errors.ts';
import { importBundle } from '../package.ts';

/** As in curl, the lower-case spelling wins. An empty value is no value. */
function variable(name: string): string {
  return process.env[name.toLowerCase()]?.trim() || process.env[name]?.trim() || '';
}

/** Cluster manuals often leave the scheme out. The value is never shown: it may hold a password. */
function proxyIn(name: string): string {
  const value = variable(name);
  const url = value === '' || value.includes('://') ? value : `http://${value}`;
  if (url === '' || (/^(https?|socks5?):/i.test(url) && URL.canParse(url))) return url;
  throw new InputError(`${name} is not a proxy's address. Write it as http://HOST:PORT`);
}

/** One for each setting of the variables, so that connections are kept between requests. */
const dispatchers = new Map<string, Dispatcher>();

/**
 * `fetch` that honours HTTPS_PROXY, HTTP_PROXY and NO_PROXY, on every step of a redirect. Node's
 * own ignores them.
 */
export async function httpFetch(url: string | URL, request: RequestInit = {}): Promise<Response> {
  const routes = {
    httpProxy: proxyIn('HTTP_PROXY'),
    httpsProxy: proxyIn('HTTPS_PROXY'),
    noProxy: variable('NO_PROXY'),
  };
  if (!routes.httpProxy && !routes.httpsProxy) return fetch(url, request);

  const undici = await importBundle<typeof import('./proxy-client.ts')>('proxy-client');
  const key = JSON.stringify(routes);
  // Most proxies allow a tunnel to port 443 alone, so plain HTTP is forwarded.
  const dispatcher =
    dispatchers.get(key) ?? new undici.EnvHttpProxyAgent({ ...routes, proxyTunnel: false });
  dispatchers.set(key, dispatcher);
  const response = await undici.fetch(url, { ...(request as UndiciRequest), dispatcher });
  return response as unknown as Response;
}

/** A reply's body, refused once it is larger than `maxMib`. */
export async function readBody({ body }: Response, maxMib: number): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of (body ?? []) as unknown as AsyncIterable<Uint8Array>) {
    size += part.length;
    if (size > maxMib * 2 ** 20) throw new Error(`the answer is larger than ${maxMib} MiB`);
    parts.push(part);
  }
  return Buffer.concat(parts);
}

/** Why a request failed. fetch() says only "fetch failed"; the reason is its innermost cause. */
export function networkFault(error: unknown): string {
  let cause = error;
  while (cause instanceof Error && cause.cause instanceof Error) cause = cause.cause;
  const reason = messageOf(cause) || 'no connection';
  if (cause === error) return reason;
  const proxies = ['HTTPS_PROXY', 'HTTP_PROXY'].filter(variable).join(' and ');
  return proxies
    ? `${reason}; check ${proxies}, and NO_PROXY`
    : `${reason}; behind a proxy, set HTTPS_PROXY`;
}
