// What compare keeps of a sample, counted in the order of its reads.
import { readsByTranscript, type Annotation } from '../lib/exchange/annotated/annotated.ts';
import type { Call } from '../lib/exchange/annotated/calls.ts';
import type { SampleFindings } from '../lib/exchange/results/analysis.ts';
import type { MoleculeSummary } from '../lib/exchange/results/molecules.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { forEachTail } from '../lib/passes/columns.ts';
import { GroupedValues, type Histograms } from '../lib/stats/grouped.ts';
import { countResidues, Counts } from './counts.ts';
import { isLengthOnly, type Fate } from './fate.ts';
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

type Label = SampleData['labels'][number];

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
    const { kindOfRow, targets } = reads;
    const kinds = reads.kinds.map((kind) => ({ fate: kind.fate, label: this.#labelOf(kind) }));
    forEachTail(reads, (row, length, calls) => {
      const { fate, label } = kinds[kindOfRow[row]!]!;
      this.#addRead(fate, label, targets[row]!, length, calls);
    });
  }

  finish(): SampleData {
    return { ...this.#data, lengths: this.#lengths.toHistograms() };
  }

  #addRead(fate: Fate, label: Label, target: number, length: number, calls: Call[]): void {
    const { counts, totals, abundance, leftOut, hasComposition } = this.#data;
    const residues = countResidues(calls);
    label.reads++;
    totals.add(TOTALS.everyRead, residues);
    if (calls.length > 0) abundance[Math.min(calls.length, abundance.length) - 1]!++;
    if (fate !== 'counted') return void leftOut[fate]++;
    const { transcript } = this.#annotation.targets[target]!;
    counts.add(transcript, residues, length);
    this.#lengths.add(transcript, length);
    this.#data.mergedReads++;
    if (isLengthOnly(label, hasComposition)) return;
    totals.add(TOTALS.merged, residues);
    if (this.#isControl[transcript]) totals.add(TOTALS.control, residues);
  }

  #labelOf({ comment, class: label }: ReadKind): Label {
    const { labels } = this.#data;
    const known = labels.find((one) => one.comment === comment && one.class === label);
    return known ?? labels[labels.push({ comment, class: label, reads: 0 }) - 1]!;
  }
}
