// The one pass over a sample's reads.
import { readsByTranscript, type Annotation } from '../lib/exchange/annotated/annotated.ts';
import { CallTable } from '../lib/exchange/annotated/calls.ts';
import { forEachRead, openClasses, type ClassifiedRead } from '../lib/exchange/annotated/reads.ts';
import { detach } from '../lib/files/text.ts';
import type { SampleFindings } from '../lib/exchange/results/analysis.ts';
import type { MoleculeSummary } from '../lib/exchange/results/molecules.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { GroupedValues, type Histograms } from '../lib/stats/grouped.ts';
import { countResidues, Counts } from './counts.ts';
import { fateOf } from './fate.ts';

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

function countLabel(labels: SampleData['labels'], read: ClassifiedRead): void {
  const known = labels.find((one) => one.comment === read.comment && one.class === read.class);
  if (known) known.reads++;
  else labels.push({ comment: detach(read.comment), class: detach(read.class), reads: 1 });
}

export async function scanSample(
  input: SampleInput,
  {
    annotation,
    targets,
    isControl,
  }: { annotation: Annotation; targets: Uint32Array; isControl: boolean[] },
  onMerged: (read: ClassifiedRead, target: number, residues: number[]) => void,
): Promise<SampleData> {
  const counts = new Counts(annotation.transcripts.length);
  const lengths = new GroupedValues(readsByTranscript(annotation, targets));
  const totals = new Counts(Object.keys(TOTALS).length);
  const labels: SampleData['labels'] = [];
  const abundance = [0, 0, 0];
  const leftOut = { unclassified: 0, failedQc: 0 };

  const { hasComposition, molecules } = input;
  let mergedReads = 0;

  const calls = await CallTable.read(input.residues);
  await forEachRead(await openClasses(input.classes), calls, targets, (read, target) => {
    const residues = countResidues(read.calls);
    countLabel(labels, read);
    totals.add(TOTALS.everyRead, residues);
    if (read.calls.length > 0) abundance[Math.min(read.calls.length, abundance.length) - 1]!++;
    const isLengthOnly = !hasComposition && read.comment === 'LEN';
    const fate = fateOf(read, annotation.targets[target]!, hasComposition);
    if (fate !== 'counted') leftOut[fate]++;
    else {
      const { transcript } = annotation.targets[target]!;
      counts.add(transcript, residues, read.length);
      lengths.add(transcript, read.length);
      mergedReads++;
      onMerged(read, target, isLengthOnly ? [] : residues);
      if (isLengthOnly) return;
      totals.add(TOTALS.merged, residues);
      if (isControl[transcript]) totals.add(TOTALS.control, residues);
    }
  });
  const { name } = input.sample;
  const tallies = { counts, totals, labels, abundance, leftOut, mergedReads, molecules };
  return { name, hasComposition, lengths: lengths.toHistograms(), ...tallies };
}
