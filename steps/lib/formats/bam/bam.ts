// Streams a BAM from start to end, with no index (SAM specification, section 4.2).
import { BamRecord } from '@gmod/bam';
import { checkBgzfEnd, damagedBam, readBgzf } from './bgzf.ts';
import type { AlignmentFile, AlignmentRecord, Tags } from './record.ts';
import { BinaryTags } from './tags.ts';

export const BAM_MAGIC = 'BAM\x01';
/** Far above the longest nanopore read (4 Mb) with its move table, or any real header. */
const MAX_RECORD_BYTES = 256 * 1024 * 1024;
const FIXED_FIELD_BYTES = 32;
const UNKNOWN_MAPQ = 255;
const NO_QUALITY = 0xff;

/** The inflated data, with as much of it in one buffer as the parser asks for. */
class ByteQueue {
  bytes: Buffer = Buffer.alloc(0);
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
    const parts = [this.bytes];
    for (let total = this.bytes.length; total < length;) {
      const { done, value } = await this.#batches.next();
      if (done && total === 0) return false;
      if (done) throw damagedBam(this.#path, 'the BAM ends in the middle of a record');
      total += value.length;
      parts.push(value);
    }
    if (parts.length > 1) this.bytes = Buffer.concat(parts);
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

class BinaryRecord implements AlignmentRecord {
  readonly name: string;
  readonly contig: string;
  readonly tags: Tags;
  readonly #record: BamRecord;

  constructor(record: BamRecord, name: string, contig: string, tags: Tags) {
    this.#record = record;
    this.name = name;
    this.contig = contig;
    this.tags = tags;
  }

  get flags(): number {
    return this.#record.flags;
  }
  get start(): number {
    return this.#record.start;
  }
  get end(): number {
    return this.#record.end;
  }
  get mapq(): number {
    return this.#record.mq ?? UNKNOWN_MAPQ;
  }
  get sequenceLength(): number {
    return this.#record.seq_length;
  }
  cigar(): ArrayLike<number> {
    return this.#record.NUMERIC_CIGAR;
  }
  sequence(): string {
    return this.#record.seq;
  }
  qualities(): Uint8Array | undefined {
    const scores = this.#record.qual;
    return scores && scores[0] !== NO_QUALITY ? scores : undefined;
  }
}

/** Undefined if the record's fields contradict its size. */
function decodeRecord(
  bytes: Buffer,
  view: DataView,
  start: number,
  end: number,
  contigs: string[],
): AlignmentRecord | undefined {
  if (end - start < 4 + FIXED_FIELD_BYTES) return undefined;
  const record = new BamRecord(bytes, start, end, 0, view);
  const contig = record.ref_id === -1 ? '*' : contigs[record.ref_id];
  if (contig === undefined || record.seq_length < 0 || record.read_name_length < 2)
    return undefined;
  if (record.seq_length > end - start) return undefined;
  const tags = BinaryTags.parse(bytes, record.tagsStart, end);
  const name = bytes.toString('latin1', record.b0, record.b0 + record.read_name_length - 1);
  return tags && new BinaryRecord(record, name, contig, tags);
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
      const batch: AlignmentRecord[] = [];
      let start = 0;
      while (start + 4 <= bytes.length) {
        const end = start + 4 + view.getUint32(start, true);
        if (end > bytes.length) break;
        const record = decodeRecord(bytes, view, start, end, contigs);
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
