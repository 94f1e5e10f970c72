import { join } from 'node:path';
import { expect } from 'vitest';
import { fileOf } from '../support/analysis.ts';
import { testNeeding } from '../support/needs.ts';
import { readTsv } from '../support/run.ts';
import { bamOf, HEADER, plainReads, pod5Of } from '../support/sample.ts';
import { cdnaOnGenome } from '../support/sites.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun } from './support/results.ts';

testNeeding([hasNextflow], '--level gene gives the files of foxtail run', async () => {
  const { reads, records } = plainReads(4);
  const [isoform, paralogue, antisense, plain] = records;
  const bam = bamOf(
    [
      { ...isoform, flag: 256, contig: 'tx2', mapq: 0 },
      { ...isoform, mapq: 0 },
      { ...paralogue, mapq: 0 },
      { ...antisense, flag: 16 },
      { ...plain, contig: 'tx2' },
      { ...paralogue, flag: 256, contig: 'tx3', mapq: 0 },
    ],
    [...HEADER, '@SQ\tSN:tx2\tLN:1000', '@SQ\tSN:tx3\tLN:1000'],
  );
  const exons = ['A', 'A', 'B'].map(
    (gene, at) => `1\tx\texon\t1\t9\t.\t+\t.\tgene_id "${gene}"; transcript_id "tx${at + 1}";\n`,
  );
  const args = [
    ...['--reads', bam, '--pod5', await pod5Of(reads), '--sample', 's'],
    ...['--annotation', fileOf(exons.join(''), 'genes.gtf'), '--level', 'gene'],
  ];
  const launch = new Launch();
  await launch.run(...args);
  await expectSameAsFoxtailRun(launch.results, args);
  expect(readTsv(join(launch.results, 'analysis/summary_by_sample.tsv'))).toMatchObject([
    { ensembl_transcript_id_short: 'A', counts_total: '2' },
  ]);
});

testNeeding([hasNextflow], 'poly(A) sites are those of foxtail run', async () => {
  const args = [...(await cdnaOnGenome()), '--level', 'site', '--export', 'sites'];
  const launch = new Launch();
  await launch.run(...args);
  await expectSameAsFoxtailRun(launch.results, args);
  const sites = readTsv(join(launch.results, 'exports/sites/sites.bed'));
  expect(sites.map(({ name }) => name)).toEqual(['chr1:900:+', 'chr1:2001:-']);
});
