// Family-wise p-values for many features, by selecting on one half of the rows and testing on the
// other, over many halvings (Meinshausen, Meier and Bühlmann, 2009).
import { quantile } from '../grouped.ts';
import { unweighted } from '../least-squares.ts';
import type { Random } from '../random.ts';
import { pValueOfF } from '../student.ts';
import { dot, median } from '../vectors.ts';
import { firstSelected } from './lasso.ts';

const SPLITS = 50;
const MOST_SELECTED = 10;
/** The quantiles of the splits' p-values start at the first one above this. */
const LEAST_QUANTILE = 0.05;

export interface Regression {
  features: ArrayLike<number>[];
  response: ArrayLike<number>;
}

/** For each row, whether it is in the half that selects. */
export type Split = boolean[];

export interface FeatureTest {
  p: number;
  /** Of the splits, those that selected it. */
  share: number;
  /** For one unit of the feature: the median over those splits, from their testing halves. */
  coefficient: number;
}

export function drawSplits(rows: number, random: Random, count = SPLITS): Split[] {
  return Array.from({ length: count }, () => {
    let wanted = Math.floor(rows / 2);
    return Array.from({ length: rows }, (_, row) => {
      const selects = random() * (rows - row) < wanted;
      wanted -= Number(selects);
      return selects;
    });
  });
}

function rowsWhere(split: Split, selects: boolean): number[] {
  return [...split.keys()].filter((row) => split[row] === selects);
}

/** `room` is reused from split to split, as it is tens of megabytes. */
export function select(
  { features, response }: Regression,
  split: Split,
  room: Float64Array[] = [],
): number[] {
  const rows = rowsWhere(split, true);
  const [half, ...columns] = [response, ...features].map((values, column) => {
    if (room[column]?.length !== rows.length) room[column] = new Float64Array(rows.length);
    const copy = room[column];
    for (let at = 0; at < rows.length; at++) copy[at] = values[rows[at]!]!;
    return copy;
  });
  return firstSelected(columns, half!, MOST_SELECTED);
}

function testSelected(
  { features, response }: Regression,
  split: Split,
  selected: number[],
): { p: number; coefficient: number }[] {
  const rows = rowsWhere(split, false);
  // Shifted, so that a feature far from zero does not pass for a copy of the intercept.
  const shifted = (feature: number, row: number): number =>
    features[feature]![row]! - features[feature]![0]!;
  const equations = unweighted(rows.map((row) => [1, ...selected.map((one) => shifted(one, row))]));
  const values = rows.map((row) => response[row]!);
  const [coefficients, residuals] = [equations.regress(values), equations.residuals(values)];
  const df = rows.length - equations.rank;
  const scale = dot(residuals, residuals) / df;
  return selected.map((_, at) => {
    const coefficient = coefficients[at + 1]!;
    const statistic = coefficient ** 2 / (scale * equations.variance(at + 1));
    const p = statistic > 0 ? Math.min(1, selected.length * pValueOfF(statistic, df)) : 1;
    return { p, coefficient };
  });
}

function aggregate(pValues: number[], splits: number): number {
  const sorted = new Float64Array(splits).fill(1);
  sorted.set(pValues.toSorted((a, b) => a - b));
  const first = Math.ceil(LEAST_QUANTILE * splits);
  let least = Infinity;
  for (let step = first; step < splits; step++) {
    least = Math.min(least, (quantile(sorted, step / splits) * splits) / step);
  }
  return Math.min(1, (1 - Math.log(first / splits)) * least);
}

export function multiSplit(regression: Regression, splits: Split[]): FeatureTest[] {
  const tests = regression.features.map((): ReturnType<typeof testSelected> => []);
  const room: Float64Array[] = [];
  for (const split of splits) {
    const selected = select(regression, split, room);
    testSelected(regression, split, selected).forEach((test, at) =>
      tests[selected[at]!]!.push(test),
    );
  }
  return tests.map((own) => ({
    p: aggregate(
      own.map(({ p }) => p),
      splits.length,
    ),
    share: own.length / splits.length,
    coefficient: median(own.map(({ coefficient }) => coefficient)),
  }));
}
