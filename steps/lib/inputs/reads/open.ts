// Finds the files that --reads names, and tells the kind of each from its content.
import { statSync } from 'node:fs';
import { openAlignments } from '../../formats/bam/open.ts';
import { badFile, InputError } from '../../errors.ts';
import { findFiles } from '../../files/find.ts';
import { SIGNAL_FILE_PATTERN } from '../../formats/signal/open.ts';
import { Table } from '../../formats/tables/read.ts';
import { doradoBamSource } from './dorado-bam.ts';
import { doradoSummarySource } from './dorado-summary.ts';
import type { ReadSource } from './source.ts';
import { tailTableSource } from './tail-tables.ts';

const ALIGNMENT_FILES = /\.(bam|sam|sam\.gz)$/i;
const TABLE_FILES = /\.(txt|tsv|csv)(\.gz)?$/i;
const KINDS = 'a Dorado BAM, SAM or summary, or a nanopolish, tailfindr or Lachesis table';

async function openTable(path: string): Promise<ReadSource | undefined> {
  const table = await Table.tryOpen(path, ['read_id', 'readname']);
  if (!table) return undefined;
  const isSummary = ['poly_tail_length', 'sequence_length_template'].some(
    (column) => table.find(column) >= 0,
  );
  return isSummary ? doradoSummarySource(table) : tailTableSource(table);
}

export async function openReadSource(path: string): Promise<ReadSource> {
  if (SIGNAL_FILE_PATTERN.test(path)) {
    throw badFile(path, 'this is named as a signal file', `Give ${KINDS} as the reads.`);
  }
  const alignments = await openAlignments(path);
  const source = await (alignments ? doradoBamSource(path, alignments) : openTable(path));
  if (source) return source;
  const remedy = 'FASTQ has lost the tags that say where the tail is: keep the BAM.';
  throw badFile(
    path,
    `this is not ${KINDS}`,
    /\.f(ast)?q/i.test(path) ? remedy : 'Check the path.',
  );
}

/** A folder holds other tables too, and a summary beside a tail table only repeats its reads. */
async function findTables(folder: string): Promise<string[]> {
  const summaries: string[] = [];
  const others: string[] = [];
  for (const path of findFiles([folder], TABLE_FILES)) {
    try {
      const source = await openTable(path);
      if (source) (source.tailSource === 'dorado' ? summaries : others).push(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // It may be a table of reads, so it is kept, to be named among the bad files.
      summaries.push(path);
      others.push(path);
    }
  }
  const unreadable = others.filter((path) => summaries.includes(path));
  return others.length > unreadable.length ? others : summaries;
}

/** A file as it is; from a folder its BAM and SAM files, or failing those its tables of reads. */
export async function findReadFiles(path: string): Promise<string[]> {
  const alignments = findFiles([path], ALIGNMENT_FILES);
  if (!statSync(path).isDirectory() || alignments.length > 0) return alignments;
  const tables = await findTables(path);
  if (tables.length > 0) return tables;
  throw badFile(path, 'this folder holds no file of reads', `Name ${KINDS}, or a folder of them.`);
}
