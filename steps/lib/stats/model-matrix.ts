// The design of an experiment as a matrix, and what is left of it where a transcript lacks samples.
import { NormalEquations, unweighted, type Rows } from './least-squares.ts';

/** The design over some of the samples. */
export class Layout {
  /** Places among the rows of the whole matrix. */
  readonly samples: readonly number[];
  readonly rows: Rows;
  /** The columns that these samples cannot tell from earlier ones. */
  readonly unused: readonly boolean[];
  readonly residualDf: number;
  readonly #estimable: boolean[] = [];

  constructor(all: Rows, samples: readonly number[]) {
    this.samples = samples;
    this.rows = samples.map((sample) => all[sample]!);
    const equations = unweighted(this.rows);
    this.unused = equations.unused;
    this.residualDf = samples.length - equations.rank;
  }

  weighted(weights: readonly number[]): NormalEquations {
    return new NormalEquations(this.rows, weights, this.unused);
  }

  /** Whether the other columns cannot stand in for this one, and a replicate is left to judge by. */
  canTest(column: number): boolean {
    if (this.residualDf === 0) return false;
    return (this.#estimable[column] ??=
      unweighted(
        this.rows,
        this.unused.map((_, at) => at === column),
      ).rank <
      this.samples.length - this.residualDf);
  }
}

/** Column 0 is the intercept. The conditions follow, each against the reference; then covariates. */
export class ModelMatrix {
  readonly rows: Rows;
  readonly conditionColumns: readonly number[];
  readonly #layouts = new Map<string, Layout>();

  constructor(rows: Rows, conditionsBesidesReference: number) {
    this.rows = rows;
    this.conditionColumns = Array.from({ length: conditionsBesidesReference }, (_, at) => at + 1);
  }

  layoutWhere(isPresent: (sample: number) => boolean): Layout {
    const samples = [...this.rows.keys()].filter(isPresent);
    const key = samples.join();
    if (!this.#layouts.has(key)) this.#layouts.set(key, new Layout(this.rows, samples));
    return this.#layouts.get(key)!;
  }
}
