// Names and defaults are those of Duplex Tools 0.3.3.
import { declareOptions, type OptionValues } from '../../lib/options/declare.ts';

export const MOST_BASES_TO_ALIGN = 10_000;

export const candidateOptions = declareOptions({
  maxTimeBetweenReads: {
    type: 'number',
    default: 200_000,
    minimum: 0,
    description: 'Seconds from the end of a read to the start of the next. For cDNA, try 0.1',
  },
  maxSeqlenDiff: {
    type: 'number',
    default: 0.1,
    minimum: 0,
    description: "The limit on the difference in length, as a share of the longer read's",
  },
  maxAbsSeqlenDiff: {
    type: 'integer',
    default: 5000,
    minimum: 0,
    description: 'The limit on the difference in length, in bases; 0 for none',
  },
  minQscore: {
    type: 'number',
    default: 6,
    minimum: 0,
    description: 'The mean quality that both reads must exceed, where it is known; 0 for none',
  },
  matchBarcodes: { type: 'boolean', description: 'Both reads must have the same barcode' },
  prefix: { type: 'string', default: 'pair', description: "The start of the files' names" },
  prependSeqsummaryStem: {
    type: 'boolean',
    description: "Put the name of the summary or BAM before the files' names",
  },
});

const cost = { type: 'integer', minimum: 0, maximum: 1000 } as const;

export const filterOptions = declareOptions({
  basesToAlign: {
    type: 'integer',
    default: 250,
    minimum: 1,
    maximum: MOST_BASES_TO_ALIGN,
    description: 'Bases from the end of the first read and from the start of the second',
  },
  alignThreshold: {
    type: 'number',
    default: 0.6,
    description: 'The alignment score for each base that a pair must exceed',
  },
  minLength: { type: 'integer', default: 1, minimum: 0, description: 'The shortest read to pair' },
  maxLength: { type: 'number', minimum: 1, description: 'The longest read to pair' },
  scoreMatch: { ...cost, default: 2, description: 'The score of a match' },
  scoreMismatch: { ...cost, default: -1, minimum: -1000, description: 'The score of a mismatch' },
  penaltyOpen: { ...cost, default: 4, description: "The cost of a gap's first base" },
  penaltyExtend: { ...cost, default: 1, description: 'The cost of each further base of a gap' },
  noEndPenalties: {
    type: 'boolean',
    description: 'Let the first read overhang too, as it does when the second is cut short',
  },
  threads: { type: 'integer', minimum: 1, description: 'Accepted, and has no effect' },
});

export const logOptions = declareOptions({
  quiet: { type: 'boolean', description: 'Print only warnings and errors' },
  verbose: { type: 'boolean', description: 'Accepted, and has no effect' },
  debug: { type: 'boolean', description: 'Accepted, and has no effect' },
  loglevel: { type: 'string', description: 'Accepted, and has no effect' },
});

export type CandidateSettings = OptionValues<typeof candidateOptions>;
export type FilterSettings = OptionValues<typeof filterOptions>;
export type LengthLimits = Pick<CandidateSettings, 'maxSeqlenDiff' | 'maxAbsSeqlenDiff'>;

export function areOfLikeLength(one: number, other: number, limits: LengthLimits): boolean {
  const difference = Math.abs(one - other);
  return (
    difference / Math.max(one, other) < limits.maxSeqlenDiff &&
    difference < (limits.maxAbsSeqlenDiff || Infinity)
  );
}
