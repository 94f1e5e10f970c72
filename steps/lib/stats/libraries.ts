// What all transcripts of a sample share: a flow cell, a preparation, or a change of the whole cell.
import { unweighted } from './least-squares.ts';
import {
  coefficientOf,
  fitStratum,
  samplingVariance,
  type Measured,
  type WeightedFit,
} from './linear-model.ts';
import type { Layout, ModelMatrix } from './model-matrix.ts';
import { tTest, type Effect, type Uncertainty } from './student.ts';
import { sum } from './vectors.ts';

/** A smaller panel may well have been chosen for changing, so it has no typical transcript. */
export const FEWEST_TO_NORMALISE = 200;
/** One wild transcript must not speak for its sample. */
const MOST_SQUARED_RESIDUAL = 25;

/** A transcript's residuals on the log scale, with their inverse variances. */
export interface TranscriptResiduals extends WeightedFit {
  layout: Layout;
}

/** A sample's sums over transcripts, of weights w and residuals r. */
export interface SampleResiduals {
  /** Σw, Σw², Σwr and Σ(wr)². */
  weight: number;
  weightSquares: number;
  score: number;
  scoreSquares: number;
  /** Σwr², and what it would be if the sample were like the others. */
  pearson: number;
  df: number;
}

export function residualsBySample(
  matrix: ModelMatrix,
  transcripts: Iterable<TranscriptResiduals>,
): SampleResiduals[] {
  const totals = matrix.rows.map(() => {
    return { weight: 0, weightSquares: 0, score: 0, scoreSquares: 0, pearson: 0, df: 0 };
  });
  for (const { layout, weights, residuals } of transcripts) {
    const leverages = layout.weighted(weights).leverages();
    layout.samples.forEach((sample, at) => {
      const [total, weight, residual] = [totals[sample]!, weights[at]!, residuals[at]!];
      if (weight === 0) return;
      total.weight += weight;
      total.weightSquares += weight ** 2;
      total.score += weight * residual;
      total.scoreSquares += (weight * residual) ** 2;
      total.pearson += Math.min(MOST_SQUARED_RESIDUAL, weight * residual ** 2);
      total.df += 1 - leverages[at]!;
    });
  }
  return totals;
}

/** The variance between libraries, from how the residuals of different transcripts go together. */
function sharedVariance(samples: SampleResiduals[], layout: Layout): number {
  const products = sum(samples.map(({ score, scoreSquares }) => score ** 2 - scoreSquares));
  const pairs = sum(samples.map(({ weight, weightSquares }) => weight ** 2 - weightSquares));
  const expected = (pairs * layout.residualDf) / layout.samples.length;
  return expected > 0 ? Math.max(0, products / expected) : 0;
}

export class Libraries {
  readonly residuals: SampleResiduals[];
  /** Each sample's level over all transcripts, on the log scale. */
  readonly levels: Measured;
  /** Whether the levels were taken out before the transcripts were fitted. */
  readonly areRemoved: boolean;
  /** By column: the error of the levels taken out, or else the variance that they bring in. */
  readonly #shared: number[] = [];

  constructor(matrix: ModelMatrix, residuals: SampleResiduals[], removed?: Measured) {
    const layout = matrix.layoutWhere((sample) => residuals[sample]!.weight > 0);
    const present = layout.samples.map((sample) => residuals[sample]!);
    this.residuals = residuals;
    this.areRemoved = removed !== undefined;
    this.levels = removed ?? {
      layout,
      values: present.map(({ score, weight }) => score / weight),
      variances: present.map(({ weight }) => 1 / weight),
    };
    for (const column of matrix.conditionColumns) {
      if (!this.levels.layout.canTest(column)) continue;
      this.#shared[column] = removed
        ? samplingVariance(removed, column)
        : sharedVariance(present, layout) * unweighted(layout.rows).variance(column);
    }
  }

  /** The change of the typical transcript, if the levels were taken out and can be tested. */
  globalEffect(column: number): Effect | undefined {
    if (!this.areRemoved || !this.levels.layout.canTest(column)) return undefined;
    const coefficient = coefficientOf(fitStratum([this.levels])[0]!, column);
    return tTest(coefficient.estimate, coefficient);
  }

  /**
   * A transcript's uncertainty, with the libraries' part in it. Levels that are left in are the
   * same few numbers in every transcript, so pooling transcripts adds no degrees of freedom on them:
   * the two parts are joined by Satterthwaite's rule.
   */
  widen({ variance, df }: Uncertainty, column: number): Uncertainty {
    const shared = this.#shared[column] ?? 0;
    if (this.areRemoved) return { variance: variance + shared, df };
    if (shared === 0) return { variance, df };
    const share = Math.min(1, shared / variance);
    const mixed = 1 / (share ** 2 / this.levels.layout.residualDf + (1 - share) ** 2 / df);
    return { variance: Math.max(variance, shared), df: Math.min(df, Number(mixed.toPrecision(2))) };
  }
}
