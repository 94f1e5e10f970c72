// With --level gene, split lists the secondary alignments of reads under --min-mapq, for merge.
import { join } from 'node:path';
import { Table } from '../../formats/tables/read.ts';
import { TableWriter } from '../../formats/tables/write.ts';
import type { Read } from './read.ts';

export type Alignment = Pick<
  Read,
  'name' | 'contig' | 'alignedStrand' | 'alignedStart' | 'alignedEnd' | 'introns'
>;

const COLUMNS = ['readname', 'contig', 'is_reverse', 'start', 'end', 'introns'];
const fileIn = (splitFolder: string): string => join(splitFolder, 'secondaries.tsv.gz');

export async function writeSecondaries(
  splitFolder: string,
  batches: AsyncIterable<Alignment[]>,
): Promise<void> {
  const table = new TableWriter(fileIn(splitFolder), COLUMNS);
  try {
    for await (const batch of batches) {
      for (const { name, contig, alignedStrand, alignedStart, alignedEnd, introns } of batch) {
        const isReverse = Number(alignedStrand === '-');
        table.write([name, contig, isReverse, alignedStart, alignedEnd, introns || undefined]);
      }
    }
    table.commit();
  } finally {
    table.discard();
  }
}

export async function* readSecondaries(splitFolder: string): AsyncGenerator<Alignment[]> {
  const table = await Table.open(fileIn(splitFolder), ['readname']);
  for await (const rows of table.rows()) {
    yield rows.map(({ cells: [name = '', contig = '', isReverse, start, end, introns = ''] }) => ({
      name,
      contig,
      alignedStrand: isReverse === '1' ? '-' : '+',
      alignedStart: Number(start),
      alignedEnd: Number(end),
      introns,
    }));
  }
}
