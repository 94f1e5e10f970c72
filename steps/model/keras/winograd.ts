// A convolution by Winograd's minimal filtering: the same sums, with far fewer products.
//
// The image is cut into overlapping tiles of 8 x 8. Tiles and kernels are read as polynomials and
// evaluated at eight points, where convolving is one product, and the results are interpolated.
import type { Graph } from '../graph.ts';
import { sizeOf, type Value, type Weight } from './layer.ts';
import type { Sweep } from './pooling.ts';

/** With infinity as the eighth, these are the points that lose the fewest digits. */
const POINTS = [0, 1, -1, 2, -2, 0.5, -0.5];
const TILE = POINTS.length + 1;
const SIDE = 5;
/** A tile gives this many pixels each way. */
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

/** A row for each point. At infinity, only the highest power counts. */
function powers(count: number): number[][] {
  const finite = POINTS.map((point) => range(count).map((power) => point ** power));
  return [...finite, range(count).map((power) => Number(power === count - 1))];
}

/** For each pair of points, a matrix from input channels to output channels. */
function evaluateKernel({ shape, values }: Weight): Float64Array {
  const [, , inputs, outputs] = shape as [number, number, number, number];
  const rows = powers(SIDE).map((row, index) => {
    const point = POINTS[index];
    const others = point === undefined ? [] : without(point);
    return row.map((power) => others.reduce((share, other) => share / (point! - other), power));
  });
  const size = inputs * outputs;
  const evaluated = new Float64Array(TILE * TILE * size);
  for (let pair = 0; pair < TILE * TILE; pair++) {
    const [down, across] = [rows[Math.floor(pair / TILE)]!, rows[pair % TILE]!];
    for (let tap = 0; tap < SIDE * SIDE; tap++) {
      const factor = down[Math.floor(tap / SIDE)]! * across[tap % SIDE]!;
      for (let at = 0; at < size; at++) {
        evaluated[pair * size + at]! += factor * values[tap * size + at]!;
      }
    }
  }
  return evaluated;
}

/** Multiplies each group of TILE rows, of `depth` values each, by the matrix. */
function transform(graph: Graph, rows: string, matrix: number[][], depth: number): string {
  const constant = graph.floats(matrix.flat(), [matrix.length, TILE]);
  return graph.op('MatMul', [constant, graph.reshape(rows, [TILE, depth])]);
}

/** Takes from groups of `shape[0]` rows those that `source` names, for each of `count` places. */
function pick(
  graph: Graph,
  rows: string,
  shape: [rows: number, depth: number],
  count: number,
  source: (place: number) => number,
): string {
  const order = graph.integers(range(count).map(source));
  return graph.op('Gather', [graph.reshape(rows, shape), order], { axis: 1 });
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
  const [height, width, inputs] = input.shape as [number, number, number];
  const outputs = bias.length;
  const [down, across] = size.map((length) => length / STEP) as [number, number];
  const tiles = down * across;
  const pixels = graph.op('Transpose', [input.name], { perm: [0, 2, 3, 1] });

  // One axis at a time, in an order that lets the second copy move long stretches.
  const evaluation = [...POINTS.map(without), POINTS].map(withRoots);
  const bands = pick(graph, pixels, [height * width, inputs], TILE * width * down, (place) => {
    const row = Math.floor(place / (width * down)) + STEP * (place % down);
    return row * width + (Math.floor(place / down) % width);
  });
  const columns = transform(graph, bands, evaluation, width * down * inputs);
  const cut = pick(
    graph,
    columns,
    [width, down * inputs],
    TILE * across,
    (place) => Math.floor(place / across) + STEP * (place % across),
  );
  const evaluated = transform(graph, cut, evaluation, tiles * inputs);

  const products = graph.op('MatMul', [
    graph.reshape(evaluated, [TILE * TILE, tiles, inputs]),
    graph.floats(evaluateKernel(kernel), [TILE * TILE, inputs, outputs]),
  ]);

  const interpolation = range(STEP).map((power) => powers(STEP).map((row) => row[power]!));
  const rows = transform(graph, products, interpolation, TILE * tiles * outputs);
  const sums = transform(graph, rows, interpolation, tiles * outputs);
  const image = pick(graph, sums, [STEP * STEP * tiles, outputs], sizeOf(size), (pixel) => {
    const [row, column] = [Math.floor(pixel / size[1]!), pixel % size[1]!];
    const tile = Math.floor(column / STEP) * down + Math.floor(row / STEP);
    return ((row % STEP) * STEP + (column % STEP)) * tiles + tile;
  });
  const turned = graph.op('Transpose', [graph.reshape(image, [...size, outputs])], {
    perm: [0, 3, 1, 2],
  });
  // As a convolution, the bias and an activation join the runtime's blocked layout.
  const ones = graph.floats(
    bias.map(() => 1),
    [outputs, 1, 1, 1],
  );
  return graph.op('Conv', [turned, ones, graph.floats(bias, [outputs])], { group: outputs });
}
