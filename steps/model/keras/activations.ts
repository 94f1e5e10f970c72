import type { Graph } from '../graph.ts';
import { permute, type Converter, type Layer, type Value } from './layer.ts';

type Activation = (graph: Graph, x: string) => string;

const single =
  (op: string): Activation =>
  (graph, x) =>
    graph.op(op, [x]);

const silu: Activation = (graph, x) => graph.op('Mul', [x, graph.op('Sigmoid', [x])]);

const gelu: Activation = (graph, x) => {
  const erf = graph.op('Erf', [graph.op('Mul', [x, graph.scalar(Math.SQRT1_2)])]);
  const half = graph.op('Mul', [x, graph.scalar(0.5)]);
  return graph.op('Mul', [half, graph.op('Add', [erf, graph.scalar(1)])]);
};

// hard_sigmoid is left out: Keras 2 and 3 mean different functions by it.
const ACTIVATIONS = new Map<unknown, Activation>(
  Object.entries<Activation>({
    linear: (_, x) => x,
    relu: single('Relu'),
    relu6: (graph, x) => graph.op('Clip', [x, graph.scalar(0), graph.scalar(6)]),
    leaky_relu: (graph, x) => graph.op('LeakyRelu', [x], { alpha: { float: 0.2 } }),
    elu: single('Elu'),
    selu: single('Selu'),
    gelu,
    silu,
    swish: silu,
    mish: (graph, x) => graph.op('Mul', [x, graph.op('Tanh', [graph.op('Softplus', [x])])]),
    sigmoid: single('Sigmoid'),
    tanh: single('Tanh'),
    softplus: single('Softplus'),
    softsign: single('Softsign'),
    softmax: (graph, x) => graph.op('Softmax', [x], { axis: 1 }),
  }),
);

/** Applies the function that the layer's `activation` setting names. */
export function activate(graph: Graph, layer: Layer, input: Value): Value {
  const activation = ACTIVATIONS.get(layer.settings.activation ?? 'linear');
  if (!activation) throw layer.unsupported('activation');
  return { ...input, name: activation(graph, input.name) };
}

const relu: Converter = (graph, layer, input) => {
  if (layer.number('threshold', 0) !== 0) throw layer.unsupported('threshold');
  const slope = layer.number('negative_slope', 0);
  const ceiling = layer.number('max_value', Infinity);
  let name =
    slope === 0
      ? graph.op('Relu', [input.name])
      : graph.op('LeakyRelu', [input.name], { alpha: { float: slope } });
  if (ceiling < Infinity) name = graph.op('Min', [name, graph.scalar(ceiling)]);
  return { ...input, name };
};

const leakyRelu: Converter = (graph, layer, input) => {
  const slope = layer.number('negative_slope' in layer.settings ? 'negative_slope' : 'alpha');
  return { ...input, name: graph.op('LeakyRelu', [input.name], { alpha: { float: slope } }) };
};

const parametricRelu: Converter = (graph, layer, input) => {
  const shared = [layer.settings.shared_axes].flat();
  const shape = input.shape.map((size, axis) => (shared.includes(axis + 1) ? 1 : size));
  const slopes = permute(layer.weight('alpha', shape), shape.length === 3 ? [2, 0, 1] : [0]);
  const name = graph.op('PRelu', [input.name, graph.floats(slopes.values, slopes.shape)]);
  return { ...input, name };
};

export const ACTIVATION_LAYERS: Record<string, Converter> = {
  Activation: activate,
  ReLU: relu,
  LeakyReLU: leakyRelu,
  PReLU: parametricRelu,
  ELU: (graph, layer, input) => ({
    ...input,
    name: graph.op('Elu', [input.name], { alpha: { float: layer.number('alpha') } }),
  }),
  Softmax: (graph, layer, input) => {
    layer.requireLastAxis(input);
    return { ...input, name: graph.op('Softmax', [input.name], { axis: 1 }) };
  },
};
