// What the analysis says of molecules. Free of Node imports, so pages can use it too.
import { counted, grouped, percent } from '../../wording.ts';

/** In analysis/, and only if some sample is counted by molecule. */
export const MOLECULE_FILES = {
  molecules: 'molecules.tsv.gz',
  members: 'molecule_reads.tsv.gz',
  duplication: 'duplication.tsv',
  agreement: 'agreement.tsv',
};

/** `readname` is the read under whose name the molecule stands in merged.tsv.gz. */
export const MOLECULE_COLUMNS = [
  'sample_name',
  'molecule',
  'readname',
  'ensembl_transcript_id_short',
  'umi',
  'reads',
  'duplex_pairs',
  'polya_length',
  'shortest',
  'longest',
  'nonA_residues',
  'residue_reads',
  'agreeing_reads',
];

export const MEMBER_COLUMNS = ['sample_name', 'readname', 'molecule', 'duplex_pair'];

/** Two reads of each of some molecules. The counts of residues are 0 without signal. */
export interface Agreement {
  molecules: number;
  bothBlank: number;
  sameResidues: number;
  otherResidues: number;
  onlyFirst: number;
  onlySecond: number;
  /** Medians in nt: of the second length less the first, and of that without its sign. */
  lengthShift?: number;
  lengthGap?: number;
}

export interface MoleculeSummary {
  /** Reads that passed QC. Each is in a molecule or in `withoutUmi`. */
  reads: number;
  withoutUmi: number;
  molecules: number;
  /** Molecules of one read, of two, and so on; the last holds all larger ones. */
  bySize: number[];
  mostReads: number;
  /** The first two reads of a molecule that are not one duplex. Given if UMIs were used. */
  copies?: Agreement;
  /** Given if pairs were listed. */
  duplex?: {
    /** Pairs that name a read of this sample. Each is in one of the next four. */
    listed: number;
    joined: number;
    /** A strand is absent or failed QC, or neither has a UMI. */
    incomplete: number;
    inTwoGenes: number;
    /** A strand is in an earlier pair with another read. */
    conflicting: number;
    /** The poly(A) strand first, and the poly(T) strand second. */
    strands: Agreement;
  };
}

/** The reads that only repeat a molecule, and all that are in one. */
export function duplication(summary: MoleculeSummary): [part: number, whole: number] {
  const placed = summary.reads - summary.withoutUmi;
  return [placed - summary.molecules, placed];
}

/** The molecules whose two reads have the same residues or none, and all that were compared. */
export function agreeing(two: Agreement): [part: number, whole: number] {
  const same = two.bothBlank + two.sameResidues;
  return [same, same + two.otherResidues + two.onlyFirst + two.onlySecond];
}

/** The decorated reads whose fellow has the same residues, and all decorated reads. */
export function confirmed(two: Agreement): [part: number, whole: number] {
  const inBoth = 2 * (two.sameResidues + two.otherResidues);
  return [2 * two.sameResidues, inBoth + two.onlyFirst + two.onlySecond];
}

export function describeMolecules(summary: MoleculeSummary): string {
  const { molecules, withoutUmi, copies, duplex } = summary;
  const [repeats, reads] = duplication(summary);
  const agreement = (whose: string, two?: Agreement): string | false =>
    two !== undefined &&
    confirmed(two)[1] > 0 &&
    `${whose} agree in ${percent(...agreeing(two))}, and confirm ${percent(...confirmed(two))} of decorated reads`;
  const parts = [
    `${counted(molecules, 'molecule')} in ${counted(reads, 'read')} (${percent(repeats, reads)} duplication)`,
    withoutUmi > 0 && `${grouped(withoutUmi)} more left out for want of a UMI`,
    agreement('copies', copies),
    duplex && counted(duplex.joined, 'duplex pair'),
    agreement('their strands', duplex?.strands),
  ];
  return `${parts.filter(Boolean).join('; ')}.`;
}
