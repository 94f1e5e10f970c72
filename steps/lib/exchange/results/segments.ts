// What a sample's results say of designed tails. Free of Node imports.
import type { TailDesign } from '../../design/design.ts';

/** The first that holds describes a read. */
export const STRUCTURES = [
  'no_plateau',
  'no_linker',
  'some_linkers',
  'shortened',
  'lengthened',
  'intact',
] as const;
export type Structure = (typeof STRUCTURES)[number];

/** tail_segments.tsv has one row for each analysed read that has a design. */
export function segmentColumns(segments: number): string[] {
  const parts = Array.from({ length: segments }, (_, index) => [
    ...(index > 0 ? [`linker_${index}_found`, `linker_${index}_length`] : []),
    `segment_${index + 1}_length`,
  ]);
  const ofRead = ['readname', 'contig', 'design', 'structure', 'polya_length', 'given_length'];
  return [...ofRead, 'stretches', 'residue_count', 'residues', ...parts.flat()];
}

/** In qc.json: the analysed reads of one design. */
export interface DesignSummary extends TailDesign {
  reads: number;
  structures: Record<Structure, number>;
  /** Reads with a residue outside the linkers. */
  decorated: number;
  /** For each linker, the reads in which it was found. */
  linkersFound: number[];
  /** The contigs in most of whose tails a linker was found. Reclassification leaves them alone. */
  linkedContigs: string[];
  /** For each segment, the reads by their measured length, from the shortest. */
  lengths: [length: number, reads: number][][];
}

/** In qc.json: a contig without a design, most of whose tails are interrupted at one place. */
export interface InterruptedContig {
  contig: string;
  /** Those that were searched: the contig's first few. */
  reads: number;
  interrupted: number;
  /** Medians, in nt: the plateau on the 5' side, the disturbance, and the plateau on the 3' side. */
  before: number;
  length: number;
  after: number;
}
