// The part of onnx.proto that we write, and the metadata that we read back.
import { PbfReader, PbfWriter } from 'pbf';

export type Attribute = number | number[] | string | { float: number };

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

export interface OnnxModel {
  nodes: OnnxNode[];
  constants: OnnxConstant[];
  input: OnnxPort;
  output: OnnxPort;
  metadata: Record<string, string>;
}

const IR_VERSION = 8;
const OPSET = 17;
const DATA_TYPE = { float32: 1, int64: 7 };
const ATTRIBUTE_TYPE = { float: 1, int: 2, string: 3, ints: 7 };

const MODEL = { irVersion: 1, producer: 2, graph: 7, opset: 8, metadata: 14 };
const OPSET_ID = { version: 2 };
const ENTRY = { key: 1, value: 2 };
const GRAPH = { node: 1, name: 2, initializer: 5, input: 11, output: 12 };
const NODE = { input: 1, output: 2, name: 3, op: 4, attribute: 5 };
const ATTRIBUTE = { name: 1, float: 2, int: 3, string: 4, ints: 8, type: 20 };
const TENSOR = { dims: 1, dataType: 2, name: 8, rawData: 9 };
const VALUE_INFO = { name: 1, type: 2 };
const TYPE = { tensor: 1 };
const TENSOR_TYPE = { elementType: 1, shape: 2 };
const SHAPE = { dim: 1 };
const DIMENSION = { value: 1, parameter: 2 };

function nest(pbf: PbfWriter, tag: number, writeFields: () => void): void {
  pbf.writeMessage(tag, writeFields, undefined);
}

function writeAttribute(pbf: PbfWriter, name: string, value: Attribute): void {
  pbf.writeStringField(ATTRIBUTE.name, name);
  if (typeof value === 'number') {
    pbf.writeVarintField(ATTRIBUTE.int, value);
    pbf.writeVarintField(ATTRIBUTE.type, ATTRIBUTE_TYPE.int);
  } else if (typeof value === 'string') {
    pbf.writeStringField(ATTRIBUTE.string, value);
    pbf.writeVarintField(ATTRIBUTE.type, ATTRIBUTE_TYPE.string);
  } else if (Array.isArray(value)) {
    for (const item of value) pbf.writeVarintField(ATTRIBUTE.ints, item);
    pbf.writeVarintField(ATTRIBUTE.type, ATTRIBUTE_TYPE.ints);
  } else {
    pbf.writeFloatField(ATTRIBUTE.float, value.float);
    pbf.writeVarintField(ATTRIBUTE.type, ATTRIBUTE_TYPE.float);
  }
}

function writeNode(node: OnnxNode, pbf: PbfWriter): void {
  for (const input of node.inputs) pbf.writeStringField(NODE.input, input);
  pbf.writeStringField(NODE.output, node.output);
  pbf.writeStringField(NODE.name, node.output);
  pbf.writeStringField(NODE.op, node.op);
  for (const [name, value] of Object.entries(node.attributes)) {
    nest(pbf, NODE.attribute, () => writeAttribute(pbf, name, value));
  }
}

function writeConstant({ name, shape, data }: OnnxConstant, pbf: PbfWriter): void {
  for (const size of shape) pbf.writeVarintField(TENSOR.dims, size);
  const dataType = data instanceof Float32Array ? DATA_TYPE.float32 : DATA_TYPE.int64;
  pbf.writeVarintField(TENSOR.dataType, dataType);
  pbf.writeStringField(TENSOR.name, name);
  pbf.writeBytesField(
    TENSOR.rawData,
    new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
  );
}

function writePort({ name, width }: OnnxPort, pbf: PbfWriter): void {
  const writeTensorType = (): void => {
    pbf.writeVarintField(TENSOR_TYPE.elementType, DATA_TYPE.float32);
    nest(pbf, TENSOR_TYPE.shape, () => {
      nest(pbf, SHAPE.dim, () => pbf.writeStringField(DIMENSION.parameter, 'n'));
      nest(pbf, SHAPE.dim, () => pbf.writeVarintField(DIMENSION.value, width));
    });
  };
  pbf.writeStringField(VALUE_INFO.name, name);
  nest(pbf, VALUE_INFO.type, () => nest(pbf, TYPE.tensor, writeTensorType));
}

export function encodeOnnx(model: OnnxModel): Uint8Array {
  const pbf = new PbfWriter();
  pbf.writeVarintField(MODEL.irVersion, IR_VERSION);
  pbf.writeStringField(MODEL.producer, 'foxtail');
  nest(pbf, MODEL.graph, () => {
    for (const node of model.nodes) pbf.writeMessage(GRAPH.node, writeNode, node);
    pbf.writeStringField(GRAPH.name, 'classifier');
    for (const item of model.constants) pbf.writeMessage(GRAPH.initializer, writeConstant, item);
    pbf.writeMessage(GRAPH.input, writePort, model.input);
    pbf.writeMessage(GRAPH.output, writePort, model.output);
  });
  nest(pbf, MODEL.opset, () => pbf.writeVarintField(OPSET_ID.version, OPSET));
  for (const [key, value] of Object.entries(model.metadata)) {
    nest(pbf, MODEL.metadata, () => {
      pbf.writeStringField(ENTRY.key, key);
      pbf.writeStringField(ENTRY.value, value);
    });
  }
  return pbf.finish();
}

/** The metadata of a model that ONNX Runtime has already accepted. */
export function readOnnxMetadata(bytes: Uint8Array): Map<string, string> {
  const readEntry = (tag: number, entry: [string, string], pbf: PbfReader): void => {
    if (tag === ENTRY.key) entry[0] = pbf.readString();
    if (tag === ENTRY.value) entry[1] = pbf.readString();
  };
  return new PbfReader(bytes).readFields((tag, metadata, pbf) => {
    if (tag === MODEL.metadata) metadata.set(...pbf.readMessage(readEntry, ['', '']));
  }, new Map<string, string>());
}
