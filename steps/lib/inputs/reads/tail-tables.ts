// Reads from the tables of the other tail callers: nanopolish, tailfindr and Lachesis.
import { newRead, type Read } from '../../exchange/chunks/read.ts';
import type { TailSource } from '../../exchange/chunks/reads-file.ts';
import { badFile } from '../../errors.ts';
import type { Library } from '../../exchange/sheet.ts';
import type { Row, Table } from '../../formats/tables/read.ts';
import { readName, wholeNumber } from './cells.ts';
import type { ReadRequest, ReadSource } from './source.ts';

/** These callers' tails are analysed from this length on. */
export const MIN_TABLE_TAIL_LENGTH = 10;
const STRAND_OF_READ_TYPE = new Map<string | undefined, Read['statedStrand']>([
  ['polyA', '+'],
  ['polyT', '-'],
]);

type RowReader = (row: Row) => Read;

/** The columns that nanopolish and Lachesis share. */
function taggedRows(table: Table): RowReader {
  const name = table.require('readname');
  const contig = table.require('contig');
  const length = table.require('polya_length');
  const qcTag = table.require('qc_tag');
  return (row) => {
    const read = newRead(readName(table, row, name));
    read.contig = row.cells[contig] || '*';
    read.qcTag = (row.cells[qcTag] ?? '').toUpperCase();
    read.tailLength = table.number(row, length);
    return read;
  };
}

function nanopolishRows(table: Table): RowReader {
  const readShared = taggedRows(table);
  const start = table.require('polya_start');
  const end = table.require('transcript_start');
  return (row) => {
    const read = readShared(row);
    // The published method reads these as counted from 1.
    read.tailStart = wholeNumber(table, row, start) - 1;
    read.tailEnd = wholeNumber(table, row, end) - 1;
    return read;
  };
}

function lachesisRows(table: Table): RowReader {
  const readShared = taggedRows(table);
  const start = table.require('adapter_end');
  const end = table.require('polya_end');
  const strand = table.require('strand');
  return (row) => {
    const read = readShared(row);
    read.tailStart = wholeNumber(table, row, start);
    read.tailEnd = wholeNumber(table, row, end);
    const sign = row.cells[strand];
    if (sign === '+' || sign === '-') read.statedStrand = sign;
    return read;
  };
}

function tailfindrRows(table: Table): RowReader {
  const name = table.require('read_id');
  const start = table.require('tail_start');
  const end = table.require('tail_end');
  const length = table.require('tail_length');
  // Only its cDNA tables have these two.
  const readType = table.find('read_type');
  const isValid = table.find('tail_is_valid');
  return (row) => {
    const read = newRead(readName(table, row, name));
    read.contig = 'tailfindr_out';
    read.tailLength = table.number(row, length);
    const passes = read.tailLength >= MIN_TABLE_TAIL_LENGTH && row.cells[isValid] !== 'FALSE';
    read.qcTag = passes ? 'PASS' : 'NOREGION';
    read.tailStart = wholeNumber(table, row, start) - 1;
    read.tailEnd = wholeNumber(table, row, end);
    read.statedStrand = STRAND_OF_READ_TYPE.get(row.cells[readType]) ?? '';
    return read;
  };
}

function sourceOf(
  table: Table,
  tailSource: TailSource,
  library: Library,
  toRead: RowReader,
): ReadSource {
  async function* reads({ barcode }: ReadRequest): AsyncGenerator<Read[]> {
    if (barcode) {
      const remedy = "Give each sample its own table, and leave the sheet's barcode column empty.";
      throw badFile(table.path, `a ${tailSource} table holds no barcodes`, remedy);
    }
    for await (const rows of table.rows()) yield rows.map(toRead);
  }
  const { path } = table;
  const aligned = tailSource !== 'tailfindr';
  return { path, tailSource, aligned, library, basecallModels: [], doradoVersions: [], reads };
}

/** Undefined if the table is from none of the three. */
export function tailTableSource(table: Table): ReadSource | undefined {
  const has = (column: string): boolean => table.find(column) >= 0;
  if (has('polya_start')) return sourceOf(table, 'nanopolish', 'drs', nanopolishRows(table));
  if (has('polya_end')) return sourceOf(table, 'lachesis', 'cdna', lachesisRows(table));
  if (!has('tail_start')) return undefined;
  return sourceOf(table, 'tailfindr', has('read_type') ? 'cdna' : 'drs', tailfindrRows(table));
}
