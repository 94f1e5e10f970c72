// Each library's offset in log tail length, such that the typical transcript does not change.
import { fitWeighted, type Measured } from '../linear-model.ts';
import type { ModelMatrix } from '../model-matrix.ts';
import { clamp, sum, zeros } from '../vectors.ts';

/** Stands in for the variance between replicates, so that no deep transcript rules alone. */
const USUAL_VARIANCE = 0.002;
const SWEEPS = 6;
/** Residuals are clipped at this many standard deviations. */
const CLIP = 3;
/** The width of the kernel that finds the typical effect, in standard errors. */
const BANDWIDTH = 1.5;
const MODE_STEPS = 50;
/** Robust estimates have about this much more variance than a weighted mean. */
const ROBUSTNESS_COST = 1.5;

interface Estimate {
  value: number;
  variance: number;
}

export function lessOffsets(measured: Measured, offsets: readonly number[]): Measured {
  const { layout, values } = measured;
  return { ...measured, values: values.map((value, at) => value - offsets[layout.samples[at]!]!) };
}

/** The mean of the narrowest third. A median is dragged along when many tails lengthen. */
function narrowestThird(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const span = Math.floor(sorted.length / 3);
  const widthAt = (start: number): number => sorted[start + span]! - sorted[start]!;
  let best = 0;
  for (let start = 1; start + span < sorted.length; start++) {
    if (widthAt(start) < widthAt(best)) best = start;
  }
  return sum(sorted.slice(best, best + span + 1)) / (span + 1);
}

/** The mode of the estimates: a rough one from the surer half, then refined by all of them. */
function typicalEffect(estimates: Estimate[]): number {
  const surer = estimates.toSorted((a, b) => a.variance - b.variance);
  let mode = narrowestThird(surer.slice(0, Math.ceil(surer.length / 2)).map(({ value }) => value));
  for (let step = 0; step < MODE_STEPS; step++) {
    let [pull, total] = [0, 0];
    for (const { value, variance } of estimates) {
      const weight = Math.exp(-((value - mode) ** 2) / (2 * BANDWIDTH ** 2 * variance)) / variance;
      pull += weight * (value - mode);
      total += weight;
    }
    if (total > 0) mode += pull / total;
  }
  return mode;
}

/** Sets how replicates stand to each other. Residuals hold no effect, so none can bias this. */
function alignReplicates(transcripts: Measured[], offsets: number[]): number[] {
  let totals: number[] = [];
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const scores = zeros(offsets.length);
    totals = zeros(offsets.length);
    for (const transcript of transcripts) {
      const { weights, residuals } = fitWeighted(lessOffsets(transcript, offsets), USUAL_VARIANCE);
      transcript.layout.samples.forEach((sample, at) => {
        // The first sweep must be free to move a library however far it lies.
        const limit = sweep === 0 ? Infinity : CLIP / Math.sqrt(weights[at]!);
        scores[sample]! += weights[at]! * clamp(residuals[at]!, -limit, limit);
        totals[sample]! += weights[at]!;
      });
    }
    totals.forEach(
      (total, sample) => (offsets[sample]! += total > 0 ? scores[sample]! / total : 0),
    );
  }
  return totals;
}

/** `offsets` has one for each row of the matrix, and `levels` those of the samples with reads. */
export function libraryOffsets(
  matrix: ModelMatrix,
  transcripts: Measured[],
): { offsets: number[]; levels: Measured } {
  const offsets = zeros(matrix.rows.length);
  const weights = alignReplicates(transcripts, offsets);
  for (const column of matrix.conditionColumns) {
    const estimates = transcripts
      .filter(({ layout }) => layout.canTest(column))
      .map((transcript): Estimate => {
        const { layout, values, variances } = lessOffsets(transcript, offsets);
        const equations = layout.weighted(variances.map((own) => 1 / (own + USUAL_VARIANCE)));
        return { value: equations.regress(values)[column]!, variance: equations.variance(column) };
      });
    const typical = estimates.length > 0 ? typicalEffect(estimates) : 0;
    matrix.rows.forEach((row, sample) => (offsets[sample]! += typical * row[column]!));
  }
  const layout = matrix.layoutWhere((sample) => weights[sample]! > 0);
  const values = layout.samples.map((sample) => offsets[sample]!);
  const variances = layout.samples.map((sample) => ROBUSTNESS_COST / weights[sample]!);
  return { offsets, levels: { layout, values, variances } };
}
