// What callTail takes and gives.

/** A read's raw signal, as `openPod5` gives it. */
export interface RawRead {
  /** The whole read, in the instrument's units. */
  signal: Int16Array;
  /** In samples a second. It tells RNA002 from RNA004. */
  sampleRate: number;
  /** Picoamperes are (signal + offset) * scale. */
  calibration: { offset: number; scale: number };
  /** These two tell R9.4.1 cDNA from R10.4.1. */
  kit?: string;
  flowCellType?: string;
}

export interface Tail {
  /** In samples of the whole read, from 0, end exclusive: the range in Dorado's `pa` tag. */
  start: number;
  end: number;
  /** In nucleotides: Dorado's `pt` tag. */
  length: number;
}

export interface TailOptions {
  /** Without it, the tail of a direct RNA read is found as --find-tails does. */
  tail?: Tail;
  /** For cDNA, the strand that was read. Leave it out for direct RNA. */
  tailType?: 'polyA' | 'polyT';
  /** As --model takes it, and with the same defaults. cDNA needs the pore caller. */
  model?: string;
}

export interface CalledResidue {
  base: 'C' | 'G' | 'U';
  /** In nucleotides from the tail's 5' end, next to the transcript. */
  position: number;
  /** The model's probability of this base. */
  probability: number;
  /** From the pore caller: the 95% interval of the position. */
  interval?: [low: number, high: number];
}

export interface TailCall {
  class: 'decorated' | 'blank' | 'unclassified';
  /** As in read_details.tsv, such as "short_tail" or "no_candidate_window". */
  reason: string;
  /** As it was analysed: the pore caller may move the given borders. Absent if none was found. */
  tail?: Tail;
  /** By rising position. */
  residues: CalledResidue[];
}
