// apache-arrow takes a batch's lengths and offsets on trust, and reads nonsense past their ends.
import { DataType, type Data } from 'apache-arrow';

function hasRisingOffsets(data: Data, limit: number): boolean {
  const offsets = data.valueOffsets as Int32Array | BigInt64Array;
  if (data.length === 0) return true;
  if (offsets.length <= data.length || offsets[0]! < 0) return false;
  for (let row = 0; row < data.length; row++) if (offsets[row]! > offsets[row + 1]!) return false;
  return offsets[data.length]! <= limit;
}

function hasKnownKeys(data: Data): boolean {
  const keys = data.values as Int16Array;
  const size = data.dictionary?.length ?? 0;
  for (let row = 0; row < data.length; row++) {
    if (!(keys[row]! >= 0 && keys[row]! < size) && data.getValid(row)) return false;
  }
  return true;
}

function fitsItsBuffers(data: Data): boolean {
  const { type, length, children } = data;
  if (DataType.isStruct(type)) return children.every((child) => child.length === length);
  if (data.valueOffsets) return hasRisingOffsets(data, (children[0] ?? data.values).length);
  if (!data.values) return false;
  if (DataType.isBool(type)) return data.values.length * 8 >= length;
  if (data.values.length < length * data.stride) return false;
  return !DataType.isDictionary(type) || hasKnownKeys(data);
}

export function isSound(data: Data): boolean {
  return fitsItsBuffers(data) && data.children.every(isSound);
}
