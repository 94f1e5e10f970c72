// Optional fields, as in section 4.2.4 of the SAM specification.

const NUMBER_ARRAYS = {
  c: Int8Array,
  C: Uint8Array,
  s: Int16Array,
  S: Uint16Array,
  i: Int32Array,
  I: Uint32Array,
  f: Float32Array,
};
type NumberType = keyof typeof NUMBER_ARRAYS;

/** Such as ['pt', 'i', 64] or ['pa', 'Bi', [1, 2]]. A record may repeat a name. */
export type BamTag =
  | [name: string, type: 'A' | 'Z' | 'H', value: string]
  | [name: string, type: NumberType, value: number]
  | [name: string, type: `B${NumberType}`, value: ArrayLike<number>];

/** Typed arrays have the machine's byte order, which is BAM's wherever foxtail runs. */
function numberBytes(type: NumberType, values: ArrayLike<number>): Uint8Array {
  return new Uint8Array(new NUMBER_ARRAYS[type](values).buffer);
}

function encodeTag([name, type, value]: BamTag): Uint8Array[] {
  if (typeof value === 'string')
    return [Buffer.from(name + type + value + (type === 'A' ? '' : '\0'))];
  const label = Buffer.from(name + type);
  if (typeof value === 'number') return [label, numberBytes(type as NumberType, [value])];
  return [label, numberBytes('I', [value.length]), numberBytes(type[1] as NumberType, value)];
}

export function encodeTags(tags: BamTag[]): Buffer {
  return Buffer.concat(tags.flatMap(encodeTag));
}

/** From SAM's form, such as "pt:i:64". */
export function parseSamTag(text: string): BamTag {
  const [name, type, value] = [text.slice(0, 2), text[3], text.slice(5)];
  if (type === 'i') return [name, Number(value) < 2 ** 31 ? 'i' : 'I', Number(value)];
  if (type === 'f') return [name, type, Number(value)];
  if (type !== 'B') return [name, type as 'A' | 'Z' | 'H', value];
  const [elementType, ...elements] = value.split(',');
  return [name, `B${elementType as NumberType}`, elements.map(Number)];
}
