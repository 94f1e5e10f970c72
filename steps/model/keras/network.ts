// Adds a Keras network to an ONNX graph, layer by layer.
import type { Graph } from '../graph.ts';
import { ACTIVATION_LAYERS } from './activations.ts';
import { poolingAfter } from './cropping.ts';
import { ConversionError, sizeOf, type Converter, type Layer, type Value } from './layer.ts';
import { LINEAR_LAYERS } from './linear.ts';
import { NORMALISATION_LAYERS } from './normalisation.ts';
import { POOLING_LAYERS } from './pooling.ts';
import { MERGING_LAYERS, SHAPING_LAYERS } from './shaping.ts';
import { MODEL_KINDS, readTopology, soleUserOf, type Topology } from './topology.ts';

/** For one window; the published network's largest layer gives 294,912. */
const MAX_LAYER_VALUES = 2 ** 24;

/** These do nothing outside training. */
const IDLE_LAYERS = [
  'InputLayer',
  'Identity',
  'Dropout',
  'SpatialDropout2D',
  'AlphaDropout',
  'GaussianDropout',
  'GaussianNoise',
  'ActivityRegularization',
];

const passOn: Converter = (_graph, _layer, input) => input;

/** The file keeps all the weights of an inner model together, each under its layer's name. */
const innerModel: Converter = (graph, model, input) => {
  const topology = readTopology(model.kind, model.settings, (layer) => {
    const weights = [...model.weights];
    return new Map(weights.filter(([path]) => `/${path}`.includes(`/${layer}/`)));
  });
  return addNetwork(graph, topology, input);
};

const CONVERTERS = new Map<string, Converter>([
  ...Object.entries({
    ...LINEAR_LAYERS,
    ...NORMALISATION_LAYERS,
    ...ACTIVATION_LAYERS,
    ...POOLING_LAYERS,
    ...SHAPING_LAYERS,
    ...MERGING_LAYERS,
  }),
  ...IDLE_LAYERS.map((kind) => [kind, passOn] as const),
  ...MODEL_KINDS.map((kind) => [kind, innerModel] as const),
]);

/** Hands each batch normalisation to the linear layer before it, if nothing else uses that one. */
function foldNormalisations(topology: Topology): Set<Layer> {
  const folded = new Set<Layer>();
  for (const { layer } of topology.steps) {
    const isLinear = (layer.settings.activation ?? 'linear') === 'linear';
    if (!Object.hasOwn(LINEAR_LAYERS, layer.kind) || !isLinear) continue;
    const user = soleUserOf(topology, layer);
    if (user?.kind !== 'BatchNormalization') continue;
    layer.normalisation = user;
    folded.add(user);
  }
  return folded;
}

function checkLayer(layer: Layer, inputs: Value[]): void {
  const { data_format: format, batch_shape, batch_input_shape } = layer.settings;
  if (format === 'channels_first') throw layer.unsupported('data_format');
  if (layer.settings.quantization_config) throw layer.unsupported('quantization_config');
  if (inputs.length === 0 || (inputs.length > 1 && !Object.hasOwn(MERGING_LAYERS, layer.kind))) {
    throw layer.fault(`has ${inputs.length} inputs`);
  }
  const declared = batch_shape ?? batch_input_shape;
  if (layer.kind !== 'InputLayer' || !Array.isArray(declared)) return;
  const wanted: unknown[] = declared.slice(1);
  const { shape } = inputs[0]!;
  if (wanted.length !== shape.length || wanted.some((size, axis) => size && size !== shape[axis])) {
    throw layer.fault(`takes ${wanted.join(' x ')} values, but is given ${shape.join(' x ')}`);
  }
}

export function addNetwork(graph: Graph, topology: Topology, input: Value): Value {
  const unknown = topology.steps.filter(({ layer }) => !CONVERTERS.has(layer.kind));
  if (unknown.length > 0) {
    const names = unknown.map(({ layer }) => `"${layer.name}" (${layer.kind})`).join(', ');
    throw new ConversionError(`foxtail does not support the layer ${names}`);
  }
  const folded = foldNormalisations(topology);
  const values = new Map([[topology.input, input]]);
  const valueOf = (name: string): Value => {
    const value = values.get(name);
    if (!value) throw new ConversionError(`its layer "${name}" is used before it is defined`);
    return value;
  };
  for (const step of topology.steps) {
    const { layer } = step;
    const inputs = step.inputs.map(valueOf);
    checkLayer(layer, inputs);
    if (graph.allowsTiles && layer.kind === 'Conv2D') layer.pooling = poolingAfter(topology, layer);
    const convert = folded.has(layer) ? passOn : CONVERTERS.get(layer.kind)!;
    const output = convert(graph, layer, inputs[0]!, inputs.slice(1));
    if (sizeOf(output.shape) > MAX_LAYER_VALUES) throw layer.fault('gives over 2^24 values');
    values.set(layer.name, output);
  }
  return valueOf(topology.output);
}
