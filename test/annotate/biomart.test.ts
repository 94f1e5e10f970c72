import type { RequestListener, ServerResponse } from 'node:http';
import { expect, test } from 'vitest';
import { chooseDataset, lookUp } from '../../steps/annotate/biomart.ts';
import { analyseReads, withServer } from '../support/analysis.ts';
import { startProxy, useProxies } from '../support/proxy.ts';

type Fault = (response: ServerResponse) => void;
const NO_WAIT = [0, 0, 0];
const ids = Array.from({ length: 1200 }, (_, n) => `ENSMUST${String(n).padStart(11, '0')}`);

/** As strict as Ensembl. Answers with the faults first, then knows every id but the first. */
function mart(...faults: (Fault | undefined)[]) {
  const queries: string[] = [];
  const listener: RequestListener = ({ method, url = '' }, response) => {
    if (method !== 'GET') return response.writeHead(405).end();
    if (url.length > 8000) return response.writeHead(414).end();
    const query = new URL(url, 'http://localhost').searchParams.get('query');
    if (!query) return response.writeHead(400).end();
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
  ['mmusculus', undefined, 'jun2026.archive', 'default', 'mmusculus_gene_ensembl'],
  ['athaliana', undefined, 'jun2026-plants', 'plants_mart', 'athaliana_eg_gene'],
  ['scerevisiae', undefined, 'jun2026-fungi', 'fungi_mart', 'scerevisiae_eg_gene'],
  ['hvulgare', 'plants', 'jun2026-plants', 'plants_mart', 'hvulgare_eg_gene'],
] as const)('%s is sought in the right mart', (species, chosen, host, schema, name) => {
  const url = `https://${host}.ensembl.org/biomart/martservice`;
  expect(chooseDataset(species, chosen)).toEqual({ url, schema, name });
});

test('asks in batches, and never twice about an id', async () => {
  const { queries, listener } = mart();
  await withServer(listener, async (url) => {
    const dataset = chooseDataset('athaliana', undefined, url);
    const { entries } = await lookUp(dataset, [...ids, '"/><x'], NO_WAIT);
    expect(queries.flatMap((query) => query.match(/ENSMUST\d+/g))).toEqual(ids);
    expect(queries[0]).toMatch(/virtualSchemaName="plants_mart".*name="athaliana_eg_gene"/);
    expect(entries.get(ids[1199])).toEqual({
      symbol: 'Gene1199',
      description: 'a gene',
      biotype: 'lncRNA',
    });
    expect((await lookUp(dataset, ids, NO_WAIT)).entries).toEqual(entries);
    expect(queries).toHaveLength(5);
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
    const answered = queries[0].match(/ENSMUST/g)!.length;
    expect([failed.entries.size, failed.failure]).toEqual([
      answered,
      expect.stringContaining(cause),
    ]);
    const mended = await lookUp(dataset, ids, NO_WAIT);
    expect([mended.entries.size, mended.failure, queries.length]).toEqual([1200, undefined, 10]);
  });
});

test('short ids go 500 at a time, and a refusal is not retried', async () => {
  const { queries, listener } = mart(undefined, (response) => response.writeHead(403).end());
  await withServer(listener, async (url) => {
    const short = Array.from({ length: 600 }, (_, n) => `t${n}`);
    const { entries, failure } = await lookUp(chooseDataset('x', undefined, url), short, NO_WAIT);
    expect([entries.size, failure, queries.length]).toEqual([500, 'it answered 403', 2]);
  });
});

test('asks through a proxy', async () => {
  await withServer(mart().listener, async (url) => {
    const proxy = await startProxy(Number(new URL(url).port));
    useProxies({ HTTP_PROXY: proxy.address });
    const { entries } = await lookUp(chooseDataset('x', undefined, url), [ids[1]], NO_WAIT);
    expect([entries.get(ids[1])?.symbol, proxy.seen.length]).toEqual(['Gene1', 1]);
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
