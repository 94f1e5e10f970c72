// How the distribution of a statistic changes with depth (Mukhopadhyay and Wang, 2021).
import { dot, sum, zeros } from '../vectors.ts';

const BIN_DEGREE = 4;
const SHAPE_DEGREE = 6;

export interface Bin {
  /** Places among the statistics. */
  members: number[];
  centre: number;
  /** The coefficient of each polynomial in the bin's density over that of all statistics. */
  shape: number[];
}

/** The orthogonal polynomials of the mid-ranks, each with a sample variance of 1. */
function rankBasis(values: number[], degree: number): number[][] {
  const size = values.length;
  const order = [...values.keys()].sort((a, b) => values[a]! - values[b]!);
  const ranks = zeros(size);
  for (let start = 0, end = 0; start < size; start = end) {
    while (end < size && values[order[end]!] === values[order[start]!]) end++;
    for (const at of order.slice(start, end)) ranks[at] = (start + end) / size - 1;
  }
  const basis = [values.map(() => 1)];
  while (basis.length <= degree) {
    let next = basis.at(-1)!.map((value, at) => value * ranks[at]!);
    for (const earlier of basis) {
      const share = dot(next, earlier) / dot(earlier, earlier);
      next = next.map((value, at) => value - share * earlier[at]!);
    }
    const spread = Math.sqrt(dot(next, next) / (size - 1));
    basis.push(next.map((value) => value / spread));
  }
  return basis.slice(1);
}

/** Of centred values, on the best subset by BIC. The basis is orthogonal, so the strongest come first. */
function regress(
  values: number[],
  basis: number[][],
): (row: number) => { fitted: number; variance: number } {
  const size = values.length;
  const terms = basis
    .map((column) => ({ column, coefficient: dot(column, values) / (size - 1) }))
    .sort((a, b) => Math.abs(b.coefficient) - Math.abs(a.coefficient));
  let squares = dot(values, values);
  const fits = terms.map(({ coefficient }, at) => {
    squares -= coefficient ** 2 * (size - 1);
    return { count: at + 1, squares, bic: size * Math.log(squares) + (at + 1) * Math.log(size) };
  });
  const best = fits.reduce((a, b) => (b.bic < a.bic ? b : a));
  const kept = terms.slice(0, best.count);
  const scale = best.squares / (size - best.count) / (size - 1);
  return (row) => ({
    fitted: sum(kept.map(({ column, coefficient }) => coefficient * column[row]!)),
    variance: scale * sum(kept.map(({ column }) => column[row]! ** 2)),
  });
}

/** `weightsIn` says how relevant each statistic is to a bin. */
export function learnRelevance(
  statistics: number[],
  labels: number[],
): { centred: number[]; bins: Bin[]; weightsIn: (bin: Bin) => number[] } {
  const size = statistics.length;
  const ofBins = rankBasis(labels, BIN_DEGREE);
  const mean = sum(statistics) / size;
  const trend = regress(
    statistics.map((value) => value - mean),
    ofBins,
  );
  const centreAt = (row: number): number => mean + trend(row).fitted;
  const centred = statistics.map((value, row) => value - centreAt(row));
  const ofStatistics = rankBasis(centred, SHAPE_DEGREE);
  const shapes = ofStatistics.map((polynomial) => regress(polynomial, ofBins));
  const bins = [...new Set(labels)]
    .sort((a, b) => a - b)
    .map((label): Bin => {
      const members = [...labels.keys()].filter((row) => labels[row] === label);
      const shape = shapes
        .map((fitAt) => fitAt(members[0]!))
        .map(({ fitted, variance }) => (fitted ** 2 > variance * Math.log(size) ? fitted : 0));
      return { members, centre: centreAt(members[0]!), shape };
    });
  const weightsIn = ({ shape }: Bin): number[] =>
    centred.map((_, row) =>
      Math.max(
        0,
        1 +
          dot(
            shape,
            ofStatistics.map((one) => one[row]!),
          ),
      ),
    );
  return { centred, bins, weightsIn };
}
