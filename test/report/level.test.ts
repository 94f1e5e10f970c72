import { expect } from 'vitest';
import {
  pageTest,
  reportOf,
  rowsOf,
  tableOf,
  tableRun,
  type TableRead,
} from '../support/report-runs.ts';

const isoforms = (decorated: number): TableRead[] =>
  Array.from({ length: 60 }, (_, index) => ({
    contig: `ENST0000000000${index % 2}.1|ENSG00000000001.2|-|-|x|ACTB|900|protein_coding|`,
    length: 60 + (index % 40),
    residues: index < decorated ? [['G', 30 + (index % 20)]] : [],
  }));

const samples = [
  { name: 'a', group: 'WT', reads: isoforms(2) },
  { name: 'b', group: 'KO', reads: isoforms(40) },
];

pageTest(
  'with --level gene the report speaks of genes',
  reportOf(() => tableRun(samples, ['--level', 'gene', '--skip-reclassify'])),
  async (page) => {
    const text = await page.locator('body').innerText();
    expect(text).toMatch(
      /1 gene differs in tail composition[^]*Which genes differ[^]*counted by gene/,
    );
    expect(text.match(/.{0,40}transcripts?\b(?! body).{0,20}/gi)).toBeNull();
    expect(await rowsOf(tableOf(page, 'Genes'))).toHaveLength(1);
  },
);
