import type { Converter, Layer, Value } from './layer.ts';

export interface Sweep {
  /** Top, left, bottom, right. */
  pads: number[];
  strides: number[];
  /** Height and width of the output. */
  size: number[];
}

/** How a kernel that spans `extent` crosses an image. Keras puts odd padding at the far side. */
export function sweepOf(layer: Layer, input: Value, extent: number[], stride: number[]): Sweep {
  const { padding } = layer.settings;
  if (padding !== 'same' && padding !== 'valid') throw layer.unsupported('padding');
  const strides = layer.pair('strides', stride);
  const image = layer.imageShape(input);
  const size = strides.map((step, axis) =>
    Math.ceil((image[axis]! - (padding === 'same' ? 0 : extent[axis]! - 1)) / step),
  );
  if (size.some((length) => length < 1)) throw layer.fault('is larger than its input');
  const totals = strides.map((step, axis) =>
    Math.max(0, (size[axis]! - 1) * step + extent[axis]! - image[axis]!),
  );
  const before = totals.map((total) => Math.floor(total / 2));
  return { pads: [...before, ...totals.map((total) => Math.ceil(total / 2))], strides, size };
}

const pooling =
  (op: string): Converter =>
  (graph, layer, input) => {
    const extent = layer.pair('pool_size');
    const { pads, strides, size } = sweepOf(layer, input, extent, extent);
    const name = graph.op(op, [input.name], { kernel_shape: extent, pads, strides });
    return { name, shape: [...size, input.shape[2]!] };
  };

const globalPooling =
  (op: string): Converter =>
  (graph, layer, input) => {
    const [, , channels] = layer.imageShape(input);
    const name = graph.op(op, [input.name]);
    if (layer.settings.keepdims) return { name, shape: [1, 1, channels] };
    return { name: graph.reshape(name, [channels]), shape: [channels] };
  };

export const POOLING_LAYERS: Record<string, Converter> = {
  MaxPooling2D: pooling('MaxPool'),
  AveragePooling2D: pooling('AveragePool'),
  GlobalMaxPooling2D: globalPooling('GlobalMaxPool'),
  GlobalAveragePooling2D: globalPooling('GlobalAveragePool'),
};
