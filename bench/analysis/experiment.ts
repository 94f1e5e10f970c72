// Writes the finished tables of a large experiment, and a human-sized annotation for it.
import { join } from 'node:path';
import {
  writeSampleTables,
  type ClassifiedRead,
} from '../../steps/lib/exchange/annotated/reads.ts';
import { AtomicFile } from '../../steps/lib/files/atomic.ts';
import { seededRandom, type Random } from '../../steps/lib/stats/random.ts';
import { sampleFiles } from '../../steps/lib/exchange/results/layout.ts';
import type { Sample } from '../../steps/lib/exchange/sheet.ts';
import { TableWriter } from '../../steps/lib/formats/tables/write.ts';
import { normal } from './draws.ts';

export const TRANSCRIPTS = 30_000;
const GENE_SPAN = 40_000;
const CHROMOSOMES = 20;

const padded = (number: number): string => String(number).padStart(11, '0');
const chromosomeOf = (gene: number): string => `chr${1 + (gene % CHROMOSOMES)}`;
const startOf = (gene: number): number => 1 + Math.floor(gene / CHROMOSOMES) * GENE_SPAN;
const headerOf = (gene: number): string =>
  `ENST${padded(gene)}.1|ENSG${padded(gene)}.1|-|-|Gene${gene}-201|Gene${gene}|2000|protein_coding|`;

/** A fifth of the reads are decorated. In the knockout, every tenth transcript changes. */
function drawRead(
  number: number,
  gene: number,
  isKnockout: boolean,
  random: Random,
): ClassifiedRead {
  const effect = isKnockout && gene % 10 === 0 ? 1.3 : 1;
  const length = 11 + Math.round(70 * effect * Math.exp(0.6 * normal(random)));
  const count = random() > 0.2 * effect ? 0 : random() < 0.8 ? 1 : 2;
  const calls = Array.from({ length: count }, () => ({
    residue: Math.floor(3 * random()),
    position: 2 + Math.floor((length - 4) * random()),
  }));
  const prefix = Math.floor(random() * 2 ** 32)
    .toString(16)
    .padStart(8, '0');
  return {
    name: `${prefix}-0000-4000-8000-0${padded(number)}`,
    contig: headerOf(gene),
    length,
    qcTag: '60',
    class: count > 0 ? 'decorated' : 'blank',
    comment: count > 0 ? 'YAY' : 'MAU',
    calls,
  };
}

/** With `details`, the reads are aligned to a genome, and their places are written to that file. */
export async function writeSample(
  folder: string,
  index: number,
  reads: number,
  details?: string,
): Promise<Sample> {
  const name = `sample${index}`;
  const group = index % 2 === 0 ? 'WT' : 'KO';
  const tables = sampleFiles(join(folder, name));
  const random = seededRandom('experiment', index);
  const places = details
    ? new TableWriter(details, ['readname', 'rna_strand', 'rna_3p_end'])
    : undefined;
  await writeSampleTables(tables, false, async (write) => {
    for (let number = 0; number < reads; number++) {
      const gene = Math.floor(TRANSCRIPTS * random() ** 3);
      const read = drawRead(number, gene, group === 'KO', random);
      if (places) read.contig = chromosomeOf(gene);
      places?.write([read.name, '+', startOf(gene) + 20_000 + Math.floor(400 * random())]);
      write(read);
    }
  });
  places?.commit();
  return { name, folder: name, columns: { group }, runs: [], tables };
}

/** 390,000 transcripts of six exons each. */
export function writeGtf(path: string): void {
  const file = new AtomicFile(path);
  for (let gene = 0; gene < TRANSCRIPTS; gene++) {
    let text = '';
    for (let isoform = 0; isoform < 13; isoform++) {
      const attributes =
        `gene_id "ENSG${padded(gene)}.1"; transcript_id "ENST${padded(gene * 13 + isoform)}.1"; ` +
        `gene_type "protein_coding"; gene_name "Gene${gene}"; transcript_type "protein_coding";`;
      for (let exon = 0; exon < 6; exon++) {
        const start = startOf(gene) + 4000 * exon;
        const cells = [
          chromosomeOf(gene),
          'bench',
          'exon',
          start,
          start + 200 + isoform,
          '.',
          '+',
          '.',
        ];
        text += `${cells.join('\t')}\t${attributes}\n`;
      }
    }
    file.write(text);
  }
  file.commit();
}
