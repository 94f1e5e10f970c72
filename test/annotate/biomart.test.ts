import type { RequestListener, ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { chooseDataset, lookUp } from '../../steps/annotate/biomart.ts';
import { analyseReads, withServer } from '../support/analysis.ts';

type Fault = (response: ServerResponse) => void;
const NO_WAIT = [0, 0, 0];
const ids = Array.from({ length: 1200 }, (_, n) => `ENSMUST${String(n).padStart(11, '0')}`);

/** Answers with the faults first, then knows every id but the first. */
function mart(...faults: (Fault | undefined)[]) {
  const queries: string[] = [];
  const listener: RequestListener = async (request, response) => {
    const query = new URLSearchParams(await text(request)).get('query') ?? '';
    queries.push(query);
    const fault = faults.shift();
    if (fault) return fault(response);
    const asked = /"ensembl_transcript_id" value="([^"]*)"/.exec(query)![1].split(',');
    const known = asked.filter((id) => id !== ids[0]);
    const rows = known.map((id) => `${id}\tGene${Number(id.slice(7))}\ta gene\tlncRNA\n`);
    response.end(rows.join('') + (query.includes('completionStamp="1"') ? '[success]\n' : ''));
  };
  return { queries, listener };
}

test.each([
  ['mmusculus', undefined, 'www', 'default', 'mmusculus_gene_ensembl'],
  ['athaliana', undefined, 'plants', 'plants_mart', 'athaliana_eg_gene'],
  ['scerevisiae', undefined, 'fungi', 'fungi_mart', 'scerevisiae_eg_gene'],
  ['hvulgare', 'plants', 'plants', 'plants_mart', 'hvulgare_eg_gene'],
] as const)('%s is sought in the right mart', (species, chosen, host, schema, name) => {
  const url = `https://${host}.ensembl.org/biomart/martservice`;
  expect(chooseDataset(species, chosen)).toEqual({ url, schema, name });
});

test('asks in batches, and never twice about an id', async () => {
  const { queries, listener } = mart();
  await withServer(listener, async (url) => {
    const dataset = chooseDataset('athaliana', undefined, url);
    const { entries } = await lookUp(dataset, [...ids, '"/><x'], NO_WAIT);
    expect(queries.map((query) => query.match(/ENSMUST/g)!.length)).toEqual([500, 500, 200]);
    expect(queries[0]).toMatch(/virtualSchemaName="plants_mart".*name="athaliana_eg_gene"/);
    expect(entries.get(ids[1199])).toEqual({
      symbol: 'Gene1199',
      description: 'a gene',
      biotype: 'lncRNA',
    });
    expect((await lookUp(dataset, ids, NO_WAIT)).entries).toEqual(entries);
    expect(queries).toHaveLength(3);
  });
});

test.each<[string, Fault]>([
  ['answered 503', (response) => response.writeHead(503).end()],
  ['web page', (response) => response.end('\n<html><title>Service unavailable</title></html>')],
  ['cut off', (response) => response.end(`${ids[1]}\tWrong\ta gene\tlnc`)],
  ['wrong columns', (response) => response.end(`${ids[1]}\tWrong\n[success]\n`)],
  ['Database', (response) => response.end('Query ERROR: caught BioMart::Exception::Database: x')],
  ['closed', (response) => response.destroy()],
])('retries after "%s", and caches only whole replies', async (cause, fault) => {
  const { listener, queries } = mart(undefined, ...Array<Fault>(5).fill(fault));
  await withServer(listener, async (url) => {
    const dataset = chooseDataset('mmusculus', undefined, url);
    const failed = await lookUp(dataset, ids, NO_WAIT);
    expect([failed.entries.size, failed.failure]).toEqual([500, expect.stringContaining(cause)]);
    const mended = await lookUp(dataset, ids, NO_WAIT);
    expect([mended.entries.size, mended.failure, queries.length]).toEqual([1200, undefined, 8]);
  });
});

test('names reach the tables, through a redirect', async () => {
  const { listener } = mart((response) => response.writeHead(302, { location: '/other' }).end());
  await withServer(listener, async (biomartUrl) => {
    const reads = [{ contig: `${ids[7]}.2` }, { contig: ids[0] }];
    const { table, findings } = await analyseReads([{ name: 's', reads }], {
      species: 'drerio',
      biomartUrl,
    });
    expect(table('merged.tsv.gz').map((row) => row.symbol)).toEqual(['Gene7', ids[0]]);
    expect([findings.annotation, findings.warnings]).toEqual([{ biomart: 1, contig: 1 }, []]);
  });
});

test('an unknown species is not retried, and the run goes on with a warning', async () => {
  const error =
    'Query ERROR: caught BioMart::Exception::Usage: Dataset yeti_gene_ensembl NOT FOUND';
  const { listener, queries } = mart((response) => response.end(error));
  await withServer(listener, async (biomartUrl) => {
    const { findings } = await analyseReads([{ name: 's', reads: [{}] }], {
      species: 'yeti',
      biomartUrl,
    });
    expect([queries.length, findings.warnings]).toEqual([
      1,
      [expect.stringContaining('NOT FOUND')],
    ]);
  });
});
