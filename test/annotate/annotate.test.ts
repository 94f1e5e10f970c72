import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readGff } from '../../steps/lib/inputs/annotation/gff.ts';
import { indexContigs } from '../../steps/lib/inputs/annotation/known-contigs.ts';
import { parseContig } from '../../steps/lib/formats/transcript-ids.ts';
import { InputError } from '../../steps/lib/errors.ts';
import { dataFile, publicData, testNeeding } from '../support/needs.ts';
import { analyseReads, damaged, fileOf, many, tsv, type TestRead } from '../support/analysis.ts';

const ID = 'ensembl_transcript_id_short';
const line = (type: string, start: number, end: number, strand: string, attributes: string) =>
  tsv([['chr1', 'test', type, start, end, '.', strand, '.', attributes]]);

/** Nested lies in Alpha's intron, Anti opposite it, and the twins end at one place. */
const GENES: [string, string, [number, number][]][] = [
  [
    'Alpha',
    '+',
    [
      [1000, 1500],
      [4000, 5000],
    ],
  ],
  ['Nested', '+', [[2000, 2300]]],
  ['Anti', '-', [[4500, 6000]]],
  ['TwinA', '+', [[9000, 10_000]]],
  ['TwinB', '+', [[9500, 10_000]]],
];
const geneId = (index: number) => `ENSG0000000000${index}`;
const transcriptId = (index: number) => `ENST0000000000${index}`;

const GTF = GENES.map(([name, strand, exons], index) => {
  const gene = `gene_id "${geneId(index)}.3"; gene_name "${name}"; gene_type "protein_coding";`;
  const exon = `${gene} transcript_id "${transcriptId(index)}.1"; level 2;`;
  return (
    line('gene', exons[0][0], exons.at(-1)![1], strand, gene) +
    exons.map(([start, end]) => line('exon', start, end, strand, exon)).join('')
  );
}).join('');

const GFF3 = GENES.map(([name, strand, exons], index) => {
  const [gene, transcript] = [`gene:${geneId(index)}`, `transcript:${transcriptId(index)}`];
  const span = [exons[0][0], exons.at(-1)![1], strand] as const;
  return (
    line('gene', ...span, `ID=${gene};Name=${name};biotype=protein_coding;description=a%3B b`) +
    line('mRNA', ...span, `ID=${transcript};Parent=${gene};Name=${name}-201`) +
    exons.map(([start, end]) => line('exon', start, end, strand, `Parent=${transcript}`)).join('')
  );
}).join('');

const PLACES: [string, number, string][] = [
  ['+', 5000, 'Alpha'],
  ['+', 1200, 'Alpha'],
  ['+', 3500, 'Alpha'],
  ['+', 2400, 'Alpha'],
  ['+', 5500, 'Alpha'],
  ['+', 5501, 'chr1:unassigned'],
  ['+', 999, 'chr1:unassigned'],
  ['+', 2100, 'Nested'],
  ['+', 2340, 'Nested'],
  ['-', 5000, 'Anti'],
  ['-', 4100, 'Anti'],
  ['-', 6100, 'chr1:unassigned'],
  ['+', 9990, 'chr1:ambiguous'],
  ['+', 9200, 'TwinA'],
];
const genomic = PLACES.map(([strand, end]): TestRead => ({ contig: 'chr1', place: [strand, end] }));
const quoted = (cell: string) => (cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell);

test.each([
  [
    'ENST00000674681.1|ENSG00000075624.17|-|-|ACTB-219|ACTB|2554|protein_coding|',
    'ENST00000674681',
  ],
  ['NM_001101.5', 'NM_001101'],
  ['ENST00000381192.10_PAR_Y', 'ENST00000381192_PAR_Y'],
  ['Tb927.1.1500', 'Tb927.1.1500'],
  ['gi|123|ref|X.1|', 'gi|123|ref|X.1|'],
])('the id of %s is %s', (contig, id) => {
  expect(parseContig(contig).id).toBe(id);
});

describe('reads aligned to a genome', () => {
  test.each<[string, string | Buffer]>([
    ['GTF', GTF],
    [
      'gzipped GFF3 with sequences',
      gzipSync(`##gff-version 3\n${GFF3}###\n##FASTA\n>chr1\nACGT\n`),
    ],
    ['GFF3 with children first', GFF3.split('\n').reverse().join('\n')],
    ['GTF with Ensembl contig names', GTF.replaceAll('chr1', '1')],
    ['GTF from Windows', Buffer.from(`\ufeff${GTF.replaceAll('\n', '\r\n')}`, 'utf16le')],
    ['GTF from a spreadsheet', `${GTF.replace(/[^\t\n]+/g, quoted)}\t\t\t\t\n`],
  ])('get their gene by strand and 3′ end, from %s', async (_, content) => {
    const annotation = fileOf(content);
    const { table, findings } = await analyseReads([{ name: 's', reads: genomic }], { annotation });
    const merged = table('merged.tsv.gz');
    expect(merged.map((row) => row.symbol)).toEqual(PLACES.map((place) => place[2]));
    expect(table('transcripts.tsv')[0]).toMatchObject({
      [ID]: geneId(0),
      biotype: 'protein_coding',
    });
    expect(findings.annotation).toEqual({ gene_position: 10, unassigned: 3, ambiguous: 1 });
    expect(findings.warnings.join()).toContain('3 fit none, 1 fit several');
  });

  test('are tested only if they have a gene', async () => {
    const samples = ['a', 'b'].map((name) => ({ name, group: name, reads: genomic }));
    const { table } = await analyseReads(samples, { annotation: fileOf(GTF), base: 'G' });
    expect(table('fisher.tsv').map((row) => row.symbol)).toEqual([
      'Alpha',
      'Nested',
      'Anti',
      'TwinA',
    ]);
  });

  test("are whitelisted by their gene's transcripts", async () => {
    const reads = many(20, { contig: 'chr1', place: ['+', 5000], calls: 'G4' });
    const options = { annotation: fileOf(GTF), whitelist: fileOf(transcriptId(0)) };
    const { findings } = await analyseReads([{ name: 's', reads }], options);
    expect(findings.reclassification).toMatchObject({ calls: 20, removedCalls: 0 });
  });

  test('raise a warning without an annotation, or without their places', async () => {
    const bare = await analyseReads([{ name: 's', reads: genomic }]);
    expect(bare.findings.warnings).toEqual([expect.stringContaining('aligned to a genome (chr1)')]);
    const reads = [{ contig: 'chr1' }];
    const placeless = await analyseReads([{ name: 's', reads }], { annotation: fileOf(GTF) });
    expect(placeless.findings.warnings[0]).toContain('does not say where');
  });
});

test('transcripts get names from a file, and unknown ones are kept', async () => {
  const reads = [`${transcriptId(1)}.9`, transcriptId(1), '__proto__'].map((contig) => ({
    contig,
  }));
  const { table, findings } = await analyseReads([{ name: 's', reads }], {
    annotation: fileOf(GFF3),
  });
  expect(table('transcripts.tsv').map((row) => Object.values(row))).toEqual([
    [transcriptId(1), 'Nested', geneId(1), 'protein_coding', 'a; b', 'file'],
    ['__proto__', '__proto__', 'NA', 'NA', 'NA', 'contig'],
  ]);
  expect(findings.annotation).toEqual({ file: 2, contig: 1 });
});

test('an annotation of another reference raises a warning', async () => {
  const { findings } = await analyseReads([{ name: 's', reads: [{}] }], {
    annotation: fileOf(GTF),
  });
  expect(findings.warnings[0]).toContain('No contig is named');
});

test.each([
  ['NC_007112.7', 'region', 'chromosome=1;genome=chromosome', 'chr1', true],
  ['NW_003336264.1', 'region', 'chromosome=1;genome=genomic', 'chr1', false],
  ['NC_002333.2', 'region', 'genome=mitochondrion', 'chrM', true],
  ['1', 'chromosome', 'Alias=CM002885.2,NC_007112.7', 'NC_007112.7', true],
])(
  "a GFF3's %s is found by the names that it gives",
  async (contig, type, names, asked, isFound) => {
    const text = line(type, 1, 99_999, '.', `ID=whole;${names}`) + GFF3;
    const models = await readGff(fileOf(text.replaceAll('chr1', contig)));
    expect(indexContigs(models)(asked).genes !== undefined).toBe(isFound);
  },
);

test("RefSeq's GFF3, and genes that have only a CDS", async () => {
  const models = await readGff(
    fileOf(
      line('region', 1, 9999, '+', 'ID=NC_1:1..9999;Name=1') +
        line('gene', 1, 900, '+', 'ID=gene-ACTB;Name=ACTB;gene=ACTB;gene_biotype=protein_coding') +
        line('mRNA', 1, 900, '+', 'ID=rna-NM_001101.5;Parent=gene-ACTB;transcript_id=NM_001101.5') +
        line('exon', 1, 900, '+', 'ID=exon-1;Parent=rna-NM_001101.5') +
        line('gene', 2000, 2900, '-', 'ID=YAL001C;gene=TFC3') +
        line('CDS', 2000, 2900, '-', 'Parent=YAL001C'),
    ),
  );
  expect(models.map(({ id, gene }) => [id, gene.id, gene.symbol])).toEqual([
    ['NM_001101.5', 'ACTB', 'ACTB'],
    ['YAL001C', 'YAL001C', 'TFC3'],
  ]);
});

testNeeding([publicData], 'real GENCODE and SIRV files', async () => {
  const [actb] = await readGff(dataFile('annotation/actb_gencode.gtf'));
  const header = readFileSync(dataFile('annotation/actb_gencode.fa'), 'utf8').split(/[>\n]/)[1];
  expect(parseContig(header)).toMatchObject({
    fullId: actb.id,
    symbol: actb.gene.symbol,
    biotype: actb.biotype,
  });
  const [first] = await readGff(dataFile('annotation/MSTRG.11088.gff3'));
  expect(first).toMatchObject({
    id: 'ENST00000456328.2',
    gene: { id: 'ENSG00000290825.1', symbol: 'DDX11L2' },
  });

  const path = dataFile('annotation/SIRV_isoforms.gtf');
  const sirv = await readGff(path);
  expect(sirv).toHaveLength(new Set(readFileSync(path, 'utf8').match(/transcript_id "\w+"/g)).size);
  const genome = indexContigs(sirv);
  for (const { contig, strand, exons, gene } of sirv) {
    const blocks = exons.toSorted((a, b) => a - b);
    const body = { strand: strand as '+' | '-', blocks, known: 'blocks' as const };
    expect(genome(contig).genes!.assign(body)).toMatchObject({ id: gene.id });
  }
});

test.each([
  [GTF.replaceAll('\t', ' '), /line 1: the line has 1 tab-separated column/],
  [GTF.replace('1500', '1.5e3'), /line 2: "1000" to "1.5e3" is not a range/],
  [GTF.replace('\t+\t', '\t1\t'), /the strand is "1"/],
  [line('exon', 1, 2, '+', 'name "x";'), /has no transcript_id/],
  [line('exon', 1, 2, '+', 'x'.repeat(2 ** 20)), /longer than 1 MiB/],
  ['##gff-version 3\n', /holds no gene or transcript/],
  [gzipSync(GTF).subarray(0, 80), /cut off/],
])('a bad annotation is refused (%#)', async (content, message) => {
  await expect(readGff(fileOf(content))).rejects.toThrow(message);
});

test('a damaged annotation is read or refused clearly', async () => {
  const files = fc.oneof(damaged(Buffer.from(GTF)), damaged(Buffer.from(GFF3)));
  await fc.assert(
    fc.asyncProperty(files, async (bytes) => {
      const outcome = await readGff(fileOf(bytes)).catch((error: unknown) => error);
      if (!Array.isArray(outcome)) expect(outcome).toBeInstanceOf(InputError);
      else
        expect(() =>
          indexContigs(outcome)('chr1').genes?.assign({
            strand: '+',
            blocks: [1200, 5000],
            known: 'span',
          }),
        ).not.toThrow();
    }),
    { numRuns: 500 },
  );
});
