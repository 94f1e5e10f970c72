import { describe, expect, test } from 'vitest';
import { analyseReads, fileOf, many, mix, tsv, type TestRead } from '../support/analysis.ts';

const ID = 'ensembl_transcript_id_short';
const header = (transcript: number, gene: number) =>
  `ENST0000000000${transcript}.1|ENSG0000000000${gene}.2|-|-|G${gene}-20${transcript}|G${gene}|900|lncRNA|`;
const [A1, A2, B1] = [header(1, 1), header(2, 1), header(3, 2)];
const exon = (contig: string, gene: string, transcript: string) =>
  tsv([
    [
      contig,
      'x',
      'exon',
      1,
      900,
      '.',
      '+',
      '.',
      `gene_id "${gene}"; transcript_id "${transcript}";`,
    ],
  ]);

const analyse = (reads: TestRead[], options = {}) => analyseReads([{ name: 's', reads }], options);
const totals = (rows: Record<string, string>[]) =>
  rows.map((row) => [row[ID], Number(row.counts_total), Number(row.counts_G)]);

describe('--level gene', () => {
  test("sums a gene's transcripts, by GENCODE header or by annotation", async () => {
    const reads = [A1, A2, B1, 't1', 't2', 'spike'].flatMap((contig, at) => mix(contig, at, 7));
    const annotation = fileOf(exon('chr1', 'g', 't1') + exon('chr1', 'g', 't2'));
    const { table, findings } = await analyse(reads, { level: 'gene', annotation });
    expect(totals(table('summary_by_sample.tsv'))).toEqual([
      ['ENSG00000000001', 14, 1],
      ['ENSG00000000002', 7, 2],
      ['g', 14, 7],
      ['spike', 7, 5],
    ]);
    expect(table('transcripts.tsv').map((row) => row.symbol)).toEqual(['G1', 'G2', 'g', 'spike']);
    expect(table('merged.tsv.gz')[0].ensembl_transcript_id_full).toBe('ENST00000000001.1');
    expect(findings.level).toBe('gene');
    expect(findings.warnings.join()).toContain('does not name 1 contig with 7 reads (spike)');
  });

  test('removes the same calls as by transcript, and spares only the listed isoform', async () => {
    const reads = [A1, A2].flatMap((contig) => many(20, { contig, calls: 'G4' }));
    const whitelist = fileOf('ENST00000000001');
    for (const level of ['transcript', 'gene']) {
      const { findings } = await analyse(reads, { level, whitelist });
      expect(findings.reclassification).toMatchObject({
        removedCalls: 20,
        whitelist: { matched: 1 },
      });
    }
  });

  test('says so when no gene is known', async () => {
    const { findings } = await analyse([{ contig: 'tx' }], { level: 'gene' });
    expect(findings.warnings.join()).toContain('--level gene knows no gene for 1 contig');
  });
});

test("the MAPQ filter's loss is reported, for genes with several isoforms too", async () => {
  const { findings } = await analyse([
    ...many(6, { contig: A1, qc: 0, label: ['unclassified', 'LMQ'] }),
    ...many(3, { contig: A2, qc: 0 }),
    ...many(11, { contig: A2 }),
    ...many(10, { contig: B1 }),
    { contig: B1, qc: 0, label: ['unclassified', 'IRL'] },
  ]);
  expect(findings.warnings.join()).toMatch(/30\.0% \(9 of 30\).*45\.0% \(9 of 20\).*--level gene/);
});

test.each([
  [{}, ['5', '60', 'PASS']],
  [{ minMapq: 0, noPassOnly: true }, ['0', '5', '60', 'PASS', 'SUFFCLIP']],
  [{ minMapq: 20 }, ['60', 'PASS']],
])('finished tables are filtered as %o asks', async (options, tags) => {
  const reads = [0, 5, 60, 'PASS', 'SUFFCLIP', 'ADAPTER'].map((qc) => ({ qc }));
  const { table } = await analyse(reads, options);
  expect(table('merged.tsv.gz').map((row) => row.qc_tag)).toEqual(tags);
});

test('a contig that the annotation lacks is named, though others match', async () => {
  const reads = ['chrI', 'chrII'].map((contig): TestRead => ({ contig, place: ['+', 900] }));
  const { findings } = await analyse(reads, { annotation: fileOf(exon('I', 'g', 't')) });
  expect(findings.warnings.join()).toContain('does not name 1 contig with 1 read (chrII)');
});

describe('a whitelist', () => {
  test.each([
    ['YBR237W', 'YBR237W_mRNA'],
    ['YBR237W_mRNA', 'YBR237W'],
    ['YDR320W-B', 'YDR320W-B_id001'],
    ['Tb927.1.450', 'Tb927.1.450:mRNA'],
    ['C54G10.6a', 'C54G10.6a.1'],
    ['NM_001101', 'rna-NM_001101.5'],
    ['ENST00000000001', 'transcript:ENST00000000001.4'],
  ])('with %s spares %s', async (listed, contig) => {
    const reads = [contig, 'YBR237C', 'Tb927.1.45'].flatMap((own) =>
      many(20, { contig: own, calls: 'G4' }),
    );
    const { findings } = await analyse(reads, { whitelist: fileOf(listed) });
    expect(findings.reclassification).toMatchObject({
      removedCalls: 40,
      whitelist: { matched: 1 },
    });
  });

  test('that matches nothing is warned of, even if no call is removed', async () => {
    const { findings } = await analyse([{}], { whitelist: fileOf('other') });
    expect(findings.warnings.join()).toContain(
      'No transcript of these samples is on the whitelist',
    );
  });
});
