// Layers without weights that rearrange or combine values.
import type { Graph } from '../graph.ts';
import { sizeOf, type Converter, type Layer, type Value } from './layer.ts';

/** Keras reshapes with the channels last, so an image is turned there and back. */
function reshape(graph: Graph, input: Value, shape: number[]): Value {
  const turn = (name: string, rank: number, perm: number[]): string =>
    rank === 3 ? graph.op('Transpose', [name], { perm }) : name;
  const reshaped = graph.reshape(turn(input.name, input.shape.length, [0, 2, 3, 1]), shape);
  return { name: turn(reshaped, shape.length, [0, 3, 1, 2]), shape };
}

function targetShape(layer: Layer, input: Value): number[] {
  const target = [layer.settings.target_shape].flat().map(Number);
  const rest = sizeOf(input.shape) / -sizeOf(target);
  const shape = target.map((size) => (size === -1 ? rest : size));
  const isWhole = shape.every((size) => Number.isInteger(size) && size > 0);
  if (!isWhole || ![1, 3].includes(shape.length) || sizeOf(shape) !== sizeOf(input.shape)) {
    throw layer.unsupported('target_shape');
  }
  return shape;
}

/** Adds a border of zeros, or with a sign of -1 cuts one off. */
const border =
  (key: string, sign: number): Converter =>
  (graph, layer, input) => {
    const [height, width, channels] = layer.imageShape(input);
    const sides = [layer.settings[key]].flat(2).map((side) => sign * Number(side));
    const [top = 0, bottom = 0, left = 0, right = 0] = sides;
    const shape = [height + top + bottom, width + left + right, channels];
    if (sides.length !== 4 || !sides.every(Number.isInteger) || Math.min(...shape) < 1) {
      throw layer.unsupported(key);
    }
    const pads = graph.integers([0, 0, top, left, 0, 0, bottom, right]);
    return { name: graph.op('Pad', [input.name, pads]), shape };
  };

function requireEqualRanks(layer: Layer, inputs: Value[]): void {
  if (new Set(inputs.map(({ shape }) => shape.length)).size > 1) {
    throw layer.fault('combines an image with a vector, which foxtail does not support');
  }
}

const combine =
  (op: string): Converter =>
  (graph, layer, input, others) => {
    requireEqualRanks(layer, [input, ...others]);
    return others.reduce(
      (left, right) => ({
        name: graph.op(op, [left.name, right.name]),
        shape: left.shape.map((size, axis) => Math.max(size, right.shape[axis]!)),
      }),
      input,
    );
  };

const average: Converter = (graph, layer, input, others) => {
  const sum = combine('Add')(graph, layer, input, others);
  return { ...sum, name: graph.op('Div', [sum.name, graph.scalar(others.length + 1)]) };
};

const concatenate: Converter = (graph, layer, input, others) => {
  const inputs = [input, ...others];
  requireEqualRanks(layer, inputs);
  layer.requireLastAxis(input);
  const channels = inputs.reduce((sum, { shape }) => sum + shape.at(-1)!, 0);
  const names = inputs.map(({ name }) => name);
  return { name: graph.op('Concat', names, { axis: 1 }), shape: input.shape.with(-1, channels) };
};

export const MERGING_LAYERS: Record<string, Converter> = {
  Add: combine('Add'),
  Subtract: combine('Sub'),
  Multiply: combine('Mul'),
  Maximum: combine('Max'),
  Minimum: combine('Min'),
  Average: average,
  Concatenate: concatenate,
};

export const SHAPING_LAYERS: Record<string, Converter> = {
  Flatten: (graph, _, input) => reshape(graph, input, [sizeOf(input.shape)]),
  Reshape: (graph, layer, input) => reshape(graph, input, targetShape(layer, input)),
  ZeroPadding2D: border('padding', 1),
  Cropping2D: border('cropping', -1),
};
