// What compare keeps of a sample, counted in the order of its reads.
import { readsByTranscript, type Annotation } from '../lib/exchange/annotated/annotated.ts';
import type { SampleFindings } from '../lib/exchange/results/analysis.ts';
import type { MoleculeSummary } from '../lib/exchange/results/molecules.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { callsAt } from '../lib/passes/columns.ts';
import { GroupedValues, type Histograms } from '../lib/stats/grouped.ts';
import { countResidues, Counts } from './counts.ts';
import { isLengthOnly } from './fate.ts';
import type { ReadKind, ScannedReads } from './scan.ts';

export interface SampleInput {
  sample: Sample;
  classes: string;
  residues: string;
  /** The folder that has the targets of these rows. */
  annotated: string;
  hasComposition: boolean;
  /** In one row, if that is known without reading `residues`. */
  mostResidues?: number;
  /** Given if the rows are molecules. */
  molecules?: MoleculeSummary;
}

/** The groups of `SampleData.totals`. */
export const TOTALS = { everyRead: 0, merged: 1, control: 2 };

export interface SampleData {
  name: string;
  /** If not, its reads have lengths alone: see composition.ts. They are in no `totals`. */
  hasComposition: boolean;
  /** These two are over merged reads, by transcript. */
  counts: Counts;
  lengths: Histograms;
  totals: Counts;
  /** Reads by comment and class. */
  labels: { comment: string; class: string; reads: number }[];
  /** Reads with one, two and more residues. */
  abundance: number[];
  leftOut: SampleFindings['leftOut'];
  mergedReads: number;
  molecules?: MoleculeSummary;
}

export class SampleCounter {
  readonly #data: Omit<SampleData, 'lengths'>;
  readonly #lengths: GroupedValues;
  readonly #annotation: Annotation;
  readonly #isControl: boolean[];

  /** `targets` are those of the sample's reads, and `isControl` is by transcript. */
  constructor(
    { sample, hasComposition, molecules }: SampleInput,
    targets: Uint32Array,
    { annotation, isControl }: { annotation: Annotation; isControl: boolean[] },
  ) {
    this.#annotation = annotation;
    this.#isControl = isControl;
    this.#lengths = new GroupedValues(readsByTranscript(annotation, targets));
    this.#data = {
      name: sample.name,
      hasComposition,
      counts: new Counts(annotation.transcripts.length),
      totals: new Counts(Object.keys(TOTALS).length),
      labels: [],
      abundance: [0, 0, 0],
      leftOut: { unclassified: 0, failedQc: 0 },
      mergedReads: 0,
      molecules,
    };
  }

  add(reads: ScannedReads): void {
    const { counts, totals, abundance, leftOut, hasComposition } = this.#data;
    const labels = reads.kinds.map((kind) => this.#labelOf(kind));
    for (let row = 0; row < reads.lengths.length; row++) {
      const kind = reads.kinds[reads.kindOfRow[row]!]!;
      const calls = callsAt(reads, row);
      const residues = countResidues(calls);
      labels[reads.kindOfRow[row]!]!.reads++;
      totals.add(TOTALS.everyRead, residues);
      if (calls.length > 0) abundance[Math.min(calls.length, abundance.length) - 1]!++;
      if (kind.fate !== 'counted') {
        leftOut[kind.fate]++;
        continue;
      }
      const { transcript } = this.#annotation.targets[reads.targets[row]!]!;
      counts.add(transcript, residues, reads.lengths[row]!);
      this.#lengths.add(transcript, reads.lengths[row]!);
      this.#data.mergedReads++;
      if (isLengthOnly(kind, hasComposition)) continue;
      totals.add(TOTALS.merged, residues);
      if (this.#isControl[transcript]) totals.add(TOTALS.control, residues);
    }
  }

  finish(): SampleData {
    return { ...this.#data, lengths: this.#lengths.toHistograms() };
  }

  #labelOf({ comment, class: label }: ReadKind): SampleData['labels'][number] {
    const { labels } = this.#data;
    const known = labels.find((one) => one.comment === comment && one.class === label);
    return known ?? labels[labels.push({ comment, class: label, reads: 0 }) - 1]!;
  }
}
