import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fillFrom } from './ranges.ts';

const BLOCK_BYTES = 1024 * 1024;

/** Holds bytes on disk until their turn. The file has no name, so even a kill leaves nothing. */
export class Spool {
  #descriptor: number;
  #size = 0;

  constructor(folder: string) {
    const path = join(folder, `.${randomBytes(8).toString('hex')}.partial`);
    this.#descriptor = openSync(path, 'wx+');
    unlinkSync(path);
  }

  /** Gives the place of the bytes. */
  write(bytes: Uint8Array): number {
    writeFileSync(this.#descriptor, bytes);
    this.#size += bytes.length;
    return this.#size - bytes.length;
  }

  fill(target: Uint8Array, place: number): void {
    fillFrom(this.#descriptor, target, place);
  }

  copyTo(sink: (bytes: Uint8Array) => void): void {
    const block = Buffer.allocUnsafe(BLOCK_BYTES);
    for (let position = 0, count = -1; count !== 0; position += count) {
      count = readSync(this.#descriptor, block, 0, block.length, position);
      sink(block.subarray(0, count));
    }
  }

  close(): void {
    if (this.#descriptor >= 0) closeSync(this.#descriptor);
    this.#descriptor = -1;
  }
}
