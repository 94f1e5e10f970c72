// Gives each read of one sample its target.
import { existsSync } from 'node:fs';
import { badFile } from '../lib/errors.ts';
import { openClasses } from '../lib/exchange/annotated/reads.ts';
import { Table, type Row } from '../lib/formats/tables/read.ts';
import { GrowingArray } from '../lib/growing-array.ts';
import { bodyOf } from '../lib/inputs/annotation/body.ts';
import type { Body } from '../lib/inputs/annotation/genes.ts';
import type { Catalogue } from './catalogue.ts';
import type { ReadFilter } from './filter.ts';

/** Both have an entry for each row of the class table. */
export interface SampleReads {
  targets: Uint32Array;
  fates: Uint32Array;
}

export async function readsByContig(
  classes: string,
  catalogue: Catalogue,
  fateOf: ReadFilter,
): Promise<SampleReads> {
  const table = await openClasses(classes);
  const [contig = 0, tag = 0, label = 0, comment = 0] = [
    'contig',
    'qc_tag',
    'class',
    'comments',
  ].map((column) => table.require(column));
  const [targets, fates] = [new GrowingArray(Uint32Array), new GrowingArray(Uint32Array)];
  await table.forEachRow(({ cells }) => {
    targets.push(catalogue.targetOfContig(cells[contig]!));
    fates.push(
      fateOf({
        contig: cells[contig]!,
        tag: cells[tag]!,
        label: cells[label]!,
        comment: cells[comment]!,
      }),
    );
  });
  return { targets: targets.values(), fates: fates.values() };
}

/** The details of version 0.1.0 have the 3' end alone. */
function bodyReader(table: Table): (row: Row) => Body | undefined {
  const [strandColumn, threePrime] = [table.require('rna_strand'), table.require('rna_3p_end')];
  const [fivePrime, introns] = [table.find('rna_5p_end'), table.find('introns')];
  return (row) => {
    const strand = row.cells[strandColumn];
    const end = table.number(row, threePrime);
    if ((strand !== '+' && strand !== '-') || Number.isNaN(end)) return undefined;
    const start = fivePrime < 0 ? NaN : table.number(row, fivePrime);
    if (Number.isNaN(start)) return { strand, blocks: [end, end], known: 'end' };
    return bodyOf(strand, Math.min(start, end), Math.max(start, end), row.cells[introns] ?? '');
  };
}

/** Narrows chromosomes to genes, in place. False if no read says where it lies. */
export async function assignGenes(
  details: string,
  targets: Uint32Array,
  catalogue: Catalogue,
): Promise<boolean> {
  if (!existsSync(details)) return false;
  const table = await Table.open(details, ['readname']);
  const readBody = bodyReader(table);
  let read = 0;
  let hasPlaces = false;
  await table.forEachRow((row) => {
    const body = catalogue.chromosomes.has(targets[read]!) && readBody(row);
    if (body) targets[read] = catalogue.targetAt(targets[read]!, body);
    hasPlaces ||= Boolean(body);
    read++;
  });
  if (read === targets.length) return hasPlaces;
  throw badFile(details, "its rows are not those of the sample's class table", 'Run it again.');
}
