// The parts of HDF5 that fast5 uses. The file stays on disk, whatever its size.
import type { Dataset, File, Group } from 'h5wasm/node';
import { inflateSync } from 'node:zlib';
import { badFile, UnskippableError } from '../../errors.ts';
import { ByteFile } from '../../files/ranges.ts';
import { guarded } from '../hdf5/guard.ts';
import { loadHdf5, type Hdf5 } from '../hdf5/library.ts';
import { loadDecompressor, type Decompress } from '../zstd/codec.ts';
import { findChunk, findChunkTree, type StoredChunk } from './chunks.ts';
import { decodeVbzChunk, VBZ_FILTER } from './vbz.ts';

const GZIP_FILTER = 1;
const INTEGER_CLASS = 0;
/** A chunk is usually a whole read. This is four hours of one pore. */
const MAX_CHUNK_BYTES = 2 ** 27;

type Filter = Dataset['filters'][number];

/** A one-dimensional dataset of integers. */
export interface Series {
  dataset: Dataset;
  length: number;
  itemBytes: number;
}

export class Attributes {
  readonly names: string[];
  readonly #group: Group | undefined;

  /** A group that is not there has no attributes. */
  constructor(group: Group | undefined) {
    this.#group = group;
    this.names = Object.keys(group?.attrs ?? {});
  }

  text(name: string): string | undefined {
    if (!this.names.includes(name)) return undefined;
    return String(this.#group!.get_attribute(name, false) ?? '');
  }

  /** Some writers store numbers as text. */
  number(name: string): number | undefined {
    const text = this.text(name);
    return text ? Number(text) : undefined;
  }

  requireNumber(name: string): number {
    const value = this.number(name) ?? NaN;
    if (!Number.isFinite(value)) throw new Error(`the attribute ${name} is missing`);
    return value;
  }

  /** The name behind the value of an enumeration. */
  label(name: string): string | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    const members = this.#group!.attrs[name]!.metadata.enum_type?.members ?? {};
    return Object.keys(members).find((label) => members[label] === Number(value)) ?? value;
  }
}

export class Hdf5Store {
  readonly #path: string;
  readonly #library: Hdf5;
  readonly #decompress: Decompress;
  readonly #file: File;
  readonly #bytes: ByteFile;
  #isOpen = true;

  private constructor(path: string, library: Hdf5, decompress: Decompress) {
    this.#path = path;
    this.#library = library;
    this.#decompress = decompress;
    this.#file = guarded(path, () => new library.File(path, 'r'));
    this.#bytes = new ByteFile(path);
  }

  static async open(path: string): Promise<Hdf5Store> {
    return new Hdf5Store(path, await loadHdf5(), await loadDecompressor());
  }

  /** The names in a group that is known to be there. */
  list(path: string): string[] {
    return this.#group(path).keys();
  }

  /** Looks a step at a time, since HDF5 treats a missing name as a failure. */
  has(base: string, ...names: string[]): boolean {
    return names.every((name, depth) =>
      this.list([base, ...names.slice(0, depth)].join('/')).includes(name),
    );
  }

  attributes(base: string, ...names: string[]): Attributes {
    const isThere = this.has(base, ...names);
    return new Attributes(isThere ? this.#group([base, ...names].join('/')) : undefined);
  }

  series(path: string, itemBytes: number): Series {
    const dataset = new this.#library.Dataset(this.#file.file_id, path);
    const { type, size, shape, littleEndian } = dataset.metadata;
    if (type !== INTEGER_CLASS || size !== itemBytes || shape?.length !== 1 || !littleEndian) {
      throw new Error(`${path} is not a list of ${8 * itemBytes}-bit integers`);
    }
    if (shape[0]! * itemBytes > MAX_CHUNK_BYTES) throw new Error(`${path} is too long`);
    return { dataset, length: shape[0]!, itemBytes };
  }

  /** The bytes of items [start, end). */
  read({ dataset, length, itemBytes }: Series, start: number, end: number): Uint8Array {
    const bytes = new Uint8Array((end - start) * itemBytes);
    if (start === end) return bytes;
    const { filters } = dataset;
    const tree = this.#chunkTree(dataset, filters);
    if (tree === undefined) {
      const items = dataset.slice([[start, end]]) as Int16Array;
      return new Uint8Array(items.buffer, items.byteOffset, items.byteLength);
    }

    const chunkItems = dataset.metadata.chunks![0]!;
    for (let first = start - (start % chunkItems); first < end; first += chunkItems) {
      const chunk = this.#decode(findChunk(this.#bytes, tree, first), filters);
      // Guppy does not pad a last chunk.
      const held = Math.min(chunkItems, length - first);
      if (chunk.length < held * itemBytes) throw new Error('a chunk is too short');
      const from = Math.max(start, first);
      const part = chunk.subarray((from - first) * itemBytes, chunkItems * itemBytes);
      const offset = (from - start) * itemBytes;
      bytes.set(part.subarray(0, bytes.length - offset), offset);
    }
    return bytes;
  }

  close(): void {
    this.#bytes.close();
    if (!this.#isOpen) return;
    this.#isOpen = false;
    try {
      guarded(this.#path, () => this.#file.close());
    } catch (error) {
      if (error instanceof UnskippableError) throw error;
      // HDF5 can fail to close a damaged file. Nothing was written, and the damage is reported.
    }
  }

  #group(path: string): Group {
    return new this.#library.Group(this.#file.file_id, path || '/');
  }

  /**
   * Undefined where the chunks are left to HDF5. We take gzip too: Node's is faster, and h5wasm
   * leaks with each damaged chunk that it meets.
   */
  #chunkTree(dataset: Dataset, filters: Filter[]): number | undefined {
    if (
      dataset.metadata.chunks &&
      filters.every(({ id }) => [GZIP_FILTER, VBZ_FILTER].includes(id))
    ) {
      // A reference to an object is the address of its header.
      const address = Buffer.from(dataset.create_reference().ref_data).readBigUInt64LE();
      const tree = findChunkTree(this.#bytes, Number(address));
      if (tree !== undefined) return tree;
    }
    const foreign = filters.find(({ id }) => id >= this.#library.Module.H5Z_FILTER_RESERVED);
    if (!foreign) return undefined;
    throw badFile(
      this.#path,
      `it uses HDF5 filter ${foreign.id} in a layout that sequencers do not write`,
      'Convert it with `pod5 convert fast5`.',
    );
  }

  #decode(chunk: StoredChunk, filters: Filter[]): Uint8Array {
    const applied = filters.filter((_, index) => (chunk.filterMask & (1 << index)) === 0);
    return applied.reduceRight<Uint8Array>(
      (bytes, { id, cd_values: settings }) =>
        id === GZIP_FILTER
          ? inflateSync(bytes, { maxOutputLength: MAX_CHUNK_BYTES })
          : decodeVbzChunk(bytes, settings, MAX_CHUNK_BYTES, this.#decompress),
      this.#bytes.read('a chunk', chunk, 2 * MAX_CHUNK_BYTES),
    );
  }
}
