// Reads the class table of any ninetails version.
import { READ_NAME_COLUMNS } from '../lib/exchange/annotated/calls.ts';
import type { ClassifiedRead } from '../lib/exchange/annotated/reads.ts';
import type { Row, Table } from '../lib/formats/tables/read.ts';
import { modernLabel } from './labels.ts';

/** Gives a function from a row to a read, as yet without calls. */
export function classRowReader(table: Table): (row: Row) => ClassifiedRead {
  const name = table.require(...READ_NAME_COLUMNS);
  const label = table.require('class');
  const contig = table.require('contig', 'alignment_genome');
  const length = table.require('polya_length', 'poly_tail_length');
  const qcTag = table.require('qc_tag', 'alignment_mapq');
  const comment = table.find('comments');
  const tailType = table.find('tail_type');

  return (row) => {
    const cell = (column: number): string => (column < 0 ? '' : (row.cells[column] ?? ''));
    const modern = modernLabel(cell(label), cell(comment));
    if (!modern) {
      const remedy = 'It must be decorated, blank or unclassified (or modified or unmodified).';
      throw table.badRow(row, `the class is "${cell(label)}"`, remedy);
    }
    const read = {
      name: cell(name),
      contig: ['', 'NA'].includes(cell(contig)) ? '*' : cell(contig),
      length: table.number(row, length),
      qcTag: cell(qcTag).toUpperCase() || 'NA',
      class: modern.class,
      comment: modern.comment,
      tailType: cell(tailType) || undefined,
      calls: [],
    };
    if (read.name === '')
      throw table.badRow(row, 'the read has no name', 'Mend or remove the row.');
    if (read.class !== 'unclassified' && !(read.length > 0)) {
      const cause = `the read is ${read.class} but has no tail length`;
      throw table.badRow(row, cause, 'Mend or remove the row.');
    }
    return read;
  };
}
