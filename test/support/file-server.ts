// A web server on loopback that counts what it sends, and misbehaves on request.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { listen } from './proxy.ts';
import { scratch } from './run.ts';

export interface Habits {
  ignoresRange?: boolean;
  /** Sends neither an ETag nor a date. */
  givesNoVersion?: boolean;
  /** Sends at most this much of a range. */
  longestRange?: number;
  /** Of the requests, every so many is answered 503, or cut off halfway. */
  busyEvery?: number;
  dropsEvery?: number;
  /** Gives true if it has answered the request itself. */
  intercept?: (request: IncomingMessage, reply: ServerResponse) => unknown;
}

export const versionOf = (bytes: Buffer) => createHash('md5').update(bytes).digest('hex');

export class FileServer {
  readonly #files = new Map<string, { bytes: Buffer; version: string }>();
  habits: Habits = {};
  url = '';
  port = 0;
  requests: IncomingMessage[] = [];
  /** Bytes of each file that were handed to a connection. */
  sent: Record<string, number> = {};

  static async start(paths: Record<string, string> = {}, habits: Habits = {}) {
    const server = new FileServer();
    server.habits = habits;
    for (const [name, path] of Object.entries(paths)) server.put(name, readFileSync(path));
    server.port = await listen(createServer((request, reply) => server.#answer(request, reply)));
    server.url = `http://127.0.0.1:${server.port}`;
    return server;
  }

  put(name: string, bytes: Buffer) {
    this.#files.set(name, { bytes, version: versionOf(bytes) });
  }

  get files() {
    return [...this.#files].map(([name, { bytes, version }]) => ({ name, bytes, version }));
  }

  /** Bytes sent of the files whose names match, over their size. */
  share(names = /\.(pod5|fast5)$/) {
    const files = this.files.filter(({ name }) => names.test(name));
    const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);
    return (
      sum(files.map(({ name }) => this.sent[name] ?? 0)) /
      sum(files.map(({ bytes }) => bytes.length))
    );
  }

  resetCounts() {
    this.sent = {};
    this.requests = [];
  }

  send(name: string, request: IncomingMessage, reply: ServerResponse) {
    const file = this.#files.get(name);
    if (!file) return void reply.writeHead(404).end();
    const { ignoresRange, givesNoVersion, longestRange = Infinity, dropsEvery } = this.habits;
    const size = file.bytes.length;
    const [, first, last] = /^bytes=(\d+)-(\d+)$/.exec(request.headers.range ?? '') ?? [];
    let body = file.bytes;
    if (!givesNoVersion) reply.setHeader('etag', `"${file.version}"`);
    if (first && !ignoresRange) {
      if (+first >= size)
        return void reply.writeHead(416, { 'content-range': `bytes */${size}` }).end();
      body = body.subarray(+first, Math.min(+last + 1, +first + longestRange));
      reply.statusCode = 206;
      reply.setHeader('content-range', `bytes ${first}-${+first + body.length - 1}/${size}`);
    }
    reply.setHeader('content-length', body.length);
    if (request.method === 'HEAD') return void reply.end();
    const drops = this.#isTurn(dropsEvery);
    if (drops) body = body.subarray(0, body.length >> 1);
    this.sent[name] = (this.sent[name] ?? 0) + body.length;
    if (drops) reply.write(body, () => reply.destroy());
    else reply.end(body);
  }

  #isTurn(every?: number) {
    return every !== undefined && this.requests.length % every === 0;
  }

  #answer(request: IncomingMessage, reply: ServerResponse) {
    this.requests.push(request);
    if (this.#isTurn(this.habits.busyEvery)) return void reply.writeHead(503).end();
    if (this.habits.intercept?.(request, reply)) return;
    this.send(decodeURIComponent(request.url!.replace(/^\/|\?.*/g, '')), request, reply);
  }
}

/** An environment in which every store and every credential chain ends at this loopback address. */
export function confinedTo(url: string): NodeJS.ProcessEnv {
  const inherited = Object.keys(process.env).filter((name) =>
    /^(AWS|GOOGLE|GCE|GCLOUD|CLOUDSDK)_|^(https?|no)_proxy$/i.test(name),
  );
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    HOME: scratch(),
    AWS_ENDPOINT_URL: url,
    AWS_EC2_METADATA_DISABLED: 'true',
    STORAGE_EMULATOR_HOST: url,
    METADATA_SERVER_DETECTION: 'none',
    // On one of Google's own machines, its library passes over the switch above.
    GCE_METADATA_HOST: new URL(url).host,
  };
}
