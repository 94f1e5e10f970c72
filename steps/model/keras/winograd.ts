// A convolution by Winograd's minimal filtering: the same sums, with far fewer products.
//
// The image is cut into overlapping tiles of some rows. The columns of tiles and kernels are read as
// polynomials and evaluated at as many points, where convolving is one product, and the results are
// interpolated. Every step is a convolution, so the runtime keeps its blocked layout throughout.
// Doing the same along the rows would save more products, but costs more than that in copies.
import type { Graph } from '../graph.ts';
import { permute, sizeOf, type Value, type Weight } from './layer.ts';
import type { Sweep } from './pooling.ts';

/**
 * By the kernel's side: the points that are taken with both signs, beside zero and infinity. They
 * lose the fewest digits. For the small kernel, more would cost more in copies than they save.
 */
const PAIRS = new Map([
  [3, [1]],
  [5, [1, 2, 0.5]],
]);
const FEWEST_CHANNELS = 32;

interface Tiling {
  pairs: number[];
  /** All but infinity. A tile has one row more. */
  points: number[];
  /** A tile gives this many rows. */
  step: number;
}

function tilingFor(side: number): Tiling | undefined {
  const pairs = PAIRS.get(side);
  if (!pairs) return undefined;
  const points = [0, ...pairs.flatMap((point) => [point, -point])];
  return { pairs, points, step: points.length + 2 - side };
}

const range = (length: number): number[] => Array.from({ length }, (_, index) => index);

/** The coefficients, lowest first, of the polynomial with these roots. */
function withRoots(roots: number[]): number[] {
  return roots.reduce(
    (terms, root) => [...terms, 0].map((term, power) => (terms[power - 1] ?? 0) - root * term),
    [1],
  );
}

/** What each row of the kernel counts at a point. At infinity, only the highest power does. */
function sharesAt(point: number, others: number[], side: number): number[] {
  if (point === Infinity) return range(side).map((power) => Number(power === side - 1));
  const divisor = others.reduce((product, other) => product * (point - other), 1);
  return range(side).map((power) => point ** power / divisor);
}

/** A kernel of one row, as the runtime orders it. */
function evaluateKernel(kernel: Weight, shares: number[]): Float64Array {
  const { values } = permute(kernel, [0, 3, 2, 1]);
  const evaluated = new Float64Array(values.length / shares.length);
  shares.forEach((share, row) => {
    for (let at = 0; at < evaluated.length; at++) {
      evaluated[at]! += share * values[row * evaluated.length + at]!;
    }
  });
  return evaluated;
}

/** Weighs neighbouring rows by `taps`, in every channel alike. */
function mixRows(
  graph: Graph,
  input: string,
  channels: number,
  taps: number[],
  sweep?: Omit<Sweep, 'size'>,
): string {
  const kernel = graph.floats(
    range(channels).flatMap(() => taps),
    [channels, 1, taps.length, 1],
  );
  return graph.op('Conv', [input, kernel], { group: channels, ...sweep });
}

/** Other kernels and fewer channels save less than the tiles cost. */
export function suitsTiles(
  { shape }: Weight,
  input: Value,
  { pads, strides, size }: Sweep,
): boolean {
  const [side, width, inputs, outputs] = shape as [number, number, number, number];
  const tiling = tilingFor(side);
  if (!tiling || width !== side || Math.min(inputs, outputs) < FEWEST_CHANNELS) return false;
  const isUndilated = size.every(
    (length, axis) => length + side - 1 === pads[axis]! + input.shape[axis]! + pads[axis + 2]!,
  );
  const isPlain = isUndilated && inputs === input.shape[2] && sizeOf(strides) === 1;
  return isPlain && size[0]! % tiling.step === 0;
}

/** For a convolution that `suitsTiles`. */
export function convolveByTiles(
  graph: Graph,
  input: Value,
  kernel: Weight,
  bias: number[],
  { pads, size }: Sweep,
): string {
  const [side, , inputs, outputs] = kernel.shape as [number, number, number, number];
  const [top, left, bottom, right] = pads as [number, number, number, number];
  const { pairs, points, step } = tilingFor(side)!;
  const byTile = { strides: [step, 1], pads: [top, 0, bottom, 0] };
  const productAt = (point: number): string => {
    const others = points.filter((other) => other !== point);
    const row = evaluateKernel(kernel, sharesAt(point, others, side));
    const operands = [
      mixRows(graph, input.name, inputs, withRoots(others), byTile),
      graph.floats(row, [outputs, inputs, 1, side]),
    ];
    // Every row of the result holds the product at 1 once.
    if (point === 1) operands.push(graph.floats(bias, [outputs]));
    return graph.op('Conv', operands, { pads: [0, left, 0, right] });
  };
  const add = (one: string, other: string): string => graph.op('Add', [one, other]);
  const times = (factor: number, value: string): string =>
    factor === 1 ? value : mixRows(graph, value, outputs, [factor]);

  // Even powers take the sum of the products at a pair of points, and odd ones their difference.
  const products = pairs.map((point) => {
    const negative = productAt(-point);
    const sum = add(productAt(point), negative);
    return { point, byParity: [sum, add(times(-2, negative), sum)] };
  });
  const rows = range(step).map((power) => {
    const terms = products.map(({ point, byParity }) =>
      times(point ** power, byParity[power % 2]!),
    );
    if (power === 0) terms.push(productAt(0));
    if (power === step - 1) terms.push(productAt(Infinity));
    return terms.reduce(add);
  });
  return graph.reshape(graph.op('Concat', rows, { axis: 3 }), [outputs, ...size]);
}
