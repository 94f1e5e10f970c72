import { PbfWriter } from 'pbf';
import { ATTRIBUTE, ATTRIBUTE_TYPE, DATA_TYPE, DIMENSION, ENTRY, GRAPH } from './schema.ts';
import { IR_VERSION, MODEL, NODE, OPSET, OPSET_ID, SHAPE, TENSOR } from './schema.ts';
import { TENSOR_TYPE, TYPE, VALUE_INFO } from './schema.ts';
import type { Attribute, OnnxConstant, OnnxModel, OnnxNode, OnnxPort } from './schema.ts';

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
  } else if ('data' in value) {
    pbf.writeMessage(ATTRIBUTE.tensor, writeConstant, value);
    pbf.writeVarintField(ATTRIBUTE.type, ATTRIBUTE_TYPE.tensor);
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
