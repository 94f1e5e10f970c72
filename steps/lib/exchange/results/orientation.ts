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
const WRONG_WAY_ROUND =
  'Most likely SSP and VNP are swapped in --primers, or another program turned the sequences ' +
  'round. Residues in those reads may be wrong in base and position.';

function sortedCounts<Key extends string>(counts: Map<Key, number>): Record<string, number> {
  return Object.fromEntries([...counts].sort(([a], [b]) => compareText(a, b)));
}

export class OrientationTally {
  readonly #tailTypes = new Map<TailType, number>();
  readonly #evidence = new Map<string, number>();
  #reads = 0;
  #withSequence = 0;
  #comparedWithLayout = 0;
  #layoutDisagrees = 0;

  /** Passes over a read that was set aside before it could be oriented. */
  add({ tailType, orientationEvidence, forwardDistance, layoutAgrees }: Read): void {
    if (orientationEvidence === '' || tailType === '') return;
    this.#reads++;
    this.#tailTypes.set(tailType, (this.#tailTypes.get(tailType) ?? 0) + 1);
    this.#evidence.set(orientationEvidence, (this.#evidence.get(orientationEvidence) ?? 0) + 1);
    if (!Number.isNaN(forwardDistance)) this.#withSequence++;
    if (!Number.isNaN(layoutAgrees)) this.#comparedWithLayout++;
    if (layoutAgrees === 0) this.#layoutDisagrees++;
  }

  summary(): NonNullable<SampleQc['orientation']> {
    return {
      tailTypes: sortedCounts(this.#tailTypes),
      evidence: sortedCounts(this.#evidence),
      layoutDisagrees: this.#layoutDisagrees,
    };
  }

  warnings(): string[] {
    return [this.#describeScarcity(), this.#describeConflict()].filter((text) => text !== '');
  }

  #describeScarcity(): string {
    const reads = this.#reads;
    const share = (part: number): string =>
      `${percent(part, reads)} of ${counted(reads, 'cDNA read')}`;
    const unidentified = this.#evidence.get('none') ?? 0;
    const byLayout = this.#evidence.get('layout') ?? 0;
    const cause = 2 * this.#withSequence < reads ? NO_SEQUENCE : NO_PRIMERS;
    if (unidentified > MAX_UNIDENTIFIED * reads) {
      return `Only ${share(reads - unidentified)} could be oriented. ${cause}`;
    }
    if (unidentified + byLayout <= MAX_WITHOUT_TAG_OR_PRIMERS * reads) return '';
    return `${share(byLayout)} were oriented only by where the tail lies in the signal. ${cause}`;
  }

  #describeConflict(): string {
    const [disagreeing, compared] = [this.#layoutDisagrees, this.#comparedWithLayout];
    if (disagreeing <= MAX_DISAGREEING * compared) return '';
    const share = `${percent(disagreeing, compared)} of ${counted(compared, 'cDNA read')}`;
    return `In ${share}, the tail lies at the wrong end for the read's strand. ${WRONG_WAY_ROUND}`;
  }
}
