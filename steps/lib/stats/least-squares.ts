// Weighted least squares for the small systems of one transcript, solved millions of times a run.
import { dot, zeros } from './vectors.ts';

/** A row for each sample, and a column for each coefficient. */
export type Rows = readonly (readonly number[])[];

/** A column with less than this share of itself left by the earlier ones adds nothing to them. */
const ALIASED = 1e-11;

/** XᵀWX, factored by Cholesky's method. A column that is left out or aliased gets a coefficient of 0. */
export class NormalEquations {
  readonly #rows: Rows;
  readonly #weights: readonly number[];
  readonly #size: number;
  /** The lower triangle, by rows. */
  readonly #factor: number[];

  constructor(rows: Rows, weights: readonly number[], leftOut: readonly boolean[] = []) {
    const size = rows[0]?.length ?? 0;
    const factor = zeros(size * size);
    for (let sample = 0; sample < rows.length; sample++) {
      const row = rows[sample]!;
      for (let i = 0; i < size; i++) {
        const weighted = weights[sample]! * row[i]!;
        if (weighted !== 0)
          for (let j = 0; j <= i; j++) factor[i * size + j]! += weighted * row[j]!;
      }
    }
    for (let i = 0; i < size; i++) {
      const whole = factor[i * size + i]!;
      for (let j = 0; j <= i; j++) {
        let rest = factor[i * size + j]!;
        for (let k = 0; k < j; k++) rest -= factor[i * size + k]! * factor[j * size + k]!;
        const pivot = factor[j * size + j]!;
        if (j < i) factor[i * size + j] = pivot === 0 ? 0 : rest / pivot;
        else factor[i * size + i] = !leftOut[i] && rest > ALIASED * whole ? Math.sqrt(rest) : 0;
      }
    }
    this.#rows = rows;
    this.#weights = weights;
    this.#size = size;
    this.#factor = factor;
  }

  /** For each column, whether it is left out or follows from the earlier ones. */
  get unused(): boolean[] {
    return zeros(this.#size).map((_, column) => this.#factor[column * (this.#size + 1)] === 0);
  }

  get rank(): number {
    return this.unused.filter((isUnused) => !isUnused).length;
  }

  /** The coefficients that fit these values, one for each row. */
  regress(values: readonly number[]): number[] {
    const size = this.#size;
    const solution = zeros(size);
    for (let sample = 0; sample < values.length; sample++) {
      const row = this.#rows[sample]!;
      const weighted = this.#weights[sample]! * values[sample]!;
      for (let i = 0; i < size; i++) solution[i]! += weighted * row[i]!;
    }
    return this.#solve(solution);
  }

  #solve(solution: number[]): number[] {
    const [size, factor] = [this.#size, this.#factor];
    this.#substitute(solution);
    for (let i = size - 1; i >= 0; i--) {
      for (let k = i + 1; k < size; k++) solution[i]! -= factor[k * size + i]! * solution[k]!;
      const pivot = factor[i * size + i]!;
      solution[i] = pivot === 0 ? 0 : solution[i]! / pivot;
    }
    return solution;
  }

  /** The values less their fit. */
  residuals(values: readonly number[]): number[] {
    const coefficients = this.regress(values);
    return values.map((value, sample) => value - dot(this.#rows[sample]!, coefficients));
  }

  /** A coefficient's variance, if the weights are the inverse variances of the values. */
  variance(column: number): number {
    const unit = zeros(this.#size);
    unit[column] = 1;
    return this.#varianceOf(unit);
  }

  /** A coefficient's covariance with each of them. */
  covariances(column: number): number[] {
    return this.#solve(zeros(this.#size).with(column, 1));
  }

  correlations(column: number): number[] {
    const covariances = this.covariances(column);
    return covariances.map((one, at) => one / Math.sqrt(covariances[column]! * this.variance(at)));
  }

  /** For each row, the share that its own value has in its fit. */
  leverages(): number[] {
    return this.#rows.map((row, sample) => this.#weights[sample]! * this.#varianceOf([...row]));
  }

  #varianceOf(combination: number[]): number {
    this.#substitute(combination);
    return dot(combination, combination);
  }

  #substitute(vector: number[]): void {
    const [size, factor] = [this.#size, this.#factor];
    for (let i = 0; i < size; i++) {
      for (let k = 0; k < i; k++) vector[i]! -= factor[i * size + k]! * vector[k]!;
      const pivot = factor[i * size + i]!;
      vector[i] = pivot === 0 ? 0 : vector[i]! / pivot;
    }
  }
}

export function unweighted(rows: Rows, leftOut?: readonly boolean[]): NormalEquations {
  return new NormalEquations(
    rows,
    rows.map(() => 1),
    leftOut,
  );
}
