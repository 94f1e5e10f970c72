import { PbfReader } from 'pbf';
import { ATTRIBUTE, DATA_TYPE, ENTRY, GRAPH, MODEL, NODE, TENSOR } from './schema.ts';
import type { Attribute, OnnxConstant, OnnxGraph, OnnxNode } from './schema.ts';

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

function readConstant(pbf: PbfReader): OnnxConstant {
  const fields = { name: '', shape: [] as number[], type: 0, bytes: new Uint8Array(0) };
  const { name, shape, type, bytes } = pbf.readMessage((tag, tensor) => {
    if (tag === TENSOR.name) tensor.name = pbf.readString();
    if (tag === TENSOR.dims) pbf.readPackedVarint(tensor.shape);
    if (tag === TENSOR.dataType) tensor.type = pbf.readVarint();
    // A copy, since the values need not be aligned in the file.
    if (tag === TENSOR.rawData) tensor.bytes = new Uint8Array(pbf.readBytes());
  }, fields);
  if (type === DATA_TYPE.float32) return { name, shape, data: new Float32Array(bytes.buffer) };
  if (type === DATA_TYPE.int64) return { name, shape, data: new BigInt64Array(bytes.buffer) };
  throw new Error(`The ONNX tensor "${name}" holds neither float32 nor int64`);
}

function readAttribute(pbf: PbfReader): [string, Attribute] {
  const list: number[] = [];
  return pbf.readMessage<[string, Attribute]>(
    (tag, entry) => {
      if (tag === ATTRIBUTE.name) entry[0] = pbf.readString();
      if (tag === ATTRIBUTE.int) entry[1] = pbf.readVarint(true);
      if (tag === ATTRIBUTE.float) entry[1] = { float: pbf.readFloat() };
      if (tag === ATTRIBUTE.string) entry[1] = pbf.readString();
      if (tag === ATTRIBUTE.tensor) entry[1] = readConstant(pbf);
      if (tag === ATTRIBUTE.ints) pbf.readPackedVarint(list, true);
    },
    ['', list],
  );
}

function readNode(pbf: PbfReader): OnnxNode {
  return pbf.readMessage<OnnxNode>(
    (tag, node) => {
      if (tag === NODE.op) node.op = pbf.readString();
      if (tag === NODE.input) node.inputs.push(pbf.readString());
      if (tag === NODE.output) node.output = pbf.readString();
      if (tag !== NODE.attribute) return;
      const [name, value] = readAttribute(pbf);
      node.attributes[name] = value;
    },
    { op: '', inputs: [], output: '', attributes: {} },
  );
}

/** For our own models only, whose nodes have one output each and whose tensors are raw bytes. */
export function readOnnxGraph(bytes: Uint8Array): OnnxGraph {
  const readPart = (tag: number, graph: OnnxGraph, pbf: PbfReader): void => {
    if (tag === GRAPH.node) graph.nodes.push(readNode(pbf));
    if (tag === GRAPH.initializer) graph.constants.push(readConstant(pbf));
  };
  return new PbfReader(bytes).readFields<OnnxGraph>(
    (tag, graph, pbf) => {
      if (tag === MODEL.graph) pbf.readMessage(readPart, graph);
    },
    { nodes: [], constants: [] },
  );
}
