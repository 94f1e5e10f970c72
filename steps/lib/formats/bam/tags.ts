// BAM's binary tags (SAM specification, section 4.2.4). @gmod/bam finds a tag by name alone and
// passes over a damaged one, so they are walked here.
import type { Tags } from './record.ts';

const byCode = (values: Record<string, number>): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, code) => values[String.fromCharCode(code)] ?? 0);

const INTEGER_WIDTHS = { c: 1, C: 1, s: 2, S: 2, i: 4, I: 4 };
const WIDTH_BY_CODE = byCode({ ...INTEGER_WIDTHS, f: 4, A: 1 });
/** Sets of types: each is true by the codes of its letters. */
const [INTEGERS, SIGNED] = [byCode(INTEGER_WIDTHS), byCode({ c: 1, s: 1, i: 1 })];
const [CHARACTERS, TEXTS, ARRAYS] = [byCode({ A: 1 }), byCode({ Z: 1 }), byCode({ B: 1 })];
const FLOATS = byCode({ f: 1 });
const [CHARACTER, TEXT, HEX, ARRAY, FLOAT] = Buffer.from('AZHBf');
/** Two letters and a type. */
const KEY_BYTES = 3;
/** An element type and a count. */
const ARRAY_HEADER_BYTES = 5;
const SHORT_TEXT_BYTES = 128;

/** Whole records, and the same bytes as numbers. */
export interface RecordBlock {
  bytes: Buffer;
  view: DataView;
}

export function blockOf(bytes: Buffer): RecordBlock {
  return { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
}

/** Most texts are short, and a loop finds their end before a call of indexOf has begun. */
function endOfText({ bytes, view }: RecordBlock, start: number): number {
  const near = Math.min(start + SHORT_TEXT_BYTES, bytes.length - 3);
  let at = start;
  for (; at < near; at += 4) {
    const word = view.getInt32(at, true);
    // The lowest bit that is set here lies in the word's first zero byte.
    const zeros = ((word - 0x01010101) | 0) & ~word & 0x80808080;
    if (zeros) return at + ((31 - Math.clz32(zeros & -zeros)) >> 3);
  }
  return bytes.indexOf(0, at);
}

/** Where the tag at `offset` ends; Infinity if it is malformed. */
export function endOfTag(block: RecordBlock, offset: number, limit: number): number {
  const { bytes, view } = block;
  const type = bytes[offset + 2] ?? 0;
  const value = offset + KEY_BYTES;
  if (WIDTH_BY_CODE[type]) return value + WIDTH_BY_CODE[type];
  if (type === TEXT || type === HEX) return endOfText(block, value) + 1 || Infinity;
  if (type !== ARRAY || value + ARRAY_HEADER_BYTES > limit) return Infinity;
  const width = bytes[value] === CHARACTER ? 0 : WIDTH_BY_CODE[bytes[value]!];
  return width ? value + ARRAY_HEADER_BYTES + width * view.getUint32(value + 1, true) : Infinity;
}

function numberAt(bytes: Buffer, offset: number, type: number): number {
  if (type === FLOAT) return bytes.readFloatLE(offset);
  const width = WIDTH_BY_CODE[type]!;
  let bits = 0;
  for (let byte = 0; byte < width; byte++) bits |= bytes[offset + byte]! << (8 * byte);
  const unused = 32 - 8 * width;
  return SIGNED[type] ? (bits << unused) >> unused : bits >>> 0;
}

/** The shortest decimal that gives this 32-bit float back. */
function formatFloat(value: number): string {
  const candidates = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return String(candidates.find((short) => Math.fround(short) === value) ?? value);
}

/** Names may share a bit. So a clear bit proves that a tag is absent, and a set one proves nothing. */
const bitOfName = (first: number, second: number): number => 1 << (3 * first + second);

export class BinaryTags implements Tags {
  readonly #bytes: Buffer;
  readonly #offsets: number[];
  readonly #nameBits: number;

  private constructor(bytes: Buffer, offsets: number[], nameBits: number) {
    this.#bytes = bytes;
    this.#offsets = offsets;
    this.#nameBits = nameBits;
  }

  /** Undefined unless well-formed tags fill [start, end) exactly. */
  static parse(block: RecordBlock, start: number, end: number): BinaryTags | undefined {
    const offsets: number[] = [];
    const { bytes } = block;
    let offset = start;
    let nameBits = 0;
    for (; offset < end; offset = endOfTag(block, offset, end)) {
      offsets.push(offset);
      nameBits |= bitOfName(bytes[offset]!, bytes[offset + 1]!);
    }
    return offset === end ? new BinaryTags(bytes, offsets, nameBits) : undefined;
  }

  integer(name: string): number | undefined {
    const offset = this.#find(name, INTEGERS);
    return offset === undefined ? undefined : this.#number(offset);
  }

  number(name: string): number | undefined {
    const offset = this.#find(name, FLOATS);
    return offset === undefined ? this.integer(name) : this.#number(offset);
  }

  integers(name: string): number[] | undefined {
    const offset = this.#find(name, ARRAYS);
    const isIntegral = offset !== undefined && INTEGERS[this.#bytes[offset + KEY_BYTES]!];
    return isIntegral ? this.#numbers(offset) : undefined;
  }

  text(name: string): string | undefined {
    const offset = this.#find(name, TEXTS);
    return offset === undefined ? undefined : this.#text(offset);
  }

  character(name: string): string | undefined {
    const offset = this.#find(name, CHARACTERS);
    return offset === undefined ? undefined : this.#letter(offset + KEY_BYTES);
  }

  toSam(): string[] {
    return this.#offsets.map((offset) => {
      const name = this.#bytes.toString('latin1', offset, offset + 2);
      const type = this.#letter(offset + 2);
      const first = this.#letter(offset + KEY_BYTES);
      if (type in INTEGER_WIDTHS) return `${name}:i:${this.#number(offset)}`;
      if (type === 'f') return `${name}:f:${formatFloat(this.#number(offset))}`;
      if (type === 'A') return `${name}:A:${first}`;
      if (type !== 'B') return `${name}:${type}:${this.#text(offset)}`;
      const values = this.#numbers(offset);
      return `${name}:B:${[first, ...(first === 'f' ? values.map(formatFloat) : values)].join()}`;
    });
  }

  toBam(): Uint8Array {
    const last = this.#offsets.at(-1);
    const end = last === undefined ? 0 : endOfTag(blockOf(this.#bytes), last, Infinity);
    return this.#bytes.subarray(this.#offsets[0], end);
  }

  #find(name: string, types: Uint8Array): number | undefined {
    const bytes = this.#bytes;
    const first = name.charCodeAt(0);
    const second = name.charCodeAt(1);
    if (!(this.#nameBits & bitOfName(first, second))) return undefined;
    const offsets = this.#offsets;
    for (let index = 0; index < offsets.length; index++) {
      const offset = offsets[index]!;
      const hasName = bytes[offset] === first && bytes[offset + 1] === second;
      if (hasName && types[bytes[offset + 2]!]) return offset;
    }
    return undefined;
  }

  #letter(offset: number): string {
    return String.fromCharCode(this.#bytes[offset] ?? 0);
  }

  #text(offset: number): string {
    const start = offset + KEY_BYTES;
    return this.#bytes.toString('utf8', start, this.#bytes.indexOf(0, start));
  }

  #number(offset: number): number {
    return numberAt(this.#bytes, offset + KEY_BYTES, this.#bytes[offset + 2]!);
  }

  #numbers(offset: number): number[] {
    const type = this.#bytes[offset + KEY_BYTES]!;
    const width = WIDTH_BY_CODE[type]!;
    const count = this.#bytes.readUInt32LE(offset + KEY_BYTES + 1);
    const start = offset + KEY_BYTES + ARRAY_HEADER_BYTES;
    const values = new Array<number>(count);
    for (let index = 0; index < count; index++) {
      values[index] = numberAt(this.#bytes, start + index * width, type);
    }
    return values;
  }
}
