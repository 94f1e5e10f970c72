import { readTargets, type Annotation } from '../lib/exchange/annotated/annotated.ts';
import type { SliceJob } from '../lib/exchange/annotated/reads.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { lookUpAll } from '../lib/passes/columns.ts';
import type { ReadTables, Slice } from '../lib/passes/slices.ts';

export interface SlicedSample extends ReadTables {
  sample: Sample;
  slices: Slice[];
}

/** The folder that annotate wrote, and its annotation by transcript. */
export interface Annotated {
  folder: string;
  annotation: Annotation;
}

/** Reclassification knows transcripts alone, so they stand in these jobs as the targets. */
export function* jobsOf(
  { sample, classes, residues, slices }: SlicedSample,
  { folder, annotation }: Annotated,
): Generator<SliceJob> {
  const ofTargets = annotation.targets.map(({ transcript }) => transcript);
  const transcripts = lookUpAll(readTargets(folder, sample), ofTargets);
  for (const slice of slices) {
    yield { classes, residues, slice, targets: transcripts.slice(slice.start, slice.end) };
  }
}
