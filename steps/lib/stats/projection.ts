// Principal components of a few samples that have many features, and what explains their spread.
import { unweighted } from './least-squares.ts';
import { dot, sum, zeros } from './vectors.ts';

const MOST_SWEEPS = 50;
/** Of the whole variance. What is smaller is rounding. */
const NEGLIGIBLE = 1e-12;

export interface Component {
  /** Its part of the whole variance. */
  share: number;
  /** For each sample. The first that is not 0 is negative, which fixes the direction. */
  scores: number[];
}

function rotate(a: number[], b: number[], cosine: number, sine: number): void {
  for (let at = 0; at < a.length; at++) {
    const first = a[at]!;
    a[at] = cosine * first - sine * b[at]!;
    b[at] = sine * first + cosine * b[at]!;
  }
}

/** Turns pairs of vectors until all are at right angles (one-sided Jacobi). */
function orthogonalise(vectors: number[][]): void {
  const floor = sum(vectors.map((vector) => dot(vector, vector))) * NEGLIGIBLE ** 2;
  for (let sweep = 0, isTurning = true; isTurning && sweep < MOST_SWEEPS; sweep++) {
    isTurning = false;
    vectors.forEach((a, index) => {
      for (const b of vectors.slice(index + 1)) {
        const [aa, bb, ab] = [dot(a, a), dot(b, b), dot(a, b)];
        if (Math.abs(ab) <= floor + NEGLIGIBLE * Math.sqrt(aa * bb)) continue;
        const angle = Math.atan((2 * ab) / (bb - aa)) / 2;
        rotate(a, b, Math.cos(angle), Math.sin(angle));
        isTurning = true;
      }
    });
  }
}

/** Each feature has a value for each sample. Gives every component, by falling share. */
export function principalComponents(features: readonly (readonly number[])[]): Component[] {
  const samples = features[0]?.length ?? 0;
  const products = zeros(samples).map(() => zeros(samples));
  for (const feature of features) {
    const mean = sum(feature) / samples;
    products.forEach((row, i) => {
      for (let j = 0; j < samples; j++) row[j]! += (feature[i]! - mean) * (feature[j]! - mean);
    });
  }
  const whole = sum(products.map((row, at) => row[at]!));
  // Each row is then an eigenvector times its eigenvalue.
  orthogonalise(products);
  return products
    .map((row) => ({ row, squares: Math.sqrt(dot(row, row)) }))
    .filter(({ squares }) => squares > Math.max(1000 * NEGLIGIBLE * whole, NEGLIGIBLE))
    .sort((a, b) => b.squares - a.squares)
    .map(({ row, squares }) => {
      const sign = -Math.sign(row.find((value) => Math.abs(value) > 1e-6 * squares)!);
      return {
        share: squares / whole,
        scores: row.map((value) => (sign * value) / Math.sqrt(squares)),
      };
    });
}

export function squaredDistance(components: Component[], a: number, b: number): number {
  return sum(components.map(({ scores }) => (scores[a]! - scores[b]!) ** 2));
}

/** The share of the variance that these labellings of the samples leave, and its degrees of freedom. */
export function unexplained(
  components: Component[],
  labellings: readonly (readonly string[])[],
): { share: number; df: number } {
  const rows = components[0]!.scores.map((_, sample) => [
    1,
    ...labellings.flatMap((labels) =>
      [...new Set(labels)].slice(1).map((level) => Number(labels[sample] === level)),
    ),
  ]);
  const equations = unweighted(rows);
  const shares = components.map(({ share, scores }) => {
    const residuals = equations.residuals(scores);
    return (share * dot(residuals, residuals)) / dot(scores, scores);
  });
  return { share: sum(shares), df: rows.length - equations.rank };
}
