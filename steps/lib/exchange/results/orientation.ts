// How a cDNA sample's reads were oriented, and what a poor outcome most likely means.
import type { Read } from '../chunks/read.ts';
import { compareText, counted, percent } from '../../wording.ts';
import type { TailType } from './labels.ts';
import type { SampleQc } from './sample.ts';

/** Dorado's TS tag, the tail caller's table, the primers, or the places of anchor and tail. */
export type Evidence = 'TS' | 'table' | 'primers' | 'layout' | 'none';

const MAX_UNIDENTIFIED = 0.3;
const MAX_WITHOUT_TAG_OR_PRIMERS = 0.5;
const MAX_DISAGREEING = 0.2;

const NO_SEQUENCE =
  "A summary or table holds no primers and no TS tag: give Dorado's BAM as the reads.";
const NO_PRIMERS =
  'Most likely the library has other primers (set --kit or --primers), the primers were cut off ' +
  'and the TS tag lost (basecall with Dorado 1.0 or later, and keep its tags), ' +
  'or this is direct RNA (set --library drs).';
const OWN_ALIGNMENT =
  'Give the unaligned BAM with --reference, and foxtail aligns it with every tag kept';
const STRIPPED_TAG =
  "The reads are aligned and have no TS tag. Dorado's aligner strips that tag, and so does a " +
  `round trip through FASTQ. ${OWN_ALIGNMENT}; or basecall with --no-trim, which keeps the ` +
  'primers. If you did, set --kit or --primers.';
const OVERWRITTEN_TAG =
  'An aligner has overwritten the TS tag with the strand on the reference. Those reads were ' +
  `oriented without it, but others may be wrong in base and position. ${OWN_ALIGNMENT}.`;
const WRONG_WAY_ROUND =
  'Most likely SSP and VNP are swapped in --primers, or another program turned the sequences ' +
  'round. Residues in those reads may be wrong in base and position.';

function sortedCounts<Key extends string>(counts: Map<Key, number>): Record<string, number> {
  return Object.fromEntries([...counts].sort(([a], [b]) => compareText(a, b)));
}

export class OrientationTally {
  readonly counts = {
    tailTypes: new Map<TailType, number>(),
    evidence: new Map<string, number>(),
    reads: 0,
    withSequence: 0,
    comparedWithLayout: 0,
    layoutDisagrees: 0,
    aligned: 0,
    tagged: 0,
    taggedInReverse: 0,
    tagsOverruled: 0,
  };

  /** Passes over a read that was set aside before it could be oriented. */
  add(read: Read): void {
    const { tailType, orientationEvidence, forwardDistance, layoutAgrees } = read;
    if (orientationEvidence === '' || tailType === '') return;
    const { counts } = this;
    counts.reads++;
    counts.tailTypes.set(tailType, (counts.tailTypes.get(tailType) ?? 0) + 1);
    counts.evidence.set(orientationEvidence, (counts.evidence.get(orientationEvidence) ?? 0) + 1);
    if (!Number.isNaN(forwardDistance)) counts.withSequence++;
    if (!Number.isNaN(layoutAgrees)) counts.comparedWithLayout++;
    if (layoutAgrees === 0) counts.layoutDisagrees++;
    if (read.alignedStrand) counts.aligned++;
    if (!read.statedStrand || orientationEvidence === 'table') return;
    counts.tagged++;
    if (read.alignedStrand === '-') counts.taggedInReverse++;
    if (orientationEvidence !== 'TS') counts.tagsOverruled++;
  }

  summary(): NonNullable<SampleQc['orientation']> {
    const { counts } = this;
    return {
      tailTypes: sortedCounts(counts.tailTypes),
      evidence: sortedCounts(counts.evidence),
      layoutDisagrees: counts.layoutDisagrees,
    };
  }

  warnings(): string[] {
    return [this.#describeScarcity(), this.#describeOverruling(), this.#describeConflict()].filter(
      (text) => text !== '',
    );
  }

  #describeScarcity(): string {
    const { counts } = this;
    const reads = counts.reads;
    const share = (part: number): string =>
      `${percent(part, reads)} of ${counted(reads, 'cDNA read')}`;
    const unidentified = counts.evidence.get('none') ?? 0;
    const byLayout = counts.evidence.get('layout') ?? 0;
    const isStripped = counts.tagged === 0 && counts.aligned > 0;
    const causeWithSequence = isStripped ? STRIPPED_TAG : NO_PRIMERS;
    const cause = 2 * counts.withSequence < reads ? NO_SEQUENCE : causeWithSequence;
    if (unidentified > MAX_UNIDENTIFIED * reads) {
      return `Only ${share(reads - unidentified)} could be oriented. ${cause}`;
    }
    // Reads whose tag was overruled have a warning of their own.
    if (unidentified + byLayout - counts.tagsOverruled <= MAX_WITHOUT_TAG_OR_PRIMERS * reads)
      return '';
    return `${share(byLayout)} were oriented only by where the tail lies in the signal. ${cause}`;
  }

  #describeOverruling(): string {
    const { counts } = this;
    const [overruled, reversed] = [counts.tagsOverruled, counts.taggedInReverse];
    if (overruled <= MAX_DISAGREEING * reversed) return '';
    const share = `${percent(overruled, reversed)} of ${counted(reversed, 'cDNA read')}`;
    return `In ${share} aligned in reverse, TS contradicts the tail's place. ${OVERWRITTEN_TAG}`;
  }

  #describeConflict(): string {
    const { counts } = this;
    const [disagreeing, compared] = [counts.layoutDisagrees, counts.comparedWithLayout];
    if (disagreeing <= MAX_DISAGREEING * compared) return '';
    const share = `${percent(disagreeing, compared)} of ${counted(compared, 'cDNA read')}`;
    return `In ${share}, the tail lies at the wrong end for the read's strand. ${WRONG_WAY_ROUND}`;
  }
}
