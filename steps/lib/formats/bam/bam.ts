// Streams a BAM from start to end, with no index (SAM specification, section 4.2).
import { checkBgzfEnd, damagedBam, readBgzf } from './bgzf.ts';
import { decodeRecord } from './binary-record.ts';
import type { AlignmentFile, AlignmentRecord } from './record.ts';

export const BAM_MAGIC = 'BAM\x01';
/** Far above the longest nanopore read (4 Mb) with its move table, or any real header. */
const MAX_RECORD_BYTES = 256 * 1024 * 1024;

/** The inflated data, with as much of it in one buffer as the parser asks for. */
class ByteQueue {
  bytes: Buffer = Buffer.alloc(0);
  /** What follows `bytes` in the last batch. */
  #ahead: Buffer | undefined;
  readonly #path: string;
  readonly #batches: AsyncGenerator<Buffer>;

  constructor(path: string) {
    this.#path = path;
    this.#batches = readBgzf(path);
  }

  /** False if the data end cleanly here. */
  async fill(length: number): Promise<boolean> {
    if (length > MAX_RECORD_BYTES) {
      throw damagedBam(this.#path, `a record claims ${length} bytes, above the limit of 256 MiB`);
    }
    const parts = this.bytes.length > 0 ? [this.bytes] : [];
    for (let total = this.bytes.length; total < length;) {
      const next = this.#ahead ?? ((await this.#batches.next()).value as Buffer | undefined);
      if (!next && total === 0) return false;
      if (!next) throw damagedBam(this.#path, 'the BAM ends in the middle of a record');
      // Of a batch, only what completes the last one's record is copied.
      const taken = total === 0 ? next : next.subarray(0, length - total);
      this.#ahead = taken.length < next.length ? next.subarray(taken.length) : undefined;
      total += taken.length;
      if (taken.length > 0) parts.push(taken);
    }
    this.bytes = parts.length > 1 ? Buffer.concat(parts) : (parts[0] ?? this.bytes);
    return true;
  }

  async take(length: number): Promise<Buffer> {
    if (!(await this.fill(length))) throw damagedBam(this.#path, 'the BAM ends in its header');
    const taken = this.bytes.subarray(0, length);
    this.bytes = this.bytes.subarray(length);
    return taken;
  }

  async takeLength(): Promise<number> {
    return (await this.take(4)).readUInt32LE();
  }

  async takeText(): Promise<string> {
    const text = (await this.take(await this.takeLength())).toString();
    return text.split('\0', 1)[0]!;
  }

  async close(): Promise<void> {
    await this.#batches.return(undefined);
  }
}

async function readHeader(queue: ByteQueue): Promise<{ header: string; contigs: string[] }> {
  await queue.take(BAM_MAGIC.length);
  const header = await queue.takeText();
  const contigs: string[] = [];
  for (let left = await queue.takeLength(); left > 0; left--) {
    contigs.push(await queue.takeText());
    await queue.takeLength();
  }
  return { header, contigs };
}

async function* readRecords(path: string): AsyncGenerator<AlignmentRecord[]> {
  const queue = new ByteQueue(path);
  try {
    const { contigs } = await readHeader(queue);
    let count = 0;
    while ((await queue.fill(4)) && (await queue.fill(4 + queue.bytes.readUInt32LE()))) {
      const { bytes } = queue;
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
      const block = { bytes, view };
      const batch: AlignmentRecord[] = [];
      let start = 0;
      while (start + 4 <= bytes.length) {
        const end = start + 4 + view.getUint32(start, true);
        if (end > bytes.length) break;
        const record = decodeRecord(block, start, end, contigs);
        if (!record) throw damagedBam(path, `record ${count + batch.length + 1} is malformed`);
        batch.push(record);
        start = end;
      }
      queue.bytes = bytes.subarray(start);
      count += batch.length;
      yield batch;
    }
  } finally {
    await queue.close();
  }
}

export async function openBam(path: string): Promise<AlignmentFile> {
  await checkBgzfEnd(path);
  const queue = new ByteQueue(path);
  try {
    const { header, contigs } = await readHeader(queue);
    return { header, hasContigs: contigs.length > 0, records: () => readRecords(path) };
  } finally {
    await queue.close();
  }
}
