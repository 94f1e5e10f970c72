// BGZF, as in section 4.1 of the SAM specification: gzip members that state their own size.
import { crc32, deflateRawSync } from 'node:zlib';
import { AtomicFile } from '../../files/atomic.ts';

/** Leaves room in a 64 KiB block for data that do not compress. */
const BLOCK_DATA_BYTES = 0xff00;
const BLOCK_HEADER = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex');
const BLOCK_SIZE_OFFSET = 16;

function encodeBlock(data: Uint8Array): Buffer {
  const block = Buffer.concat([BLOCK_HEADER, deflateRawSync(data, { level: 1 }), Buffer.alloc(8)]);
  block.writeUInt16LE(block.length - 1, BLOCK_SIZE_OFFSET);
  block.writeUInt32LE(crc32(data), block.length - 8);
  block.writeUInt32LE(data.length, block.length - 4);
  return block;
}

export class BgzfWriter {
  readonly #file: AtomicFile;
  readonly #pending = Buffer.alloc(BLOCK_DATA_BYTES);
  #filled = 0;

  constructor(path: string) {
    this.#file = new AtomicFile(path);
  }

  /** The next byte's virtual offset: its block's place in the file, and its own in the block. */
  get offset(): bigint {
    return (BigInt(this.#file.bytesWritten) << 16n) | BigInt(this.#filled);
  }

  write(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length;) {
      const piece = bytes.subarray(done, done + BLOCK_DATA_BYTES - this.#filled);
      this.#pending.set(piece, this.#filled);
      this.#filled += piece.length;
      done += piece.length;
      if (this.#filled === BLOCK_DATA_BYTES) this.endBlock();
    }
  }

  endBlock(): void {
    if (this.#filled > 0) this.#file.write(encodeBlock(this.#pending.subarray(0, this.#filled)));
    this.#filled = 0;
  }

  commit(): void {
    this.endBlock();
    // An empty block marks the end of the file.
    this.#file.write(encodeBlock(new Uint8Array(0)));
    this.#file.commit();
  }

  discard(): void {
    this.#file.discard();
  }
}
