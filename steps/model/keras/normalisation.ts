import type { Graph } from '../graph.ts';
import { perChannel, type Affine, type Converter, type Layer, type Value } from './layer.ts';

/** What a trained batch normalisation does to each channel of `input`. */
export function batchAffine(layer: Layer, input: Value): Affine {
  layer.requireLastAxis(input);
  const channels = input.shape.at(-1)!;
  const epsilon = layer.number('epsilon');
  const mean = layer.weight('moving_mean', [channels]).values;
  const variance = layer.weight('moving_variance', [channels]).values;
  const scale = layer
    .channelWeight('gamma', 'scale', channels, 1)
    .map((gamma, channel) => gamma / Math.sqrt(variance[channel]! + epsilon));
  const shift = layer
    .channelWeight('beta', 'center', channels, 0)
    .map((beta, channel) => beta - mean[channel]! * scale[channel]!);
  return { scale, shift };
}

function applyAffine(graph: Graph, input: Value, { scale, shift }: Affine): Value {
  const scaled = graph.op('Mul', [input.name, perChannel(graph, scale, input)]);
  return { ...input, name: graph.op('Add', [scaled, perChannel(graph, shift, input)]) };
}

const layerNormalisation: Converter = (graph, layer, input) => {
  layer.requireLastAxis(input);
  if (layer.settings.rms_scaling) throw layer.unsupported('rms_scaling');
  const channelMean = (x: string): string => graph.op('ReduceMean', [x], { axes: [1] });
  const centred = graph.op('Sub', [input.name, channelMean(input.name)]);
  const variance = channelMean(graph.op('Mul', [centred, centred]));
  const padded = graph.op('Add', [variance, graph.scalar(layer.number('epsilon'))]);
  const name = graph.op('Div', [centred, graph.op('Sqrt', [padded])]);
  const channels = input.shape.at(-1)!;
  const scale = layer.channelWeight('gamma', 'scale', channels, 1);
  const shift = layer.channelWeight('beta', 'center', channels, 0);
  return applyAffine(graph, { ...input, name }, { scale, shift });
};

export const NORMALISATION_LAYERS: Record<string, Converter> = {
  BatchNormalization: (graph, layer, input) => applyAffine(graph, input, batchAffine(layer, input)),
  LayerNormalization: layerNormalisation,
  Rescaling: (graph, layer, input) =>
    applyAffine(graph, input, { scale: [layer.number('scale')], shift: [layer.number('offset')] }),
};
