// The models of rates and of lengths. Each is fitted once, to all compared samples together.
import type { Base } from '../lib/exchange/results/analysis.ts';
import type { PlannedModel } from '../lib/options/formula.ts';
import {
  fitLengths,
  summariseLengths,
  trimLengths,
  type LengthModel,
} from '../lib/stats/lengths/model.ts';
import type { ModelMatrix } from '../lib/stats/model-matrix.ts';
import type { Residues } from '../lib/stats/rates/exposure.ts';
import type { RateModel } from '../lib/stats/rates/fitted.ts';
import { fitRates } from '../lib/stats/rates/model.ts';
import { sum } from '../lib/stats/vectors.ts';
import type { SampleData } from './sample.ts';
import type { Listed } from './summaries.ts';

export type ModelledSample = Pick<SampleData, 'name' | 'counts' | 'lengths'>;

export function residuesOf(samples: ModelledSample[], group: number, base: Base): Residues {
  return {
    group,
    counts: samples.map(({ counts }) => counts.hits(group, base)),
    logLengthSum: sum(samples.map(({ counts }) => counts.logLengthSum(group, base))),
  };
}

export class Models {
  /** One for each row of the matrix. */
  readonly samples: ModelledSample[];
  readonly #matrix: ModelMatrix;
  readonly #normalise: boolean;
  /** From a transcript's place in the counts to its place in the models. */
  readonly #places: Map<number, number>;
  /** The last one alone, to spare memory. That is the base of the findings, which is asked again. */
  #rates?: { base: Base; model: RateModel };
  #lengths?: LengthModel;
  #trimmed?: { model?: LengthModel };

  /** All transcripts inform the models, so that filters on what is tested change no p-value. */
  constructor(
    plan: PlannedModel,
    sheet: ModelledSample[],
    transcripts: Pick<Listed, 'index'>[],
    normalise: boolean,
  ) {
    this.samples = plan.samples.map((place) => sheet[place]!);
    this.#matrix = plan.matrix;
    this.#normalise = normalise;
    this.#places = new Map(transcripts.map(({ index }, place) => [index, place]));
  }

  /** None if the design fits the samples that have reads exactly, as with one against one. */
  static ifReplicated(...args: ConstructorParameters<typeof Models>): Models | undefined {
    const models = new Models(...args);
    const hasReads = (row: number): boolean => models.samples[row]!.lengths.values.length > 0;
    return models.#matrix.layoutWhere(hasReads).residualDf > 0 ? models : undefined;
  }

  placeOf({ index }: Listed): number {
    return this.#places.get(index)!;
  }

  rates(base: Base): RateModel {
    if (this.#rates?.base !== base) {
      this.#rates = undefined;
      const residues = [...this.#places.keys()].map((group) =>
        residuesOf(this.samples, group, base),
      );
      const lengths = this.samples.map((sample) => sample.lengths);
      this.#rates = { base, model: fitRates(this.#matrix, lengths, residues, this.#normalise) };
    }
    return this.#rates.model;
  }

  /** With --drop-outliers; undefined if there are too few transcripts for it. */
  trimmedLengths(): LengthModel | undefined {
    return (this.#trimmed ??= { model: trimLengths(this.#matrix, this.lengths()) }).model;
  }

  lengths(): LengthModel {
    return (this.#lengths ??= fitLengths(
      this.#matrix,
      [...this.#places.keys()].map((group) =>
        this.samples.map(({ lengths }) => summariseLengths(lengths, group)),
      ),
      this.#normalise,
    ));
  }
}
