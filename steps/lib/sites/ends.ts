// Which reads have a 3' end on a genome, and why an experiment may have no sites.
import { existsSync } from 'node:fs';
import type { AnnotationSource } from '../exchange/results/analysis.ts';
import type { AlignedTo } from '../exchange/results/level.ts';
import { mapTable } from '../formats/tables/scan.ts';
import { isChromosomeName, isTranscriptName } from '../inputs/annotation/contig-names.ts';
import type { End } from './cluster.ts';

/** As in a BAM file. */
const FURTHEST_PLACE = 2 ** 31 - 1;
const SIGNS = new Map([
  ['+', 1],
  ['-', -1],
]);
const FROM_CHROMOSOMES: AnnotationSource[] = ['gene_position', 'unassigned', 'ambiguous', 'site'];

/** `source` is that of the name which the read is counted under. */
export function liesOnGenome(
  contig: string,
  source: AnnotationSource,
  reference: AlignedTo | undefined,
): boolean {
  if (FROM_CHROMOSOMES.includes(source)) return true;
  if (source !== 'contig' || contig === '*' || isTranscriptName(contig)) return false;
  return reference === 'genome' || isChromosomeName(contig);
}

export interface PlacedRead {
  /** As it is stored. */
  name: string;
  end: End;
}

/** The rows of a sample's details, if it has any. Merge has turned cDNA to the strand of its RNA. */
export async function* readPlaces(details: string): AsyncGenerator<PlacedRead[]> {
  if (!existsSync(details)) return;
  yield* mapTable(details, ({ column }) => {
    const [name, strand, place] = [column('readname'), column('rna_strand'), column('rna_3p_end')];
    return (row) => {
      const sign = SIGNS.get(row.raw(strand)) ?? 0;
      const end = row.number(place);
      const isPlace = Number.isInteger(end) && end >= 1 && end <= FURTHEST_PLACE;
      return { name: row.raw(name), end: isPlace ? sign * end : 0 };
    };
  });
}

/** Of the reads that the analysis counts in one sample. */
export interface Placing {
  name: string;
  reference?: AlignedTo;
  reads: number;
  onGenome: number;
  /** Those on the genome whose strand and end are known. */
  placed: number;
}

export const ALIGN_TO_GENOME =
  'Align the reads to the genome, or give its FASTA as --reference with unaligned reads.';

/** Sentences with the cause and the remedy; undefined if sites can be made. */
export function whyNoSites(samples: Placing[]): string | undefined {
  const onTranscripts = samples.find((one) => one.reference === 'transcriptome' && one.reads > 0);
  if (onTranscripts) {
    return `the reads of ${onTranscripts.name} are aligned to transcripts, and not to a genome. ${ALIGN_TO_GENOME}`;
  }
  const unplaced = samples.find(({ onGenome, placed }) => onGenome > 0 && placed === 0);
  if (unplaced) {
    return (
      `the input of ${unplaced.name} does not say where, or on which strand, its RNAs end. ` +
      'Start that sample from its BAM, with --library if its header names no kit.'
    );
  }
  if (samples.some(({ placed }) => placed > 0)) return undefined;
  return (
    `no analysed read lies on a chromosome. ${ALIGN_TO_GENOME} ` +
    'A small genome or a plasmid also needs its genes as --annotation.'
  );
}
