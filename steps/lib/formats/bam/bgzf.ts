// BGZF, BAM's compression: a chain of small gzip members (SAM specification, section 4.1).
import { open } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { badFile, type InputError } from '../../errors.ts';

const inflate = promisify(gunzip);

const HEADER_BYTES = 18;
const TRAILER_BYTES = 8;
const MAX_BLOCK_BYTES = 0x10000;
const READ_BYTES = 512 * 1024;
const MAX_BATCH_BYTES = 4 * 1024 * 1024;
/** The empty block that ends every complete file. */
export const BGZF_END = Buffer.from(
  '1f8b08040000000000ff0600424302001b0003000000000000000000',
  'hex',
);

export function damagedBam(path: string, cause: string): InputError {
  return badFile(path, cause, 'Copy the file again, or wait until it is completely written.');
}

export function isBgzf(bytes: Buffer, offset = 0): boolean {
  return (
    bytes.length >= offset + HEADER_BYTES &&
    bytes.readUInt32BE(offset) === 0x1f8b0804 &&
    bytes.toString('latin1', offset + 12, offset + 14) === 'BC'
  );
}

/** A file cut at a block's border looks whole but for this. */
export async function checkBgzfEnd(path: string): Promise<void> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    const end = Buffer.alloc(BGZF_END.length);
    await file.read(end, 0, end.length, Math.max(0, size - end.length));
    if (!end.equals(BGZF_END)) throw damagedBam(path, 'the BAM is cut off: it has no end marker');
  } finally {
    await file.close();
  }
}

/** How many of these bytes are whole blocks, and how large those are when inflated. */
function measureBlocks(bytes: Buffer): { compressed: number; inflated: number } {
  let compressed = 0;
  let inflated = 0;
  while (inflated < MAX_BATCH_BYTES && isBgzf(bytes, compressed)) {
    const size = bytes.readUInt16LE(compressed + 16) + 1;
    if (size < HEADER_BYTES + TRAILER_BYTES || compressed + size > bytes.length) break;
    const blockInflated = bytes.readUInt32LE(compressed + size - 4);
    if (blockInflated > MAX_BLOCK_BYTES) break;
    compressed += size;
    inflated += blockInflated;
  }
  return { compressed, inflated };
}

/** The file's data, many blocks at a time, checksums verified. */
export async function* readBgzf(path: string): AsyncGenerator<Buffer> {
  const file = await open(path);
  const buffer = Buffer.allocUnsafe(READ_BYTES);
  let position = 0;

  async function readBatch(): Promise<Buffer | undefined> {
    const { bytesRead } = await file.read(buffer, 0, READ_BYTES, position);
    if (bytesRead === 0) return undefined;
    const { compressed, inflated } = measureBlocks(buffer.subarray(0, bytesRead));
    const damage = `the compressed data are damaged after byte ${position}`;
    if (compressed === 0) throw damagedBam(path, damage);
    position += compressed;
    // With room to spare in its one buffer, zlib neither allocates a second nor joins them.
    const limits = { chunkSize: inflated + 64, maxOutputLength: inflated + 1 };
    return inflate(buffer.subarray(0, compressed), limits).catch(() => {
      throw damagedBam(path, damage);
    });
  }

  let next = readBatch();
  try {
    for (let batch = await next; batch; batch = await next) {
      // The next batch inflates while the caller parses this one. Its failure is awaited above.
      next = readBatch();
      next.catch(() => {});
      yield batch;
    }
  } finally {
    await Promise.allSettled([next]);
    await file.close();
  }
}
