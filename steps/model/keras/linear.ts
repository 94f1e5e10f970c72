// Convolutions and dense layers. A batch normalisation that follows one goes into its weights.
import type { Graph } from '../graph.ts';
import { activate } from './activations.ts';
import { cropFor } from './cropping.ts';
import { permute, type Converter, type Layer, type Value, type Weight } from './layer.ts';
import { batchAffine } from './normalisation.ts';
import { sweepOf } from './pooling.ts';
import { convolveByTiles, suitsTiles } from './winograd.ts';

interface Filters {
  /** Its last axis is the output channel. */
  kernel: Weight;
  bias: number[];
}

/** The kernel with the layer's bias, both after the normalisation if there is one. */
function fold(layer: Layer, kernel: Weight, input: Value): Filters {
  const channels = kernel.shape.at(-1)!;
  const bias = layer.channelWeight('bias', 'use_bias', channels, 0);
  if (!layer.normalisation) return { kernel, bias };
  const output = { ...input, shape: input.shape.with(-1, channels) };
  const { scale, shift } = batchAffine(layer.normalisation, output);
  const values = kernel.values.map((value, index) => value * scale[index % channels]!);
  return {
    kernel: { ...kernel, values },
    bias: bias.map((value, channel) => value * scale[channel]! + shift[channel]!),
  };
}

function filterConstants(graph: Graph, { kernel, bias }: Filters): string[] {
  const { values, shape } = kernel.shape.length === 4 ? permute(kernel, [3, 2, 0, 1]) : kernel;
  return [graph.floats(values, shape), graph.floats(bias, [bias.length])];
}

function convolve(graph: Graph, layer: Layer, input: Value, filters: Filters): Value {
  const dilations = layer.pair('dilation_rate', [1, 1]);
  const extent = dilations.map((step, axis) => (filters.kernel.shape[axis]! - 1) * step + 1);
  const sweep = cropFor(layer.pooling, sweepOf(layer, input, extent, [1, 1]));
  const { pads, strides, size } = sweep;
  const shape = [...size, filters.bias.length];
  if (graph.allowsTiles && suitsTiles(filters.kernel, input, sweep)) {
    return { name: convolveByTiles(graph, input, filters.kernel, filters.bias, sweep), shape };
  }
  const group = input.shape[2]! / filters.kernel.shape[2]!;
  const inputs = [input.name, ...filterConstants(graph, filters)];
  const name = graph.op('Conv', inputs, { pads, strides, dilations, group });
  return { name, shape };
}

/** A dense layer, which on an image acts on each pixel. */
function mixChannels(graph: Graph, layer: Layer, input: Value, name: string, units: number): Value {
  const matrix = [input.shape.at(-1)!, units];
  const isImage = input.shape.length === 3;
  const shape = isImage ? [1, 1, ...matrix] : matrix;
  const { values } = layer.weight(name, layer.kind === 'Dense' ? matrix : shape);
  const constants = filterConstants(graph, fold(layer, { shape, values }, input));
  const output = graph.op(isImage ? 'Conv' : 'Gemm', [input.name, ...constants]);
  return activate(graph, layer, { name: output, shape: input.shape.with(-1, units) });
}

/** A depthwise kernel is that of a convolution with one group for each channel. */
function depthwiseKernel(layer: Layer, input: Value): Weight {
  const [, , channels] = layer.imageShape(input);
  const size = layer.pair('kernel_size');
  const multiplier = layer.count('depth_multiplier');
  const { values } = layer.weight(['depthwise_kernel', 'kernel'], [...size, channels, multiplier]);
  return { shape: [...size, 1, channels * multiplier], values };
}

export const LINEAR_LAYERS: Record<string, Converter> = {
  Dense: (graph, layer, input) => mixChannels(graph, layer, input, 'kernel', layer.count('units')),

  Conv2D: (graph, layer, input) => {
    const depth = layer.imageShape(input)[2] / layer.count('groups', 1);
    const shape = [...layer.pair('kernel_size'), depth, layer.count('filters')];
    const filters = fold(layer, layer.weight('kernel', shape), input);
    return activate(graph, layer, convolve(graph, layer, input, filters));
  },

  DepthwiseConv2D: (graph, layer, input) => {
    const filters = fold(layer, depthwiseKernel(layer, input), input);
    return activate(graph, layer, convolve(graph, layer, input, filters));
  },

  SeparableConv2D: (graph, layer, input) => {
    const kernel = depthwiseKernel(layer, input);
    const bias = new Array<number>(kernel.shape[3]!).fill(0);
    const spread = convolve(graph, layer, input, { kernel, bias });
    return mixChannels(graph, layer, spread, 'pointwise_kernel', layer.count('filters'));
  },
};
