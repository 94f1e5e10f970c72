// The transcripts that reclassification leaves alone, from whichever source the options give.
import { readFileSync, statSync } from 'node:fs';
import { parseContig } from '../lib/formats/transcript-ids.ts';
import type { Transcript } from '../lib/exchange/annotated/annotated.ts';
import { badFile } from '../lib/errors.ts';
import { fetchPinned, type PinnedFile } from '../lib/files/download.ts';
import { readBytes, readText } from '../lib/files/text.ts';
import type { ReclassifyOptions } from '../lib/options/analysis.ts';
import type { Reclassification } from '../lib/exchange/results/analysis.ts';
import { MAX_RDATA_BYTES, parseRdata } from '../lib/formats/rdata.ts';
import { aRichTranscripts } from './reference.ts';

const PUBLISHED: PinnedFile = {
  name: 'whitelist.RData',
  url: 'https://raw.githubusercontent.com/LRB-IIMCB/ninetails/5810b8a5f4fbe0dffbb3c70c16c37eb0e8ea75b7/inst/extdata/whitelists/whitelist.RData',
  sha256: '7c8f82fe9211b10084b8faa40e3151ddbcf7eef8ea424d92376d460d6b11efa2',
  manualUse: 'pass it as --whitelist whitelist.RData',
};

/** The name of each species' vector in that file. */
const VECTORS = new Map([
  ['mmusculus', 'mouse_whitelist'],
  ['hsapiens', 'human_whitelist'],
  ['athaliana', 'arabidopsis_whitelist'],
  ['scerevisiae', 'saccer_whitelist'],
  ['celegans', 'celegans_whitelist'],
  ['tbrucei', 'trypa_whitelist'],
]);

export interface Whitelist {
  source: Reclassification['whitelist']['source'];
  ids: Set<string>;
}

/** The species' own vector if there is one; else all of them, as ids do not recur across species. */
function idsOfRdata(bytes: Buffer, path: string, species = ''): string[] {
  const vectors = parseRdata(bytes, path);
  return vectors.get(VECTORS.get(species) ?? '') ?? [...vectors.values()].flat();
}

async function startOf(path: string): Promise<string> {
  for await (const bytes of readBytes(path)) return bytes.toString('latin1', 0, 8);
  return '';
}

async function idsOfFile(path: string, species?: string): Promise<string[]> {
  const remedy = 'Give the ids as a text file, one a line.';
  const start = await startOf(path);
  if (/^(BZh\d1AY|\xfd7zXZ|X\n\0\0)/.test(start)) {
    throw badFile(path, 'this is an RDS file, or is compressed with bzip2 or xz', remedy);
  }
  if (/^RD[ABX]\d\n/.test(start)) {
    if (statSync(path).size > MAX_RDATA_BYTES) throw badFile(path, 'it is over 64 MiB', remedy);
    return idsOfRdata(readFileSync(path), path, species);
  }
  // Every word counts, so the ids may stand in any column; other words match no transcript.
  return (await readText(path)).replace(/^[ \t]*#.*/gm, '').split(/[\s,;"]+/);
}

async function chooseIds({
  whitelist,
  species,
  reference,
}: ReclassifyOptions): Promise<[Whitelist['source'], string[]]> {
  if (whitelist !== undefined) return ['file', await idsOfFile(whitelist, species)];
  if (VECTORS.has(species ?? '')) {
    return ['species', idsOfRdata(await fetchPinned(PUBLISHED), PUBLISHED.name, species)];
  }
  const computed = reference === undefined ? undefined : await aRichTranscripts(reference);
  return computed ? ['reference', computed] : ['none', []];
}

/** Without what Ensembl, RefSeq, SGD and VEuPathDB put around an id, as in YBR237W_mRNA. */
function bareId(id: string): string {
  const bare = id.replace(/^(transcript:|gene:|rna-|gene-)|([_:-][a-z]+RNA|_id\d{3})$/g, '');
  return parseContig(bare).id;
}

/** A list may name the gene, AT1G53480 or C54G10.6a, whose transcripts add a number to it. */
export function isListed({ id, geneId, members = [] }: Transcript, ids: Set<string>): boolean {
  return [id, ...members, ...(geneId ? [geneId] : [])]
    .map(bareId)
    .some((name) => ids.has(name) || ids.has(name.replace(/\.\d{1,2}$/, '')));
}

export async function loadWhitelist(options: ReclassifyOptions): Promise<Whitelist> {
  const [source, names] = await chooseIds(options);
  // Some ids of the published list end in a space.
  const ids = names.map((name) => bareId(name.trim())).filter((id) => id !== '');
  return { source, ids: new Set(ids) };
}
