import { PORTS } from '../lib/model/interface.ts';
import type { Attribute, OnnxConstant, OnnxNode } from '../lib/formats/onnx/schema.ts';
import { encodeOnnx } from '../lib/formats/onnx/writer.ts';

/** Collects the nodes of a classifier. Each method gives the name of the value that it adds. */
export class Graph {
  readonly input = PORTS.input.name;
  /** Whether a convolution may be cropped or done by tiles, which rounds differently. */
  readonly allowsTiles: boolean;
  readonly #nodes: OnnxNode[] = [];
  readonly #constants: OnnxConstant[] = [];

  constructor({ allowsTiles = false } = {}) {
    this.allowsTiles = allowsTiles;
  }

  op(op: string, inputs: string[], attributes: Record<string, Attribute> = {}): string {
    const output = `${op}_${this.#nodes.length}`;
    this.#nodes.push({ op, inputs, output, attributes });
    return output;
  }

  floats(values: ArrayLike<number>, shape: number[]): string {
    return this.#constant(Float32Array.from(values), shape);
  }

  scalar(value: number): string {
    return this.floats([value], []);
  }

  integers(values: number[]): string {
    return this.#constant(BigInt64Array.from(values, BigInt), [values.length]);
  }

  /** Gives each window's values this shape. */
  reshape(input: string, shape: number[]): string {
    return this.op('Reshape', [input, this.integers([-1, ...shape])]);
  }

  /** The bytes of an .onnx file whose `probabilities` are this value. */
  finish(probabilities: string, metadata: Record<string, string> = {}): Uint8Array {
    const last = { op: 'Identity', inputs: [probabilities], output: PORTS.output.name };
    return encodeOnnx({
      nodes: [...this.#nodes, { ...last, attributes: {} }],
      constants: this.#constants,
      ...PORTS,
      metadata,
    });
  }

  #constant(data: OnnxConstant['data'], shape: number[]): string {
    const name = `constant_${this.#constants.length}`;
    this.#constants.push({ name, shape, data });
    return name;
  }
}
