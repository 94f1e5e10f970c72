// Asks Ensembl's BioMart for the names of transcripts.
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../lib/errors.ts';
import { sha256Of } from '../lib/files/checksum.ts';
import { readCached, writeCached } from '../lib/files/download.ts';
import { httpFetch, networkFault, readBody } from '../lib/files/http.ts';
import type { Mart } from '../lib/options/analysis.ts';

/** Ensembl advises at most 500 values for a filter. */
const BATCH_SIZE = 500;
/** The query goes in the address, as POST is answered with 405. Servers refuse about 8,000. */
const MAX_URL_LENGTH = 6000;
/** Ensembl's new site has no BioMart. The archive of release 116, the last with one, keeps it. */
const ARCHIVE = 'jun2026';
const RETRY_DELAYS_MS = [1000, 4000, 16_000];
const TIMEOUT_MS = 120_000;
const MAX_REPLY_MIB = 16;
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
  const host = isMain ? `${ARCHIVE}.archive` : `${ARCHIVE}-${mart}`;
  return {
    url: url ?? `https://${host}.ensembl.org/biomart/martservice`,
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

function addressOf(dataset: Dataset, ids: string[]): string {
  const url = new URL(dataset.url);
  url.searchParams.set('query', buildQuery(dataset, ids));
  return url.href;
}

/** The ids in as few batches as fit into an address each. */
function* batchesOf(dataset: Dataset, ids: string[]): Generator<string[]> {
  const room = MAX_URL_LENGTH - addressOf(dataset, []).length;
  let [batch, length]: [string[], number] = [[], 0];
  for (const id of ids) {
    const added = new URLSearchParams({ '': `${id},` }).toString().length - 1;
    if (batch.length === BATCH_SIZE || (batch.length > 0 && length + added > room)) {
      yield batch;
      [batch, length] = [[], 0];
    }
    batch.push(id);
    length += added;
  }
  if (batch.length > 0) yield batch;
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

/** Follows redirects itself, as one to a mirror may leave the query out. */
async function get(url: string, redirectsLeft = 5): Promise<string> {
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const response = await httpFetch(url, { redirect: 'manual', signal });
  if (response.ok) return (await readBody(response, MAX_REPLY_MIB)).toString();
  await response.body?.cancel();
  const { status, headers } = response;
  const location = headers.get('location');
  if (location && redirectsLeft > 0) {
    const next = new URL(location, url);
    next.searchParams.set('query', new URL(url).searchParams.get('query')!);
    return get(next.href, redirectsLeft - 1);
  }
  const isPassing = status >= 500 || status === 408 || status === 429;
  throw new (isPassing ? Error : InputError)(`it answered ${status}`);
}

async function ask(url: string, delays: number[]): Promise<[string, MartEntry][]> {
  try {
    return parseReply(await get(url));
  } catch (error) {
    if (error instanceof InputError || delays.length === 0) throw error;
    await sleep(delays[0]);
    return ask(url, delays.slice(1));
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
    for (const batch of batchesOf(dataset, wanted)) {
      const found = new Map(await ask(addressOf(dataset, batch), delays));
      for (const id of batch) entries.set(id, found.get(id) ?? null);
    }
  } catch (error) {
    failure = networkFault(error);
  }
  if (entries.size > known) writeCached(cacheName, Buffer.from(JSON.stringify([...entries])));
  return { entries, failure };
}
