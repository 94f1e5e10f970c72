// BGZF, BAM's compression: a chain of small gzip members (SAM specification, section 4.1).
import { readSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { availableParallelism } from 'node:os';
import { promisify } from 'node:util';
import { gunzip, gunzipSync, type ZlibOptions } from 'node:zlib';
import { badFile, type InputError } from '../../errors.ts';

/** On a single core, other threads would only push each batch out of the cache before its turn. */
const HAS_OTHER_CORES = availableParallelism() > 1;
const inflate: (bytes: Buffer, limits: ZlibOptions) => Promise<Buffer> = HAS_OTHER_CORES
  ? promisify(gunzip)
  : (bytes, limits) => new Promise((resolve) => resolve(gunzipSync(bytes, limits)));

const HEADER_BYTES = 18;
/** "BC", the name of the extra field that holds a block's size. */
const SIZE_FIELD = 0x4243;
const TRAILER_BYTES = 8;
const MAX_BLOCK_BYTES = 0x10000;
const READ_BYTES = 256 * 1024;
const MAX_BATCH_BYTES = 1024 * 1024;
const BATCHES_AT_ONCE = HAS_OTHER_CORES ? 4 : 1;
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
    bytes.readUInt16BE(offset + 12) === SIZE_FIELD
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
  let position = 0;
  const spare: Buffer[] = [];

  /** Undefined at the end of the file. Damage is thrown when its batch's turn comes. */
  function startBatch(): Promise<Buffer> | undefined {
    const buffer = spare.pop() ?? Buffer.allocUnsafe(READ_BYTES);
    const bytesRead = readSync(file.fd, buffer, 0, READ_BYTES, position);
    if (bytesRead === 0) return undefined;
    const { compressed, inflated } = measureBlocks(buffer.subarray(0, bytesRead));
    const damage = `the compressed data are damaged after byte ${position}`;
    position += compressed;
    async function inflateBatch(): Promise<Buffer> {
      if (compressed === 0) throw damagedBam(path, damage);
      // With room to spare in its one buffer, zlib neither allocates a second nor joins them.
      const limits = { chunkSize: inflated + 64, maxOutputLength: inflated + 1 };
      const data = await inflate(buffer.subarray(0, compressed), limits).catch(() => {
        throw damagedBam(path, damage);
      });
      spare.push(buffer);
      return data;
    }
    const batch = inflateBatch();
    batch.catch(() => {});
    return batch;
  }

  // These inflate on Node's own threads while the caller parses. Their number grows from one, so
  // that a caller who wants the header alone pays for no more.
  const started: Promise<Buffer>[] = [];
  try {
    for (let wanted = 1; ; wanted = Math.min(wanted + 1, BATCHES_AT_ONCE)) {
      for (let batch; started.length < wanted && (batch = startBatch());) started.push(batch);
      if (started.length === 0) return;
      yield await started.shift()!;
    }
  } finally {
    await Promise.allSettled(started);
    await file.close();
  }
}
