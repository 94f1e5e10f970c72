/** Both are written 5' to 3', as they begin a read. */
export interface PrimerPair {
  /** The strand-switching primer, which begins a sense read. */
  ssp: string;
  /** The reverse-transcription primer, which begins an antisense read and leads into poly(T). */
  vnp: string;
}

export const KIT_NAMES = [
  'PCS109',
  'PCS110',
  'PCS111',
  'PCS114',
  'PCB111',
  'PCB114',
  'LSK114',
] as const;
export type Kit = (typeof KIT_NAMES)[number];

const SINCE_PCS111: PrimerPair = {
  ssp: 'TTTCTGTTGGTGCTGATATTGCTTT',
  vnp: 'ACTTGCCTGTCGCTCTATCTTCAGAGGAGAGTCCGCCGCCCGCAAGTTTT',
};

export const KITS: Record<Kit, PrimerPair> = {
  PCS109: { ssp: 'TTTCTGTTGGTGCTGATATTGCTGGG', vnp: 'ACTTGCCTGTCGCTCTATCTTCTTTTTTTTT' },
  PCS110: {
    ssp: 'TTTCTGTTGGTGCTGATATTGCTTT',
    vnp: 'ACTTGCCTGTCGCTCTATCTTCGAGGAGAGTCCGCCGCCCGCAAGTTT',
  },
  PCS111: SINCE_PCS111,
  PCS114: SINCE_PCS111,
  PCB111: SINCE_PCS111,
  PCB114: SINCE_PCS111,
  LSK114: { ssp: 'TTTCTGTTGGTGCTGATATTGCT', vnp: 'ACTTGCCTGTCGCTCTATCTTCTTTTT' },
};

/** The UMI that follows the SSP, sharing its last three bases. V is A, C or G. */
export const UMI_PATTERN = 'TTTVVVVTTVVVVTTVVVVTTVVVVTTT';
