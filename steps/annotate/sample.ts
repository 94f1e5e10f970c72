// Gives each read of one sample its target.
import { existsSync } from 'node:fs';
import { badFile } from '../lib/errors.ts';
import { joinParts } from '../lib/exchange/annotated/annotated.ts';
import { openClasses } from '../lib/exchange/annotated/reads.ts';
import { Table, type Row } from '../lib/formats/tables/read.ts';
import { GrowingArray } from '../lib/growing-array.ts';
import { bodyOf } from '../lib/inputs/annotation/body.ts';
import type { Body } from '../lib/inputs/annotation/genes.ts';
import { lookUpAll, PIECE_ROWS, TextCoder, type CodedTexts } from '../lib/passes/columns.ts';
import { IN_TURN, type Give } from '../lib/passes/passes.ts';
import type { Slice } from '../lib/passes/slices.ts';
import type { Catalogue } from './catalogue.ts';
import { FATES, readFilter, type FilterSettings } from './filter.ts';

/** Both have an entry for each row of the class table. */
export interface SampleReads {
  targets: Uint32Array;
  fates: Uint32Array;
}

interface ContigJob {
  classes: string;
  slice: Slice;
  /** Without it, every read is counted. */
  filter?: FilterSettings;
}

interface ContigPiece {
  contigs: CodedTexts;
  fates: Uint32Array;
}

export async function listContigs(job: ContigJob, give: Give<ContigPiece>): Promise<void> {
  const table = await openClasses(job.classes, job.slice.classes);
  const [contig = 0, tag = 0, label = 0, comment = 0] = [
    'contig',
    'qc_tag',
    'class',
    'comments',
  ].map((column) => table.require(column));
  const fateOf = job.filter ? readFilter(job.filter) : () => FATES.counted;
  const [contigs, fates] = [new TextCoder(), new GrowingArray(Uint32Array)];
  const flush = (): void => give({ contigs: contigs.take(), fates: fates.take() });
  await table.forEachRow(({ cells }) => {
    contigs.add(cells[contig]!);
    fates.push(
      fateOf({
        contig: cells[contig]!,
        tag: cells[tag]!,
        label: cells[label]!,
        comment: cells[comment]!,
      }),
    );
    if (fates.length === PIECE_ROWS) flush();
  });
  flush();
}

/** `jobs` are those of one sample. */
export async function readsByContig(
  jobs: ContigJob[],
  catalogue: Catalogue,
  passes = IN_TURN,
): Promise<SampleReads> {
  const [targets, fates]: [Uint32Array[], Uint32Array[]] = [[], []];
  await passes.run(listContigs, jobs, ({ contigs: { texts, codes }, fates: own }) => {
    const ofTexts = texts.map((contig) => catalogue.targetOfContig(contig));
    targets.push(lookUpAll(codes, ofTexts));
    fates.push(own);
  });
  return { targets: joinParts(targets), fates: joinParts(fates) };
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
