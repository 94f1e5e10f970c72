// BAM's binary tags (SAM specification, section 4.2.4). @gmod/bam finds a tag by name alone and
// passes over a damaged one, so they are walked here.
import type { Tags } from './record.ts';

interface NumberType {
  width: number;
  read: (bytes: Buffer, offset: number) => number;
}

const NUMBER_TYPES: Record<string, NumberType | undefined> = {
  c: { width: 1, read: (bytes, offset) => bytes.readInt8(offset) },
  C: { width: 1, read: (bytes, offset) => bytes.readUInt8(offset) },
  s: { width: 2, read: (bytes, offset) => bytes.readInt16LE(offset) },
  S: { width: 2, read: (bytes, offset) => bytes.readUInt16LE(offset) },
  i: { width: 4, read: (bytes, offset) => bytes.readInt32LE(offset) },
  I: { width: 4, read: (bytes, offset) => bytes.readUInt32LE(offset) },
  f: { width: 4, read: (bytes, offset) => bytes.readFloatLE(offset) },
};
const INTEGER_TYPES = 'cCsSiI';
const [CHARACTER, TEXT, HEX, ARRAY] = Buffer.from('AZHB');
const WIDTH_BY_CODE = Uint8Array.from({ length: 256 }, (_, code) =>
  code === CHARACTER ? 1 : (NUMBER_TYPES[String.fromCharCode(code)]?.width ?? 0),
);
/** Two letters and a type. */
const KEY_BYTES = 3;
/** An element type and a count. */
const ARRAY_HEADER_BYTES = 5;
const SHORT_TEXT_BYTES = 48;

/** Most texts are short, and a loop finds their end before a call of indexOf has begun. */
function endOfText(bytes: Buffer, start: number): number {
  const near = Math.min(start + SHORT_TEXT_BYTES, bytes.length);
  for (let at = start; at < near; at++) if (bytes[at] === 0) return at;
  return bytes.indexOf(0, near);
}

/** Where the tag at `offset` ends; Infinity if it is malformed. */
function endOfTag(bytes: Buffer, offset: number, limit: number): number {
  const type = bytes[offset + 2] ?? 0;
  const value = offset + KEY_BYTES;
  if (WIDTH_BY_CODE[type]) return value + WIDTH_BY_CODE[type];
  if (type === TEXT || type === HEX) return endOfText(bytes, value) + 1 || Infinity;
  if (type !== ARRAY || value + ARRAY_HEADER_BYTES > limit) return Infinity;
  const width = bytes[value] === CHARACTER ? 0 : WIDTH_BY_CODE[bytes[value]!];
  return width ? value + ARRAY_HEADER_BYTES + width * bytes.readUInt32LE(value + 1) : Infinity;
}

/** The shortest decimal that gives this 32-bit float back. */
function formatFloat(value: number): string {
  const candidates = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return String(candidates.find((short) => Math.fround(short) === value) ?? value);
}

export class BinaryTags implements Tags {
  readonly #bytes: Buffer;
  readonly #offsets: number[];

  private constructor(bytes: Buffer, offsets: number[]) {
    this.#bytes = bytes;
    this.#offsets = offsets;
  }

  /** Undefined unless well-formed tags fill [start, end) exactly. */
  static parse(bytes: Buffer, start: number, end: number): BinaryTags | undefined {
    const offsets: number[] = [];
    let offset = start;
    for (; offset < end; offset = endOfTag(bytes, offset, end)) offsets.push(offset);
    return offset === end ? new BinaryTags(bytes, offsets) : undefined;
  }

  integer(name: string): number | undefined {
    const offset = this.#find(name, INTEGER_TYPES);
    return offset === undefined ? undefined : this.#number(offset);
  }

  number(name: string): number | undefined {
    const offset = this.#find(name, 'f');
    return offset === undefined ? this.integer(name) : this.#number(offset);
  }

  integers(name: string): number[] | undefined {
    const offset = this.#find(name, 'B');
    const isIntegral = offset !== undefined && INTEGER_TYPES.includes(this.#letter(offset + 3));
    return isIntegral ? this.#numbers(offset) : undefined;
  }

  text(name: string): string | undefined {
    const offset = this.#find(name, 'Z');
    return offset === undefined ? undefined : this.#text(offset);
  }

  character(name: string): string | undefined {
    const offset = this.#find(name, 'A');
    return offset === undefined ? undefined : this.#letter(offset + KEY_BYTES);
  }

  toSam(): string[] {
    return this.#offsets.map((offset) => {
      const name = this.#bytes.toString('latin1', offset, offset + 2);
      const type = this.#letter(offset + 2);
      const first = this.#letter(offset + KEY_BYTES);
      if (INTEGER_TYPES.includes(type)) return `${name}:i:${this.#number(offset)}`;
      if (type === 'f') return `${name}:f:${formatFloat(this.#number(offset))}`;
      if (type === 'A') return `${name}:A:${first}`;
      if (type !== 'B') return `${name}:${type}:${this.#text(offset)}`;
      const values = this.#numbers(offset);
      return `${name}:B:${[first, ...(first === 'f' ? values.map(formatFloat) : values)].join()}`;
    });
  }

  #find(name: string, types: string): number | undefined {
    const bytes = this.#bytes;
    const first = name.charCodeAt(0);
    const second = name.charCodeAt(1);
    for (const offset of this.#offsets) {
      const hasName = bytes[offset] === first && bytes[offset + 1] === second;
      if (hasName && types.includes(this.#letter(offset + 2))) return offset;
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
    return NUMBER_TYPES[this.#letter(offset + 2)]!.read(this.#bytes, offset + KEY_BYTES);
  }

  #numbers(offset: number): number[] {
    const { width, read } = NUMBER_TYPES[this.#letter(offset + KEY_BYTES)]!;
    const count = this.#bytes.readUInt32LE(offset + KEY_BYTES + 1);
    const start = offset + KEY_BYTES + ARRAY_HEADER_BYTES;
    const values: number[] = [];
    for (let index = 0; index < count; index++) {
      values.push(read(this.#bytes, start + index * width));
    }
    return values;
  }
}
