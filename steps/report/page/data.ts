// What the stage hands to the page. Free of Node imports.
import type {
  Base,
  Comparison,
  Findings,
  SampleFindings,
} from '../../lib/exchange/results/analysis.ts';
import type { CallStatus, Residue } from '../../lib/exchange/results/labels.ts';
import type { Level } from '../../lib/exchange/results/level.ts';
import type { RunRecord } from '../../lib/exchange/results/run.ts';
import type { ExampleRead, SampleQc } from '../../lib/exchange/results/sample.ts';
import type { Changes, Profile, Trust } from './trust-data.ts';

/** `foxtail view` shows a report's data with today's code, so add only optional keys below. */
export const DATA_VERSION = 1;

export const PROBABILITY_BINS = 30;
/** A call is the most probable of four classes. */
export const LOWEST_PROBABILITY = 0.25;
export const POSITION_BINS = 20;
export const TRANSCRIPT_POSITION_BINS = 10;
export const TRANSCRIPT_LENGTH_BINS = 32;
export const TRANSCRIPTS_IN_SHARD = 500;

/** In the order of a transcript's counts, which follow its number of reads. */
export const COUNTED_BASES = ['all', 'C', 'G', 'U'] as const satisfies Base[];

export interface Lengths {
  reads: number;
  /** The 5%, 25%, 50%, 75% and 95% quantiles; empty if there is no read. */
  quantiles: number[];
  /** Reads in each bin from 0 up. Longer tails are counted in `reads` alone. */
  bins: number[];
}

export interface SampleSummary extends SampleFindings {
  qc: SampleQc;
  groupIndex: number;
  residues: Record<Residue, number>;
  /** Reads with one residue, two, and more. */
  byResidueCount: [number, number, number];
  lengths: Lengths;
}

export interface GroupSummary {
  name: string;
  lengths: Lengths;
  /** Calls in equal steps along the tail, from its 5' end. */
  positions: Record<Residue, number[]>;
}

export interface CallSummary {
  /** Kept calls, in equal steps from LOWEST_PROBABILITY to 1. */
  probabilities: Record<Residue, number[]>;
  /** Kept C or U calls where the other of the two is at least half as probable. */
  closeBetweenCAndU: number;
}

export interface Notice {
  level: 'warning' | 'note';
  title: string;
  text: string;
}

export interface Story {
  headline: string;
  paragraphs: string[];
  /** The transcripts that the findings name first. */
  leaders: { id: string; symbol: string; comparison: number; base: Base }[];
  notices: Notice[];
  methods: string[];
  references: string[];
}

export interface Overview extends Pick<
  Findings,
  'alpha' | 'adjust' | 'whyNoTest' | 'control' | 'features'
> {
  /** The noun for what is counted. */
  level: Level;
  story: Story;
  run: RunRecord;
  samples: SampleSummary[];
  groups: GroupSummary[];
  comparisons: (Pick<
    Comparison,
    'condition1' | 'condition2' | 'test' | 'table' | 'base' | 'compositionMeasured'
  > & {
    lengthTable?: Comparison['tailLength']['table'];
    /** Whether effects across replicates are relative to the typical transcript. */
    isRelative?: boolean;
    /** Indices into `groups`. */
    groups: [number, number];
    bases: Base[];
    /** For each of `bases`, the transcripts that are significant in the table of the findings. */
    differing: number[];
  })[];
  lengthBinWidth: number;
  transcriptBinWidth: number;
  lengthsByClass: Record<'blank' | 'decorated', Lengths>;
  /** A seeded sample of the calls, as [tail length, position]. */
  sampledCalls: Record<Residue, [number, number][]>;
  calls: CallSummary;
  /** In the experiment; the page may hold fewer. */
  transcriptCount: number;
  /** Reports of version 0.1.0 lack these two, and the blocks of changes and profiles. */
  trust?: Trust;
  endBinWidth?: number;
}

/** One number for each transcript, joined by commas. Unlike JSON, it holds NaN and Infinity. */
export type PackedNumbers = string;

export function packNumbers(values: ArrayLike<number>): PackedNumbers {
  return Array.from(values, (value) => (Number.isNaN(value) ? '' : String(value))).join(',');
}

export function unpackNumbers(packed: PackedNumbers): number[] {
  return packed.split(',').map((text) => (text === '' ? NaN : Number(text)));
}

/** Significant transcripts come first, then the rest by falling number of reads. */
export interface TranscriptTable<Numbers = PackedNumbers> {
  ids: string[];
  /** "" where it is the id itself. */
  symbols: string[];
  groups: Record<'reads' | 'median' | Base, Numbers>[];
}

export const TEST_FIELDS = ['effect', 'low', 'high', 'padj', 'significant'] as const;
/** The effect is a ratio; in a `length-` block, a shift in median length. `significant` is 1 or 0. */
export type TestResults<Numbers = PackedNumbers> = Record<(typeof TEST_FIELDS)[number], Numbers> & {
  /** The transcript's own, where `padj` is the mean of a list. */
  localFdr?: Numbers;
  /** With --drop-outliers: the index of the sample that was left out. */
  dropped?: Numbers;
};

export interface TranscriptDetail {
  description: string;
  /** For each sample: its reads, then the reads with each of COUNTED_BASES. */
  samples: number[][];
  /** For each group. The last bin holds all longer tails. */
  lengths: number[][];
  /** For each group: the bins of C, then of G, then of U. */
  positions: number[][];
}

/** What became of a candidate window in the end. */
export type Fate = CallStatus | 'reclassified';

export interface Call {
  prediction: string;
  /** Of A, C, G and U; empty for a call from finished tables. */
  probabilities: number[];
  /** In nucleotides from the tail's 5' end. */
  position: number;
  status: Fate;
}

/** A stretch of a series, with its end exclusive. */
export type Span = [from: number, to: number];

export interface Example extends Omit<ExampleRead, 'windows'> {
  sample: string;
  windows: (Omit<ExampleRead['windows'][number], 'status'> & { status: Fate })[];
}

export type TestBlockName =
  | `${'fisher' | 'replicates' | 'rates' | 'localFdr'}-${number}-${Base}`
  | `${'length' | 'lengths'}-${number}`;

export function lengthBlock(
  { lengthTable }: Overview['comparisons'][number],
  index: number,
): TestBlockName {
  return `${lengthTable === 'lengths' ? 'lengths' : 'length'}-${index}`;
}

export interface Blocks {
  overview: Overview;
  examples: Example[];
  transcripts: TranscriptTable;
  [name: TestBlockName]: TestResults;
  [name: `details-${number}`]: TranscriptDetail[];
  [name: `changes-${number}`]: Changes<PackedNumbers>;
  /** Only the first shards have one, if there is no room for all. */
  [name: `profiles-${number}`]: Profile[];
}
