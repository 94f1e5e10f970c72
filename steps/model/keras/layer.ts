// A Keras layer as the file describes it, with checked access to its settings and weights.
import type { Graph } from '../graph.ts';

/** Why a Keras file cannot be converted. The caller adds the file's name and the remedy. */
export class ConversionError extends Error {
  override name = 'ConversionError';
}

export interface Weight {
  shape: number[];
  values: Float32Array;
}

/** A value in the graph. `shape` is Keras' own, less the batch; images are held channels first. */
export interface Value {
  name: string;
  shape: number[];
}

/** y = x * scale + shift, for each channel. */
export interface Affine {
  scale: number[];
  shift: number[];
}

export type Settings = Record<string, unknown>;

export function isSettings(value: unknown): value is Settings {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export class Layer {
  readonly kind: string;
  readonly name: string;
  readonly settings: Settings;
  /** By their path in the file, such as "conv2d/kernel:0". */
  readonly weights: Map<string, Weight>;
  /** A batch normalisation that follows this layer and goes into its weights. */
  normalisation?: Layer;
  /** For a convolution, the pooling that alone takes its pixels. */
  pooling?: Layer;

  constructor(kind: string, name: string, settings: Settings, weights: Map<string, Weight>) {
    this.kind = kind;
    this.name = name;
    this.settings = settings;
    this.weights = weights;
  }

  fault(cause: string): ConversionError {
    return new ConversionError(`the layer "${this.name}" (${this.kind}) ${cause}`);
  }

  unsupported(key: string): ConversionError {
    const value = JSON.stringify(this.settings[key])?.slice(0, 80);
    return this.fault(`has ${key} = ${value}, which foxtail does not support`);
  }

  number(key: string, fallback?: number): number {
    const value = this.settings[key] ?? fallback;
    if (typeof value !== 'number') throw this.unsupported(key);
    return value;
  }

  count(key: string, fallback?: number): number {
    const value = this.number(key, fallback);
    if (!Number.isInteger(value) || value < 1) throw this.unsupported(key);
    return value;
  }

  /** A positive size for each of the two image axes. */
  pair(key: string, fallback?: number[]): [number, number] {
    const value = this.settings[key] ?? fallback;
    const sizes: unknown[] = Array.isArray(value) ? value : [value, value];
    const isSize = (size: unknown): boolean => Number.isInteger(size) && (size as number) > 0;
    if (sizes.length !== 2 || !sizes.every(isSize)) throw this.unsupported(key);
    return sizes as [number, number];
  }

  /** Refuses any axis but the channels. */
  requireLastAxis(input: Value): void {
    const axis = String(this.settings.axis ?? -1);
    if (axis !== '-1' && axis !== String(input.shape.length)) throw this.unsupported('axis');
  }

  /** Height, width and channels. */
  imageShape(input: Value): [number, number, number] {
    if (input.shape.length !== 3) throw this.fault('is not given an image');
    return input.shape as [number, number, number];
  }

  /** Weights go by name, since their order in the file depends on which were frozen. */
  weight(names: string | string[], shape: number[]): Weight {
    const pattern = new RegExp(`(^|/)(${[names].flat().join('|')})(_\\d+)?(:\\d+)?$`);
    const found = [...this.weights].filter(([path]) => pattern.test(path));
    const [name] = [names].flat();
    if (found.length !== 1) throw this.fault(`has ${found.length} weights named ${name}, not 1`);
    const weight = found[0]![1];
    if (weight.shape.join() !== shape.join()) {
      throw this.fault(`has a ${name} of shape (${weight.shape}), where (${shape}) is needed`);
    }
    if (!weight.values.every(Number.isFinite)) throw this.fault(`has NaN or infinity in ${name}`);
    return weight;
  }

  /** A weight for each channel that a setting can switch off; it is then `absent` throughout. */
  channelWeight(name: string, switchKey: string, channels: number, absent: number): number[] {
    if (this.settings[switchKey] === false) return new Array<number>(channels).fill(absent);
    return Array.from(this.weight(name, [channels]).values);
  }
}

export type Converter = (graph: Graph, layer: Layer, input: Value, others: Value[]) => Value;

/** A constant that lines up with the channels of `input`. */
export function perChannel(graph: Graph, values: number[], input: Value): string {
  return graph.floats(values, input.shape.length === 3 ? [values.length, 1, 1] : [values.length]);
}

export function sizeOf(shape: number[]): number {
  return shape.reduce((product, size) => product * size, 1);
}

/** A copy of the values whose axis i is the old axis order[i]. */
export function permute({ shape, values }: Weight, order: number[]): Weight {
  const strides = order.map((axis) => sizeOf(shape.slice(axis + 1)));
  const newShape = order.map((axis) => shape[axis]!);
  const permuted = values.map((_, index) => {
    let source = 0;
    for (let axis = order.length - 1, rest = index; axis >= 0; axis--) {
      source += (rest % newShape[axis]!) * strides[axis]!;
      rest = Math.floor(rest / newShape[axis]!);
    }
    return values[source]!;
  });
  return { shape: newShape, values: permuted };
}
