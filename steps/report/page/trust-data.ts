// What the stage hands to the page on whether to trust the findings. Free of Node imports.

/** How a panel is read, and what it shows in this run. */
export interface Reading {
  /** `none`: the panel does not apply, or has too little to judge by. */
  verdict: 'good' | 'caution' | 'none';
  /** A few words, for the top of the page. */
  brief: string;
  text: string;
}

/** A panel that does not apply has its reason alone. */
export interface Panel<Data> extends Reading {
  data?: Data;
}

export type Subject = 'composition' | 'length';
export const SUBJECTS = ['composition', 'length'] as const satisfies Subject[];

/** Something besides the group that samples share, with each sample's value. */
export interface Batch {
  name: string;
  values: string[];
  isInDesign: boolean;
}

export interface SampleMap {
  points: { sample: number; x: number; y: number }[];
  /** Of the variance, along x and y. */
  shares: [number, number];
}

export const P_BINS = 20;
/** Enough, in both conditions together, that a p-value can take nearly any value. */
export const WELL_COUNTED = { residues: 10, reads: 20 };

/** Tests in equal steps of p from 0 to 1. */
export interface PValueBins {
  wellCounted: number[];
  sparse: number[];
}

/** The median log2 ratio at each depth. */
export type Trend = [reads: number, change: number][];

/** `rise` and `fall` are factors above 1, or null where no change would be found. */
export interface Limit {
  /** In one sample, on average. */
  reads: number;
  transcripts: number;
  rise: number | null;
  fall: number | null;
}

/** The checks of the test that one subject's findings rest on. */
export interface TestChecks {
  /** What its effect is called. */
  effect: string;
  pValues: Panel<PValueBins>;
  depth: Panel<Trend>;
  limits: Panel<Limit[]>;
}

export interface ComparisonChecks extends Record<Subject, TestChecks> {
  /** Its data say whether the change in rate allows for length. */
  cause: Panel<{ allowsForLength: boolean }>;
}

/** A sample's tails beside the control's, each as [decorated, analysed]. */
export interface BackgroundRow {
  sample: number;
  own: [number, number];
  control: [number, number];
}

export interface Trust {
  batches: Batch[];
  replicates: Record<Subject, Panel<SampleMap>>;
  comparisons: ComparisonChecks[];
  background: Panel<BackgroundRow[]>;
  /** One answer to each of QUESTIONS, over all comparisons. */
  answers: Record<Question, Omit<Reading, 'text'>>;
}

export const QUESTIONS = {
  replicates: 'Do replicates agree?',
  calibration: 'Is the test calibrated?',
  cause: 'Is it length or composition?',
  limits: 'What could have been seen?',
  background: 'How many calls are false?',
};
export type Question = keyof typeof QUESTIONS;

/** The tested transcripts of a comparison. Of many that would be drawn on one spot, it has one. */
export interface Changes<Numbers> extends Record<Subject, Numbers> {
  /** Its place among the page's transcripts, if it is there. */
  transcript: Numbers;
  reads: Numbers;
  /** The sum of 1 if its composition differs and 2 if its length does. The changes are log2 ratios. */
  differs: Numbers;
}

export const DIFFERS: Record<Subject, number> = { composition: 1, length: 2 };

export const END_BINS = 20;

/** One transcript, from all of its reads. */
export interface Profile {
  /** For each sample: the 5%, 25%, 50%, 75% and 95% quantiles of length; none without a read. */
  lengths: number[][];
  /** For each group. The last bin of each list holds all that lies farther from the end. */
  ends: {
    /** Nucleotides of tail at each distance from an end, which is the same for both. */
    room: number[];
    /** The bins of C, G and U. Zeros at the end of a list are left off. */
    fromBody: number[][];
    fromTip: number[][];
  }[];
}
