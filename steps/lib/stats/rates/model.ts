// Residues given tail length: exposures, sample factors and a fit for each transcript.
import type { Histograms } from '../grouped.ts';
import {
  FEWEST_TO_NORMALISE,
  Libraries,
  residualsBySample,
  type TranscriptResiduals,
} from '../libraries.ts';
import type { Measured } from '../linear-model.ts';
import type { ModelMatrix } from '../model-matrix.ts';
import { mapByStratum } from '../moderation.ts';
import { sum } from '../vectors.ts';
import { fitDispersed } from './dispersion.ts';
import { learnExposures, type Residues } from './exposure.ts';
import { learnFactors, logFactor, richnessOf, type SampleFactor } from './factors.ts';
import { dropInDeviance } from './test.ts';
import type { RateModel, RateTranscript } from './fitted.ts';

/** Transcripts with a smaller p-value are left out when the factors are learnt again. */
const UNCHANGED = 0.05;

function fitAll(transcripts: RateTranscript[], factors?: SampleFactor[]): void {
  // Two rounds of fits need not be held at once.
  for (const transcript of transcripts) transcript.fit = undefined;
  const data = transcripts.map(({ layout, counts, sizes, richness }) => ({
    layout,
    counts: layout.samples.map((sample) => counts[sample]!),
    offsets: layout.samples.map(
      (sample) => Math.log(sizes[sample]!) + (factors ? logFactor(factors[sample]!, richness) : 0),
    ),
  }));
  mapByStratum(data, ({ counts }) => sum(counts), fitDispersed).forEach((fit, at) => {
    transcripts[at]!.fit = fit;
  });
}

function* residualsOf(transcripts: RateTranscript[]): Generator<TranscriptResiduals> {
  for (const { fit } of transcripts) {
    const { layout, counts, means, phi, isTelling } = fit!;
    const weights = means.map((mean, at) => (isTelling[at] ? mean / (1 + phi * mean) : 0));
    yield { layout, weights, residuals: means.map((mean, at) => counts[at]! / mean - 1) };
  }
}

/** Fits the transcripts, with factors learnt from those that seem not to change. */
function fitNormalised(matrix: ModelMatrix, transcripts: RateTranscript[]): SampleFactor[] {
  const isUnchanged = (transcript: RateTranscript): boolean =>
    matrix.conditionColumns.every(
      (column) =>
        !transcript.layout.canTest(column) || dropInDeviance(transcript, column).p > UNCHANGED,
    );
  return learnFactors(matrix.rows.length, transcripts, {
    fit: (factors) => fitAll(transcripts, factors),
    isUnchanged,
  });
}

function levelsOf(
  matrix: ModelMatrix,
  fitted: RateTranscript[],
  factors: SampleFactor[],
): Measured {
  const layout = matrix.layoutWhere((sample) => fitted.some(({ sizes }) => sizes[sample]! > 0));
  const present = layout.samples.map((sample) => factors[sample]!);
  const variances = present.map(({ levelVariance }) => levelVariance);
  return { layout, values: present.map(({ level }) => level), variances };
}

/** `lengths` and each transcript's counts have one entry for each row of the matrix. */
export function fitRates(
  matrix: ModelMatrix,
  lengths: Histograms[],
  residues: Residues[],
  normalise: boolean,
): RateModel {
  const transcripts = learnExposures(lengths, residues).map((exposure, at): RateTranscript => {
    const layout = matrix.layoutWhere((sample) => exposure.sizes[sample]! > 0);
    return { ...exposure, counts: residues[at]!.counts, layout, richness: 0, fit: undefined };
  });
  const replicated = transcripts.filter(({ layout }) => layout.residualDf > 0);
  const fitted = replicated.filter(({ counts }) => sum(counts) > 0);
  richnessOf(fitted).forEach((richness, at) => (fitted[at]!.richness = richness));

  const canNormalise =
    normalise &&
    replicated.length >= FEWEST_TO_NORMALISE &&
    fitted.length >= FEWEST_TO_NORMALISE / 2;
  const factors = canNormalise ? fitNormalised(matrix, fitted) : undefined;
  if (!factors) fitAll(fitted);
  const residuals = residualsBySample(matrix, residualsOf(fitted));
  const libraries = new Libraries(matrix, residuals, factors && levelsOf(matrix, fitted, factors));
  return { matrix, transcripts, factors, libraries };
}
