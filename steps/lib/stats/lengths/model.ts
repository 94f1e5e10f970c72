// Tail length between replicates: a linear model of each sample's mean log2 length.
import { forEachBin, type Histograms } from '../grouped.ts';
import { FEWEST_TO_NORMALISE, Libraries, residualsBySample } from '../libraries.ts';
import { coefficientOf, fitStratum, type Measured } from '../linear-model.ts';
import type { Layout, ModelMatrix } from '../model-matrix.ts';
import { mapByStratum } from '../moderation.ts';
import { tTest, type Effect } from '../student.ts';
import { median, sum } from '../vectors.ts';
import { lessOffsets, libraryOffsets } from './centre.ts';
import { FEWEST_DF_TO_DROP } from './limits.ts';
import { FEWEST_TO_DROP, fitTrimmed, testGivenDrop, type TrimmedFit } from './outliers.ts';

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
  fits: (TrimmedFit | undefined)[];
  /** For each transcript, its reads in all samples. */
  depths: number[];
  /** What was taken from each sample's log2 lengths; none if they were not centred. */
  offsets?: number[];
}

/** In log2, and relative to the typical transcript if the libraries were centred. */
export interface LengthTest extends Effect {
  uncentred: number;
  /** If a sample was dropped: its row, and the p-value that takes no account of its choice. */
  dropped?: { sample: number; naive: number };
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
  const fits = new Array<TrimmedFit | undefined>(summaries.length).fill(undefined);
  transcripts.forEach(({ index }, at) => (fits[index] = fitted[at]));
  const libraries = new Libraries(matrix, residualsBySample(matrix, fitted), levels);
  const depths = summaries.map((samples) => sum(samples.map(({ reads }) => reads)));
  return { libraries, fits, depths, offsets };
}

/** The model again, with aberrant samples dropped. Undefined if too few transcripts could lose one. */
export function trimLengths(matrix: ModelMatrix, model: LengthModel): LengthModel | undefined {
  const members = model.fits.flatMap((fit, index) => (fit ? [{ ...fit, index }] : []));
  const eligible = members.filter(({ layout }) => layout.residualDf >= FEWEST_DF_TO_DROP);
  if (eligible.length < FEWEST_TO_DROP) return undefined;
  const fits = [...model.fits];
  mapByStratum(
    members,
    ({ index }) => model.depths[index]!,
    (stratum) => fitTrimmed(matrix, stratum),
  ).forEach((fit, at) => (fits[members[at]!.index] = fit));
  return { ...model, fits };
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
  const uncentred = fit.layout.weighted(fit.weights).regress(raw)[column]!;
  const uncertainty = libraries.widen(coefficient, column);
  const { drop } = fit;
  if (!drop) return { ...tTest(coefficient.estimate, uncertainty), uncentred };
  const { naive, ...effect } = testGivenDrop(drop, column, coefficient.estimate, uncertainty);
  return {
    ...effect,
    uncentred,
    dropped: { sample: drop.whole.layout.samples[drop.place]!, naive },
  };
}
