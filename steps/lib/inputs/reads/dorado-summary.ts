// Reads from a summary of any Dorado or MinKNOW version.
import { newRead, type Read } from '../../exchange/chunks/read.ts';
import type { Row, Table } from '../../formats/tables/read.ts';
import { optionalNumber, readName, wholeNumber } from './cells.ts';
import {
  countSkipped,
  hasBarcode,
  isDuplexName,
  type ReadRequest,
  type ReadSource,
  type ReadTally,
} from './source.ts';

/** Dorado writes * for an unmapped read; MinKNOW writes - where nothing was aligned. */
const NO_ALIGNER = new Set(['-', '', 'NA']);
const UNMAPPED = '*';
/** How new summaries write a missing `pt` tag. */
const NOT_ESTIMATED = -2;

type Field = 'name' | 'parent' | 'tailLength' | 'tailStart' | 'tailEnd' | 'baseCount';
type AlignmentField = 'contig' | 'mapq' | 'strand' | 'alignedStart' | 'alignedEnd';
type Columns = Record<Field | AlignmentField, number> & { barcodes: number[] };

function findColumns(table: Table): Columns {
  const contig = table.find('alignment_genome');
  return {
    name: table.require('read_id'),
    parent: table.find('parent_read_id'),
    tailLength: table.find('poly_tail_length'),
    tailStart: table.find('poly_tail_start'),
    tailEnd: table.find('poly_tail_end'),
    baseCount: table.find('sequence_length_template'),
    contig,
    mapq: contig < 0 ? -1 : table.require('alignment_mapq', 'alignment_mapping_quality'),
    strand: table.find('alignment_direction'),
    alignedStart: table.find('alignment_genome_start'),
    alignedEnd: table.find('alignment_genome_end'),
    barcodes: ['barcode', 'barcode_arrangement', 'alias']
      .map((name) => table.find(name))
      .filter((column) => column >= 0),
  };
}

function addAlignment(read: Read, table: Table, row: Row, columns: Columns): void {
  const contig = row.cells[columns.contig] ?? '';
  if (contig === UNMAPPED || NO_ALIGNER.has(contig)) return;
  const mapq = wholeNumber(table, row, columns.mapq);
  if (Number.isNaN(mapq)) {
    throw table.badRow(row, 'a mapped read has no mapping quality', 'Make the summary again.');
  }
  read.contig = contig;
  read.qcTag = String(mapq);
  const strand = row.cells[columns.strand];
  if (strand === '+' || strand === '-') read.alignedStrand = strand;
  read.alignedStart = wholeNumber(table, row, columns.alignedStart);
  read.alignedEnd = wholeNumber(table, row, columns.alignedEnd);
}

function toRead(table: Table, row: Row, columns: Columns): Read {
  const read = newRead(readName(table, row, columns.name));
  addAlignment(read, table, row, columns);
  const parent = row.cells[columns.parent] ?? '';
  // No summary says where a split read lies in its parent.
  if (parent.length > 1 && parent !== read.name) read.parentId = parent;
  else read.segmentStart = 0;

  const tailLength = optionalNumber(table, row, columns.tailLength);
  if (tailLength !== NOT_ESTIMATED) read.tailLength = tailLength;
  const tailStart = wholeNumber(table, row, columns.tailStart);
  // A summary prints -1 for a missing tag too, and beside a length only that can be the cause.
  if (tailStart >= 0 || read.tailLength <= 0) {
    read.tailStart = tailStart;
    read.tailEnd = wholeNumber(table, row, columns.tailEnd);
  }
  read.baseCount = wholeNumber(table, row, columns.baseCount);
  return read;
}

async function wasAligned(table: Table, contigColumn: number): Promise<boolean | undefined> {
  if (contigColumn < 0) return false;
  for await (const rows of table.rows()) {
    if (rows.some(({ cells }) => !NO_ALIGNER.has(cells[contigColumn] ?? ''))) return true;
  }
  return undefined;
}

export async function doradoSummarySource(table: Table): Promise<ReadSource> {
  const columns = findColumns(table);

  async function* reads({ barcode }: ReadRequest, tally: ReadTally): AsyncGenerator<Read[]> {
    const barcodesOf = ({ cells }: Row): string[] => columns.barcodes.map((at) => cells[at] ?? '');
    for await (const rows of table.rows()) {
      const batch: Read[] = [];
      for (const row of rows) {
        if (isDuplexName(row.cells[columns.name] ?? '')) countSkipped(tally, 'duplex');
        else if (!barcode || hasBarcode(barcode, barcodesOf(row), tally)) {
          batch.push(toRead(table, row, columns));
        }
      }
      yield batch;
    }
  }

  return {
    path: table.path,
    tailSource: 'dorado',
    aligned: await wasAligned(table, columns.contig),
    basecallModels: [],
    doradoVersions: [],
    reads,
  };
}
