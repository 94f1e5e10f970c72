// Serves one run's report and reads to this machine alone. No URL is ever taken for a file's path.
import { existsSync, readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { join } from 'node:path';
import { badFile, codeOf, InputError, messageOf } from '../../lib/errors.ts';
import { log } from '../../lib/log.ts';
import { RESIDUES } from '../../lib/exchange/results/labels.ts';
import { blocksOf, pageHtml, REPORT_FILE } from '../../report/html.ts';
import { FINAL_CLASSES, type ReadFilter, type SignalReply } from '../../report/page/view-api.ts';
import { withPath } from './fitted.ts';
import { prepareAgain } from './prepared.ts';
import { ReadIndex } from './read-index.ts';
import { openResults, type SampleResults } from './results.ts';
import { SignalStore } from './signal.ts';

export const ADDRESS = '127.0.0.1';
/** Any port, since an SSH tunnel may use another. It is the name that a foreign page would forge. */
const OWN_HOST = /^(127\.0\.0\.1|localhost)(:\d+)?$/i;

interface Run {
  page: string;
  samples: SampleResults[];
  index: Promise<ReadIndex>;
  signals: SignalStore;
}

function wholeNumber(query: URLSearchParams, name: string): number | undefined {
  const text = query.get(name);
  if (text === null) return undefined;
  if (!/^\d{1,12}$/.test(text)) throw new InputError(`"${name}" takes a whole number.`);
  return Number(text);
}

function oneOf<Word extends string>(
  query: URLSearchParams,
  name: string,
  words: readonly Word[],
): Word | undefined {
  const word = words.find((each) => each === query.get(name));
  if (query.has(name) && !word) throw new InputError(`"${name}" takes ${words.join(', ')}.`);
  return word;
}

function filterOf(query: URLSearchParams): ReadFilter {
  const probability = query.has('probability') ? Number(query.get('probability')) : undefined;
  if (probability !== undefined && !(probability >= 0 && probability <= 1)) {
    throw new InputError('A probability lies between 0 and 1.');
  }
  return {
    sample: wholeNumber(query, 'sample'),
    transcript: query.get('transcript') ?? undefined,
    class: oneOf(query, 'class', FINAL_CLASSES),
    base: oneOf(query, 'base', RESIDUES),
    probability,
    id: query.get('id') ?? undefined,
  };
}

async function signalOf(run: Run, query: URLSearchParams): Promise<SignalReply> {
  const [sample = -1, row = Infinity] = [wholeNumber(query, 'sample'), wholeNumber(query, 'row')];
  const read = (await run.index).read(sample, row);
  const results = run.samples[sample]!;
  const signal = withPath(await run.signals.read(results.sample, read), read, results.qc);
  return {
    signal: { ...signal, raw: Array.from(signal.raw) },
    prepared: prepareAgain(read, signal.raw),
  };
}

/** A page as text, or data as an object. */
type Reply = [status: number, body: string | object];

async function answer(run: Run, { headers, method, url = '' }: IncomingMessage): Promise<Reply> {
  if (!OWN_HOST.test(headers.host ?? '')) return [403, { error: `Use the address ${ADDRESS}.` }];
  if (method !== 'GET' && method !== 'HEAD')
    return [405, { error: 'These results are read-only.' }];
  const [path] = url.split('?');
  const query = new URLSearchParams(url.slice(path!.length));
  try {
    if (path === '/') return [200, run.page];
    if (path === '/signal') return [200, await signalOf(run, query)];
    if (path !== '/reads') return [404, { error: 'There is no such page.' }];
    return [200, (await run.index).search(filterOf(query), wholeNumber(query, 'first') ?? 0)];
  } catch (error) {
    // A read without signal is an answer for the page to show, and no failure of the request.
    if (error instanceof InputError) return [200, { error: error.message }];
    log.warn(`${path}: ${messageOf(error)}`);
    return [500, { error: messageOf(error) }];
  }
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

function servedPage(folder: string): string {
  const path = join(folder, REPORT_FILE);
  if (!existsSync(path)) throw badFile(path, 'there is no report', 'Let the run finish first.');
  const blocks = blocksOf(readFileSync(path, 'utf8'));
  if (blocks) return pageHtml(blocks, { served: true });
  throw badFile(
    path,
    'the report is damaged, or from another version',
    'Run foxtail again to write it anew.',
  );
}

function listen(server: Server, port: number): Promise<void> {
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

/** The report is served at once, while the reads are still being indexed. */
export async function serveResults(options: {
  results: string;
  pod5?: string | string[];
  port: number;
}): Promise<{ server: Server; index: Promise<ReadIndex> }> {
  const samples = openResults(options.results);
  const page = servedPage(options.results);
  const signals = new SignalStore(options.pod5);
  const server = createServer();
  await listen(server, options.port);
  const run = { page, samples, signals, index: ReadIndex.build(options.results, samples) };
  server.on('request', (request, response) => {
    void answer(run, request).then((reply) => send(response, reply));
  });
  return { server, index: run.index };
}
