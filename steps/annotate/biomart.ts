// Asks Ensembl's BioMart for the names of transcripts.
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '../lib/errors.ts';
import { readCached, sha256Of, writeCached } from '../lib/files/download.ts';
import type { Mart } from '../lib/options/analysis.ts';

/** Ensembl advises at most 500 values for a filter. */
const BATCH_SIZE = 500;
const RETRY_DELAYS_MS = [1000, 4000, 16_000];
const TIMEOUT_MS = 120_000;
const MAX_REPLY_BYTES = 16 * 2 ** 20;
const ATTRIBUTES = [
  'ensembl_transcript_id',
  'external_gene_name',
  'description',
  'transcript_biotype',
];
/** With completionStamp set, a whole reply ends in this line. */
const STAMP = '[success]';

/** Species that are not in the main mart, or not only there. Others need --mart. */
const MART_SPECIES: Partial<Record<Mart, string[]>> = {
  plants: ['athaliana', 'osativa', 'zmays', 'taestivum', 'gmax', 'bdistachyon', 'creinhardtii'],
  fungi: ['scerevisiae', 'spombe', 'sjaponicus', 'ncrassa', 'calbicans', 'anidulans'],
  protists: ['tbrucei', 'pfalciparum', 'lmajor'],
};

export interface Dataset {
  url: string;
  schema: string;
  name: string;
}

export interface MartEntry {
  symbol: string;
  description: string;
  biotype: string;
}

export function chooseDataset(species: string, chosen?: Mart, url?: string): Dataset {
  const known = Object.entries(MART_SPECIES).find(([, list]) => list.includes(species))?.[0];
  const mart = chosen ?? known ?? 'ensembl';
  const isMain = mart === 'ensembl';
  return {
    url: url ?? `https://${isMain ? 'www' : mart}.ensembl.org/biomart/martservice`,
    schema: isMain ? 'default' : `${mart}_mart`,
    name: `${species}_${isMain ? 'gene_ensembl' : 'eg_gene'}`,
  };
}

function buildQuery({ schema, name }: Dataset, ids: string[]): string {
  return (
    '<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE Query>' +
    `<Query virtualSchemaName="${schema}" formatter="TSV" header="0" uniqueRows="1" ` +
    'datasetConfigVersion="0.6" completionStamp="1">' +
    `<Dataset name="${name}" interface="default">` +
    `<Filter name="ensembl_transcript_id" value="${ids.join(',')}"/>` +
    ATTRIBUTES.map((attribute) => `<Attribute name="${attribute}"/>`).join('') +
    '</Dataset></Query>'
  );
}

/** BioMart reports its faults with status 200, so only the text tells. InputError: no retry helps. */
function parseReply(text: string): [string, MartEntry][] {
  const error = /^Query ERROR.*/m.exec(text)?.[0].slice(0, 300);
  if (error) throw error.includes('Exception::Usage') ? new InputError(error) : new Error(error);
  if (/^\s*</.test(text)) throw new Error('it sent a web page in place of a table');
  const lines = text.trimEnd().split(/\r?\n/);
  if (lines.pop() !== STAMP) throw new Error('its reply was cut off');
  return lines.filter(Boolean).map((line) => {
    const cells = line.split('\t');
    if (cells.length !== ATTRIBUTES.length) throw new Error('its reply has the wrong columns');
    const [id = '', symbol = '', description = '', biotype = ''] = cells;
    return [id, { symbol, description, biotype }];
  });
}

/** Follows redirects itself: fetch() would turn the POST into a GET and lose the query. */
async function post(url: string, query: string, redirectsLeft = 3): Promise<string> {
  const response = await fetch(url, {
    method: 'POST',
    body: new URLSearchParams({ query }),
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  if (!response.ok || !response.body) {
    await response.body?.cancel();
    const next = response.headers.get('location');
    if (next && redirectsLeft > 0) return post(new URL(next, url).href, query, redirectsLeft - 1);
    throw new Error(`it answered ${response.status}`);
  }
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const part of response.body as unknown as AsyncIterable<Uint8Array>) {
    if ((size += part.length) > MAX_REPLY_BYTES) throw new Error('its reply is over 16 MiB');
    parts.push(part);
  }
  return Buffer.concat(parts).toString();
}

async function ask(url: string, query: string, delays: number[]): Promise<[string, MartEntry][]> {
  try {
    return parseReply(await post(url, query));
  } catch (error) {
    if (error instanceof InputError || delays.length === 0) throw error;
    await sleep(delays[0]);
    return ask(url, query, delays.slice(1));
  }
}

/**
 * What BioMart knows of these ids. Every answer is cached, "unknown" too, so that a later run asks
 * only about new ids. If it fails, `failure` says why, and the answers so far are still given.
 */
export async function lookUp(
  dataset: Dataset,
  ids: string[],
  delays = RETRY_DELAYS_MS,
): Promise<{ entries: Map<string, MartEntry | null>; failure?: string }> {
  const cacheName = `biomart/${dataset.name}-${sha256Of(Buffer.from(dataset.url)).slice(0, 12)}.json`;
  const cached = readCached(cacheName)?.toString() ?? '[]';
  const entries = new Map(JSON.parse(cached) as [string, MartEntry | null][]);
  const known = entries.size;
  // Other characters would need escaping, and no Ensembl id has them.
  const wanted = ids.filter((id) => /^[\w.:()-]{1,100}$/.test(id) && !entries.has(id)).sort();
  let failure: string | undefined;
  try {
    for (let start = 0; start < wanted.length; start += BATCH_SIZE) {
      const batch = wanted.slice(start, start + BATCH_SIZE);
      const found = new Map(await ask(dataset.url, buildQuery(dataset, batch), delays));
      for (const id of batch) entries.set(id, found.get(id) ?? null);
    }
  } catch (error) {
    // fetch() says only "fetch failed"; the reason is its cause.
    failure = messageOf((error instanceof Error && error.cause) || error) || 'no connection';
  }
  if (entries.size > known) writeCached(cacheName, Buffer.from(JSON.stringify([...entries])));
  return { entries, failure };
}
