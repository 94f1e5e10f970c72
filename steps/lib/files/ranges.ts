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

export class ByteFile {
  readonly size: number;
  #descriptor: number;

  constructor(path: string) {
    this.#descriptor = openSync(path, 'r');
    this.size = fstatSync(this.#descriptor).size;
  }

  /** New memory, aligned for any typed array. */
  read(what: string, range: ByteRange, maxLength: number): Buffer {
    checkRange(what, range, this.size);
    if (range.length > maxLength) throw new Error(`${what} is larger than ${maxLength} bytes`);
    const bytes = Buffer.allocUnsafeSlow(range.length);
    this.fill(bytes, range.offset);
    return bytes;
  }

  fill(target: Uint8Array, offset: number): void {
    for (let done = 0; done < target.length;) {
      const count = readSync(this.#descriptor, target, done, target.length - done, offset + done);
      if (count === 0) throw new Error('the file ends early');
      done += count;
    }
  }

  close(): void {
    if (this.#descriptor >= 0) closeSync(this.#descriptor);
    this.#descriptor = -1;
  }
}
