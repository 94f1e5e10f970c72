// The part of onnx.proto that we use: a model in our terms, and the numbers of its fields.

export type Attribute = number | number[] | string | { float: number } | OnnxConstant;

export interface OnnxNode {
  op: string;
  inputs: string[];
  output: string;
  /** A plain number is an integer. */
  attributes: Record<string, Attribute>;
}

export interface OnnxConstant {
  name: string;
  shape: number[];
  data: Float32Array | BigInt64Array;
}

/** A float32 input or output of n rows. */
export interface OnnxPort {
  name: string;
  width: number;
}

export interface OnnxGraph {
  nodes: OnnxNode[];
  constants: OnnxConstant[];
}

export interface OnnxModel extends OnnxGraph {
  input: OnnxPort;
  output: OnnxPort;
  metadata: Record<string, string>;
}

export const IR_VERSION = 8;
export const OPSET = 17;
export const DATA_TYPE = { float32: 1, int64: 7 };
export const ATTRIBUTE_TYPE = { float: 1, int: 2, string: 3, tensor: 4, ints: 7 };

export const MODEL = { irVersion: 1, producer: 2, graph: 7, opset: 8, metadata: 14 };
export const OPSET_ID = { version: 2 };
export const ENTRY = { key: 1, value: 2 };
export const GRAPH = { node: 1, name: 2, initializer: 5, input: 11, output: 12 };
export const NODE = { input: 1, output: 2, name: 3, op: 4, attribute: 5 };
export const ATTRIBUTE = { name: 1, float: 2, int: 3, string: 4, tensor: 5, ints: 8, type: 20 };
export const TENSOR = { dims: 1, dataType: 2, name: 8, rawData: 9 };
export const VALUE_INFO = { name: 1, type: 2 };
export const TYPE = { tensor: 1 };
export const TENSOR_TYPE = { elementType: 1, shape: 2 };
export const SHAPE = { dim: 1 };
export const DIMENSION = { value: 1, parameter: 2 };
