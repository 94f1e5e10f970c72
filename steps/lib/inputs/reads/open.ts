// Tells the kind of a file of reads from its content.
import { openRecords } from '../../formats/bam/open.ts';
import { badFile } from '../../errors.ts';
import { SIGNAL_FILE_PATTERN } from '../../formats/signal/open.ts';
import { doradoBamSource } from './dorado-bam.ts';
import { doradoSummarySource } from './dorado-summary.ts';
import type { ReadSource } from './source.ts';
import { isSummary, KINDS_OF_READS, openTable } from './table-kinds.ts';
import { tailTableSource } from './tail-tables.ts';

export async function openReadSource(path: string): Promise<ReadSource> {
  if (SIGNAL_FILE_PATTERN.test(path)) {
    throw badFile(path, 'this is named as a signal file', `Give ${KINDS_OF_READS} as the reads.`);
  }
  const alignments = await openRecords(path);
  if (alignments) return doradoBamSource(path, alignments);
  const table = await openTable(path);
  const source = table && (isSummary(table) ? doradoSummarySource(table) : tailTableSource(table));
  if (source) return source;
  throw badFile(path, `this is not ${KINDS_OF_READS}`, 'Check the path.');
}
