// Reads the character vectors of an RData file: R's save() format, versions 2 and 3, in XDR.
// The layout is in "R Internals", section 1.8, Serialization Formats.
import { gunzipSync } from 'node:zlib';
import { badFile, type InputError } from '../errors.ts';
import { isGzip } from '../files/peek.ts';

export const MAX_RDATA_BYTES = 64 * 2 ** 20;
const MAX_DEPTH = 16;
const TYPES = { symbol: 1, pairList: 2, char: 9, strings: 16, nil: 254, reference: 255 };
const HAS_ATTRIBUTES = 1 << 9;
const HAS_TAG = 1 << 10;
const IS_LATIN1 = 1 << 14;

function badRdata(path: string, cause: string): InputError {
  return badFile(path, cause, 'Give the ids as a text file, one a line.');
}

class Reader {
  readonly #bytes: Buffer;
  readonly #path: string;
  readonly #symbols: string[] = [];
  #offset = 0;

  constructor(bytes: Buffer, path: string) {
    this.#bytes = bytes;
    this.#path = path;
  }

  header(): void {
    if (!/^RDX[23]\nX\n$/.test(this.#take(7).toString('latin1'))) {
      throw badRdata(this.#path, "this is not RData in R's default binary form");
    }
    const version = this.#integer();
    this.#take(8); // The versions of R that wrote it and that can read it.
    if (version === 3) this.#take(this.#integer()); // The name of the native encoding.
  }

  /** A list of named character vectors: the saved objects, or one object's attributes. */
  pairList(depth: number): Map<string, string[]> {
    if (depth > MAX_DEPTH) throw this.#damaged();
    const vectors = new Map<string, string[]>();
    for (let flags = this.#integer(); (flags & 0xff) !== TYPES.nil; flags = this.#integer()) {
      if (flags !== (TYPES.pairList | HAS_TAG)) throw this.#damaged();
      const name = this.#symbol();
      vectors.set(name, this.#strings(name, depth));
    }
    return vectors;
  }

  #symbol(): string {
    const flags = this.#integer();
    if ((flags & 0xff) === TYPES.symbol) this.#symbols.push(this.#text() ?? '');
    else if ((flags & 0xff) !== TYPES.reference) throw this.#damaged();
    const isNew = (flags & 0xff) === TYPES.symbol;
    const name = isNew ? this.#symbols.at(-1) : this.#symbols[(flags >>> 8) - 1];
    if (name === undefined) throw this.#damaged();
    return name;
  }

  #strings(name: string, depth: number): string[] {
    const flags = this.#integer();
    if ((flags & 0xff) !== TYPES.strings) {
      throw badRdata(this.#path, `"${name.slice(0, 60)}" in it is not a plain character vector`);
    }
    const length = this.#integer();
    if (length < 0) throw this.#damaged();
    // Nothing is allocated ahead, so a false length just runs into the end of the file.
    const values: string[] = [];
    for (let index = 0; index < length; index++) {
      const text = this.#text();
      if (text !== undefined) values.push(text);
    }
    if (flags & HAS_ATTRIBUTES) this.pairList(depth + 1);
    return values;
  }

  /** Undefined for NA. */
  #text(): string | undefined {
    const flags = this.#integer();
    if ((flags & 0xff) !== TYPES.char) throw this.#damaged();
    const length = this.#integer();
    if (length === -1) return undefined;
    return this.#take(length).toString(flags & IS_LATIN1 ? 'latin1' : 'utf8');
  }

  #integer(): number {
    return this.#take(4).readInt32BE();
  }

  #take(length: number): Buffer {
    if (length < 0 || length > this.#bytes.length - this.#offset) throw this.#damaged();
    return this.#bytes.subarray(this.#offset, (this.#offset += length));
  }

  #damaged(): InputError {
    return badRdata(this.#path, `the RData are cut off or damaged near byte ${this.#offset}`);
  }
}

/** The saved vectors by name, without their NAs. `path` is for messages. */
export function parseRdata(file: Buffer, path: string): Map<string, string[]> {
  let bytes = file;
  try {
    if (isGzip(file)) bytes = gunzipSync(file, { maxOutputLength: MAX_RDATA_BYTES });
  } catch {
    throw badRdata(path, 'the compressed data are damaged, or unpack to more than 64 MiB');
  }
  const reader = new Reader(bytes, path);
  reader.header();
  return reader.pairList(0);
}
