// Bounded access to the bytes of a file that may be damaged.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';

/** A stretch of a file. Doubles hold offsets exactly up to 8 PiB. */
export interface ByteRange {
  offset: number;
  length: number;
}

/** Throws unless the range lies within the first `size` bytes or items of something. */
export function checkRange(what: string, { offset, length }: ByteRange, size: number): void {
  if (!(offset >= 0 && length >= 0 && offset + length <= size)) {
    throw new Error(`${what} is out of bounds`);
  }
}

export function fillFrom(descriptor: number, target: Uint8Array, offset: number): void {
  for (let done = 0; done < target.length;) {
    const count = readSync(descriptor, target, done, target.length - done, offset + done);
    if (count === 0) throw new Error('the file ends early');
    done += count;
  }
}

/** A reader has asked for bytes of a remote file that are not here yet. */
export class NotFetchedError extends Error {
  override name = 'NotFetchedError';
  readonly ranges: ByteRange[];

  constructor(ranges: ByteRange[]) {
    super(`the bytes from ${ranges[0]?.offset} on have not been fetched`);
    this.ranges = ranges;
  }
}

export abstract class ByteSource {
  abstract readonly size: number;
  /** Names many ranges that are about to be read, so that a remote file fetches them together. */
  readonly expect?: (ranges: ByteRange[]) => void;

  /** New memory, aligned for any typed array. */
  read(what: string, range: ByteRange, maxLength: number): Buffer {
    checkRange(what, range, this.size);
    if (range.length > maxLength) throw new Error(`${what} is larger than ${maxLength} bytes`);
    const bytes = Buffer.allocUnsafeSlow(range.length);
    this.fill(bytes, range.offset);
    return bytes;
  }

  abstract fill(target: Uint8Array, offset: number): void;
  abstract close(): void;
}

export class ByteFile extends ByteSource {
  readonly size: number;
  #descriptor: number;

  constructor(path: string) {
    super();
    this.#descriptor = openSync(path, 'r');
    this.size = fstatSync(this.#descriptor).size;
  }

  fill(target: Uint8Array, offset: number): void {
    fillFrom(this.#descriptor, target, offset);
  }

  close(): void {
    if (this.#descriptor >= 0) closeSync(this.#descriptor);
    this.#descriptor = -1;
  }
}
