// A convolution by Winograd's minimal filtering: the same sums, with far fewer products.
//
// The image is cut into overlapping tiles of 8 rows. The columns of tiles and kernels are read as
// polynomials and evaluated at eight points, where convolving is one product, and the results are
// interpolated. Every step is a convolution, so the runtime keeps its blocked layout throughout.
// Doing the same along the rows would save more products, but costs more than that in copies.
import type { Graph } from '../graph.ts';
import { permute, sizeOf, type Value, type Weight } from './layer.ts';
import type { Sweep } from './pooling.ts';

/** With infinity as the eighth, these are the points that lose the fewest digits. */
const PAIRS = [1, 2, 0.5];
const POINTS = [0, ...PAIRS.flatMap((point) => [point, -point])];
const TILE = POINTS.length + 1;
const SIDE = 5;
/** A tile gives this many rows. */
const STEP = TILE - SIDE + 1;
const FEWEST_CHANNELS = 32;

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
const without = (point: number): number[] => POINTS.filter((other) => other !== point);

/** The TILE coefficients, lowest first, of the polynomial with these roots. */
function withRoots(roots: number[]): number[] {
  return roots.reduce(
    (terms, root) => terms.map((term, power) => (terms[power - 1] ?? 0) - root * term),
    range(TILE).map((power) => Number(power === 0)),
  );
}

/** What each row of the kernel counts at a point. At infinity, only the highest power does. */
function sharesAt(point: number): number[] {
  if (point === Infinity) return range(SIDE).map((power) => Number(power === SIDE - 1));
  const divisor = without(point).reduce((product, other) => product * (point - other), 1);
  return range(SIDE).map((power) => point ** power / divisor);
}

/** A kernel of one row, as the runtime orders it. */
function evaluateKernel(kernel: Weight, point: number): Float64Array {
  const { values } = permute(kernel, [0, 3, 2, 1]);
  const evaluated = new Float64Array(values.length / SIDE);
  sharesAt(point).forEach((share, row) => {
    for (let at = 0; at < evaluated.length; at++) {
      evaluated[at]! += share * values[row * evaluated.length + at]!;
    }
  });
  return evaluated;
}

/** Weighs neighbouring rows by `taps`, in every channel alike. */
function mixRows(graph: Graph, input: string, channels: number, taps: number[], step = 1): string {
  const kernel = graph.floats(
    range(channels).flatMap(() => taps),
    [channels, 1, taps.length, 1],
  );
  return graph.op('Conv', [input, kernel], { group: channels, strides: [step, 1] });
}

/** Smaller kernels and fewer channels save less than the tiles cost. */
export function suitsTiles(
  { shape }: Weight,
  input: Value,
  { pads, strides, size }: Sweep,
): boolean {
  const [height, width, inputs, outputs] = shape as [number, number, number, number];
  const isPlain = inputs === input.shape[2] && sizeOf(strides) === 1 && !pads.some(Boolean);
  const fits = size.every(
    (length, axis) => length % STEP === 0 && length + SIDE - 1 === input.shape[axis],
  );
  return (
    isPlain &&
    fits &&
    height === SIDE &&
    width === SIDE &&
    Math.min(inputs, outputs) >= FEWEST_CHANNELS
  );
}

/** For a convolution that `suitsTiles`. `size` is the output's height and width. */
export function convolveByTiles(
  graph: Graph,
  input: Value,
  kernel: Weight,
  bias: number[],
  size: number[],
): string {
  const [inputs, outputs] = [input.shape[2]!, bias.length];
  const productAt = (point: number): string => {
    const taps = withRoots(without(point)).slice(0, without(point).length + 1);
    const operands = [
      mixRows(graph, input.name, inputs, taps, STEP),
      graph.floats(evaluateKernel(kernel, point), [outputs, inputs, 1, SIDE]),
    ];
    // Every row of the result holds the product at 1 once.
    return graph.op('Conv', point === 1 ? [...operands, graph.floats(bias, [outputs])] : operands);
  };
  const add = (one: string, other: string): string => graph.op('Add', [one, other]);
  const times = (factor: number, value: string): string =>
    factor === 1 ? value : mixRows(graph, value, outputs, [factor]);

  // Even powers take the sum of the products at a pair of points, and odd ones their difference.
  const pairs = PAIRS.map((point) => {
    const negative = productAt(-point);
    const sum = add(productAt(point), negative);
    return { point, byParity: [sum, add(times(-2, negative), sum)] };
  });
  const rows = range(STEP).map((power) => {
    const terms = pairs.map(({ point, byParity }) => times(point ** power, byParity[power % 2]!));
    if (power === 0) terms.push(productAt(0));
    if (power === STEP - 1) terms.push(productAt(Infinity));
    return terms.reduce(add);
  });
  return graph.reshape(graph.op('Concat', rows, { axis: 3 }), [outputs, ...size]);
}
