// The first features on the lasso's path, by coordinate descent on their correlations.
const PENALTIES = 100;
/** The last penalty, as a share of the smallest that selects nothing. */
const WEAKEST = 0.01;
const SETTLED = 1e-7;
const MOST_SWEEPS = 1000;

/** In place, to mean 0 and length 1. A constant becomes zeros, and so is never selected. */
function standardise(values: Float64Array): void {
  const size = values.length;
  let [total, squares] = [0, 0];
  // From the first value, so that rounding leaves nothing of a constant.
  const origin = values[0]!;
  for (let at = 0; at < size; at++) total += values[at]! -= origin;
  for (let at = 0; at < size; at++) squares += (values[at]! -= total / size) ** 2;
  const scale = squares > 0 ? 1 / Math.sqrt(squares) : 0;
  for (let at = 0; at < size; at++) values[at]! *= scale;
}

/** Four features at a time, since one sum alone waits for each of its additions. */
function productsWith(features: Float64Array[], values: Float64Array): number[] {
  const products: number[] = [];
  for (let first = 0; first < features.length; first += 4) {
    const [a = values, b = a, c = a, d = a] = features.slice(first, first + 4);
    let [ofA, ofB, ofC, ofD] = [0, 0, 0, 0];
    for (let at = 0; at < values.length; at++) {
      const value = values[at]!;
      ofA += a[at]! * value;
      ofB += b[at]! * value;
      ofC += c[at]! * value;
      ofD += d[at]! * value;
    }
    products.push(ofA, ofB, ofC, ofD);
  }
  return products.slice(0, features.length);
}

/** The first largest set before the path exceeds `most` features. The arguments are overwritten. */
export function firstSelected(
  features: Float64Array[],
  response: Float64Array,
  most: number,
): number[] {
  [...features, response].forEach(standardise);
  const gradient = productsWith(features, response);
  const strongest = Math.max(...gradient.map(Math.abs));
  const coefficients = features.map(() => 0);
  // Only the few features that enter need their correlations with the rest.
  const correlations: number[][] = [];
  const sweep = (penalty: number): number => {
    let largest = 0;
    coefficients.forEach((old, feature) => {
      const free = gradient[feature]! + old;
      const next = Math.abs(free) > penalty + SETTLED ** 2 ? free - Math.sign(free) * penalty : 0;
      if (next === old) return;
      coefficients[feature] = next;
      correlations[feature] ??= productsWith(features, features[feature]!);
      correlations[feature].forEach((one, other) => (gradient[other]! -= one * (next - old)));
      largest = Math.max(largest, Math.abs(next - old));
    });
    return largest;
  };
  let best: number[] = [];
  for (let step = 1; step < PENALTIES && best.length < most; step++) {
    const penalty = strongest * WEAKEST ** (step / (PENALTIES - 1));
    for (let count = 0; count < MOST_SWEEPS; count++) if (sweep(penalty) < SETTLED) break;
    const selected = [...coefficients.keys()].filter((feature) => coefficients[feature] !== 0);
    if (selected.length > most) break;
    if (selected.length > best.length) best = selected;
  }
  return best;
}
