// Tail length between replicates: a linear model of each sample's mean log2 length.
import { forEachBin, type Histograms } from '../grouped.ts';
import { FEWEST_TO_NORMALISE, Libraries, residualsBySample } from '../libraries.ts';
import { coefficientOf, fitStratum, type LinearFit, type Measured } from '../linear-model.ts';
import type { Layout, ModelMatrix } from '../model-matrix.ts';
import { mapByStratum } from '../moderation.ts';
import { tTest, type Effect } from '../student.ts';
import { median, sum } from '../vectors.ts';
import { lessOffsets, libraryOffsets } from './centre.ts';

/** The usual variance between reads counts for this many of a transcript's own reads. */
const PRIOR_READS = 4;
/** Lengths are no finer than whole nucleotides, even where they are all the same. */
const LEAST_READ_VARIANCE = 1e-4;

/** Of the log2 lengths of one transcript in one sample. */
export interface LengthSummary {
  reads: number;
  mean: number;
  /** About the mean. */
  squares: number;
}

export interface LengthModel {
  libraries: Libraries;
  /** For each transcript, with the offsets taken out; none where no replicate is left. */
  fits: (LinearFit | undefined)[];
  /** What was taken from each sample's log2 lengths; none if they were not centred. */
  offsets?: number[];
}

/** In log2, and relative to the typical transcript if the libraries were centred. */
export interface LengthTest extends Effect {
  uncentred: number;
}

export function summariseLengths(lengths: Histograms, transcript: number): LengthSummary {
  const summary = { reads: 0, mean: 0, squares: 0 };
  forEachBin(lengths, transcript, (length, count) => {
    if (Number.isNaN(length)) return;
    const gap = Math.log2(Math.max(1, length)) - summary.mean;
    summary.squares += (gap ** 2 * summary.reads * count) / (summary.reads + count);
    summary.reads += count;
    summary.mean += (gap * count) / summary.reads;
  });
  return summary;
}

interface Transcript extends Measured {
  index: number;
  reads: number;
}

/** The means of the transcripts that have replicates, with their sampling variances. */
function measure(matrix: ModelMatrix, summaries: LengthSummary[][]): Transcript[] {
  const replicated = summaries.flatMap((samples, index) => {
    const layout: Layout = matrix.layoutWhere((sample) => samples[sample]!.reads > 0);
    const cells = layout.samples.map((sample) => samples[sample]!);
    const reads = sum(cells.map((cell) => cell.reads));
    const squares = sum(cells.map((cell) => cell.squares));
    const df = reads - cells.length;
    return layout.residualDf > 0 ? [{ index, layout, cells, reads, squares, df }] : [];
  });
  const usual =
    median(replicated.flatMap(({ squares, df }) => (df > 0 ? [squares / df] : []))) || 0;
  return replicated.map(({ index, layout, cells, reads, squares, df }) => {
    const shrunk = (squares + PRIOR_READS * usual) / (df + PRIOR_READS);
    const variances = cells.map((cell) => Math.max(LEAST_READ_VARIANCE, shrunk) / cell.reads);
    return { index, layout, reads, values: cells.map(({ mean }) => mean), variances };
  });
}

/** `summaries` has, for each transcript, one for each row of the matrix. */
export function fitLengths(
  matrix: ModelMatrix,
  summaries: LengthSummary[][],
  normalise: boolean,
): LengthModel {
  const transcripts = measure(matrix, summaries);
  const { offsets, levels } =
    normalise && transcripts.length >= FEWEST_TO_NORMALISE
      ? libraryOffsets(matrix, transcripts)
      : {};
  const fitted = mapByStratum(
    transcripts,
    ({ reads }) => reads,
    (stratum) => fitStratum(offsets ? stratum.map((one) => lessOffsets(one, offsets)) : stratum),
  );
  const fits = new Array<LinearFit | undefined>(summaries.length).fill(undefined);
  transcripts.forEach(({ index }, at) => (fits[index] = fitted[at]));
  const libraries = new Libraries(matrix, residualsBySample(matrix, fitted), levels);
  return { libraries, fits, offsets };
}

/** Undefined if the transcript has too few replicates. */
export function testLength(
  { libraries, fits, offsets }: LengthModel,
  transcript: number,
  column: number,
): LengthTest | undefined {
  const fit = fits[transcript];
  if (!fit?.layout.canTest(column)) return undefined;
  const coefficient = coefficientOf(fit, column);
  const raw = fit.values.map((value, at) => value + (offsets?.[fit.layout.samples[at]!] ?? 0));
  return {
    ...tTest(coefficient.estimate, libraries.widen(coefficient, column)),
    uncentred: fit.layout.weighted(fit.weights).regress(raw)[column]!,
  };
}
