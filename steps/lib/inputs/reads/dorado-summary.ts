// Reads from a summary of any Dorado or MinKNOW version.
import { newRead, type Read } from '../../exchange/chunks/read.ts';
import type { Row, Table } from '../../formats/tables/read.ts';
import { distinct } from '../../wording.ts';
import { libraryOfKit, libraryOfPace } from '../chemistry.ts';
import { optionalNumber, readName, wholeNumber } from './cells.ts';
import { summaryPlacement } from './placement.ts';
import { addSecondRange } from './second-range.ts';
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
/** MinKNOW begins a file's name with the flow cell's id. */
const FLOW_CELL = /^[A-Z]{3}\d{3,5}(?=_)/;

type SecondRange = 'secondStart' | 'secondEnd';
type Field = 'name' | 'parent' | 'tailLength' | 'tailStart' | 'tailEnd' | 'baseCount';
type AlignmentField = 'contig' | 'mapq' | 'strand' | 'alignedStart' | 'alignedEnd';
type Columns = Record<Field | SecondRange | AlignmentField, number> & { barcodes: number[] };

function findColumns(table: Table): Columns {
  const contig = table.find('alignment_genome');
  return {
    name: table.require('read_id'),
    parent: table.find('parent_read_id'),
    tailLength: table.find('poly_tail_length'),
    tailStart: table.find('poly_tail_start'),
    tailEnd: table.find('poly_tail_end'),
    secondStart: table.find('poly_tail2_start'),
    secondEnd: table.find('poly_tail2_end'),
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
    const secondStart = wholeNumber(table, row, columns.secondStart);
    if (secondStart >= 0)
      addSecondRange(read, secondStart, wholeNumber(table, row, columns.secondEnd));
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

/** What the first rows show of the library: its barcoding kit, and the reads' median pace. */
async function describeFirstRows(
  table: Table,
  { baseCount }: Columns,
): Promise<Pick<ReadSource, 'recorded' | 'libraryByPace'>> {
  const [kit, duration] = [table.find('barcode_kit'), table.find('template_duration')];
  for await (const rows of table.rows()) {
    if (rows.length === 0) continue;
    const paces = rows
      .map((row) => optionalNumber(table, row, baseCount) / optionalNumber(table, row, duration))
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    const kits = distinct(rows.map(({ cells }) => cells[kit] ?? '')).filter(libraryOfKit);
    return { recorded: { kits }, libraryByPace: libraryOfPace(paces[paces.length >> 1] ?? NaN) };
  }
  return {};
}

export async function doradoSummarySource(table: Table): Promise<ReadSource> {
  const columns = findColumns(table);
  const place = summaryPlacement(table);
  const file = table.find('filename_pod5', 'input_filename', 'filename');

  async function* reads({ barcode }: ReadRequest, tally: ReadTally): AsyncGenerator<Read[]> {
    const barcodesOf = ({ cells }: Row): string[] => columns.barcodes.map((at) => cells[at] ?? '');
    let lastFile: string | undefined;
    for await (const rows of table.rows()) {
      const batch: Read[] = [];
      for (const row of rows) {
        const name = row.cells[columns.name] ?? '';
        if (isDuplexName(name)) {
          countSkipped(tally, 'duplex');
          tally.duplexes?.add(name);
        } else if (!barcode || hasBarcode(barcode, barcodesOf(row), tally)) {
          const read = toRead(table, row, columns);
          place(read, row);
          batch.push(read);
          if (row.cells[file] === lastFile) continue;
          lastFile = row.cells[file];
          tally.flowCells.add(FLOW_CELL.exec(lastFile ?? '')?.[0] ?? '');
        }
      }
      yield batch;
    }
  }

  return {
    path: table.path,
    tailSource: 'dorado',
    aligned: await wasAligned(table, columns.contig),
    ...(await describeFirstRows(table, columns)),
    basecallModels: [],
    doradoVersions: [],
    reads,
  };
}
