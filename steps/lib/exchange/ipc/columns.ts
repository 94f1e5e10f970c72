// Between plain arrays and Arrow columns, in bulk: Arrow's builders cost too much a value.
import {
  FixedSizeBinary,
  FixedSizeList,
  Field,
  Float32,
  Float64,
  Utf8,
  makeData,
  type Data,
  type DataType,
} from 'apache-arrow';

/** `bytes` and `floats` hold that many values a row, in one flat array. */
export type ColumnType = 'text' | 'number' | { bytes: number } | { floats: number };

export type Column<Type extends ColumnType = ColumnType> = Type extends 'text'
  ? string[]
  : Type extends 'number'
    ? Float64Array
    : Type extends { bytes: number }
      ? Uint8Array
      : Float32Array;

export function arrowType(type: ColumnType): DataType {
  if (type === 'text') return new Utf8();
  if (type === 'number') return new Float64();
  if ('bytes' in type) return new FixedSizeBinary(type.bytes);
  return new FixedSizeList(type.floats, new Field('item', new Float32()));
}

function encodeText(values: string[]): Data {
  // Many columns are blank, and that is quicker seen than joined.
  const joined = values.some((value) => value.length > 0) ? values.join('') : '';
  const data = Buffer.from(joined);
  const isAscii = data.length === joined.length;
  const valueOffsets = new Int32Array(values.length + 1);
  for (let row = 0, end = 0; row < values.length && joined !== ''; row++) {
    valueOffsets[row + 1] = end += isAscii ? values[row]!.length : Buffer.byteLength(values[row]!);
  }
  return makeData({ type: new Utf8(), length: values.length, valueOffsets, data });
}

function repeatsLast(bytes: Buffer, last: number, start: number, end: number): boolean {
  if (end - start !== start - last) return false;
  for (let at = start; at < end; at++) if (bytes[at] !== bytes[at - start + last]) return false;
  return true;
}

function decodeText({ values, valueOffsets, length }: Data<Utf8>): string[] {
  const bytes = Buffer.from(values.buffer, values.byteOffset, valueOffsets[length] ?? 0);
  if (bytes.length === 0) return new Array<string>(length).fill('');
  const joined = bytes.toString();
  const isAscii = joined.length === bytes.length;
  const texts: string[] = [];
  let text = '';
  for (let row = 0; row < length; row++) {
    const start = valueOffsets[row]!;
    const end = valueOffsets[row + 1]!;
    // A repeat shares its string, which is then hashed and stored once.
    if (!repeatsLast(bytes, row === 0 ? start : valueOffsets[row - 1]!, start, end)) {
      text = isAscii ? joined.slice(start, end) : bytes.toString('utf8', start, end);
    }
    texts.push(text);
  }
  return texts;
}

export function encodeColumn(type: ColumnType, column: Column): Data {
  if (type === 'text') return encodeText(column as string[]);
  if (type === 'number') return makeData({ type: new Float64(), data: column as Float64Array });
  if ('bytes' in type) {
    const length = column.length / type.bytes;
    return makeData({ type: new FixedSizeBinary(type.bytes), length, data: column as Uint8Array });
  }
  return makeData({
    type: arrowType(type) as FixedSizeList<Float32>,
    length: column.length / type.floats,
    child: makeData({ type: new Float32(), data: column as Float32Array }),
  });
}

export function decodeColumn(type: ColumnType, data: Data): Column {
  if (type === 'text') return decodeText(data as Data<Utf8>);
  if (type === 'number') return (data.values as Float64Array).subarray(0, data.length);
  if ('bytes' in type) return (data.values as Uint8Array).subarray(0, data.length * type.bytes);
  return (data.children[0]!.values as Float32Array).subarray(0, data.length * type.floats);
}
