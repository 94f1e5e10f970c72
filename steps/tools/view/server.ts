// Serves one run's report and reads to this machine alone. No URL is ever taken for a file's path.
import { existsSync, readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { join } from 'node:path';
import { badFile, InputError, messageOf } from '../../lib/errors.ts';
import { log } from '../../lib/log.ts';
import { answerWith, listen, type Reply } from '../../lib/serve/loopback.ts';
import { RESIDUES } from '../../lib/exchange/results/labels.ts';
import { blocksOf, pageHtml, REPORT_FILE } from '../../report/html.ts';
import { FINAL_CLASSES, type ReadFilter, type SignalReply } from '../../report/page/view-api.ts';
import { withPath } from './fitted.ts';
import { prepareAgain } from './prepared.ts';
import { ReadIndex } from './read-index.ts';
import { openResults, type SampleResults } from './results.ts';
import { SignalStore } from './signal.ts';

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

async function answer(run: Run, url: string): Promise<Reply> {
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
  answerWith(server, (url) => answer(run, url));
  return { server, index: run.index };
}
