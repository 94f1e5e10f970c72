// Writes BAM, as in section 4.2 of the SAM specification.
import { layoutOf, packCigar } from './cigar.ts';
import { BgzfWriter } from './write-bgzf.ts';
import { encodeTags, type BamTag } from './write-tags.ts';

export type { BamTag };

/** A single-end record. What is left out takes the value of an unmapped read. */
export interface NewRecord {
  name: string;
  /** By default 0 with a contig and 4 without. */
  flag?: number;
  /** Named by an @SQ line of the header. */
  contig?: string;
  /** From 0. */
  position?: number;
  mapq?: number;
  /** As text, or packed. */
  cigar?: string | ArrayLike<number>;
  sequence?: string;
  /** Phred scores, with no offset. */
  quality?: Uint8Array;
  /** Or their bytes, as they stand in a BAM record. */
  tags?: BamTag[] | Uint8Array;
}

const FIXED_BYTES = 36;
const MAX_CIGAR_OPERATIONS = 0xffff;
const BASE_CODES = Uint8Array.from({ length: 256 }, (_, byte) => {
  const letter = String.fromCharCode(byte).toUpperCase().replace('U', 'T');
  return '=ACMGRSVTWYHKDBN'.indexOf(letter) & 15;
});

/** The smallest bin of the index that holds the span. */
function binOf(start: number, end: number): number {
  for (let shift = 14, first = 4681; first > 0; shift += 3, first >>= 3) {
    if (start >> shift === (end - 1) >> shift) return (first + (start >> shift)) & 0xffff;
  }
  return 0;
}

function packSequence(sequence: string): Uint8Array {
  const packed = new Uint8Array((sequence.length + 1) >> 1);
  for (let index = 0; index < sequence.length; index++) {
    packed[index >> 1]! |= BASE_CODES[sequence.charCodeAt(index)]! << (index & 1 ? 0 : 4);
  }
  return packed;
}

export function encodeRecord(record: NewRecord, contigIndex: number): Buffer {
  const { sequence = '', position = contigIndex < 0 ? -1 : 0, tags = [] } = record;
  const quality = record.quality ?? new Uint8Array(sequence.length).fill(0xff);
  if (quality.length !== sequence.length) throw new Error(`${record.name}: QUAL and SEQ differ`);
  let cigar = typeof record.cigar === 'string' ? packCigar(record.cigar) : (record.cigar ?? []);
  const span = layoutOf(cigar).onContig;
  const tagBytes = [tags instanceof Uint8Array ? tags : encodeTags(tags)];
  if (cigar.length > MAX_CIGAR_OPERATIONS) {
    tagBytes.push(encodeTags([['CG', 'BI', cigar]]));
    cigar = packCigar(`${sequence.length}S${span}N`);
  }

  const name = Buffer.from(`${record.name}\0`);
  const bytes = Buffer.concat([
    new Uint8Array(FIXED_BYTES),
    name,
    new Uint8Array(Uint32Array.from(cigar).buffer),
    packSequence(sequence),
    quality,
    ...tagBytes,
  ]);
  bytes.writeUInt32LE(bytes.length - 4, 0);
  bytes.writeInt32LE(contigIndex, 4);
  bytes.writeInt32LE(position, 8);
  bytes.writeUInt8(name.length, 12);
  bytes.writeUInt8(record.mapq ?? 0, 13);
  bytes.writeUInt16LE(binOf(position, position + Math.max(span, 1)), 14);
  bytes.writeUInt16LE(cigar.length, 16);
  bytes.writeUInt16LE(record.flag ?? (contigIndex < 0 ? 4 : 0), 18);
  bytes.writeUInt32LE(sequence.length, 20);
  // No mate: its contig and position are -1.
  bytes.fill(0xff, 24, 32);
  return bytes;
}

/** Streams records to a file that appears only on `commit`. */
export class BamWriter {
  readonly #file: BgzfWriter;
  readonly #contigIndices = new Map<string, number>();

  /** The contigs are those of the header's @SQ lines. */
  constructor(path: string, headerLines: string[]) {
    this.#file = new BgzfWriter(path);
    this.#file.write(Buffer.from('BAM\x01'));
    this.#writeSized(headerLines.map((line) => `${line}\n`).join(''));
    const contigLines = headerLines.filter((line) => line.startsWith('@SQ\t'));
    this.#writeCount(contigLines.length);
    for (const [index, line] of contigLines.entries()) {
      const name = /\tSN:([^\t]*)/.exec(line)?.[1] ?? '';
      this.#contigIndices.set(name, index);
      this.#writeSized(`${name}\0`);
      this.#writeCount(Number(/\tLN:(\d+)/.exec(line)?.[1] ?? 0));
    }
    this.#file.endBlock();
  }

  write(record: NewRecord): void {
    const index = record.contig === undefined ? -1 : this.#contigIndices.get(record.contig);
    if (index === undefined) throw new Error(`The BAM header has no contig ${record.contig}`);
    this.#file.write(encodeRecord(record, index));
  }

  /** A whole record, whose contig is numbered as in this file. */
  writeEncoded(bytes: Uint8Array): void {
    this.#file.write(bytes);
  }

  /** Where the next record will lie, as an index names it. */
  get offset(): bigint {
    return this.#file.offset;
  }

  commit(): void {
    this.#file.commit();
  }

  discard(): void {
    this.#file.discard();
  }

  #writeCount(count: number): void {
    this.#file.write(new Uint8Array(Uint32Array.of(count).buffer));
  }

  #writeSized(text: string): void {
    this.#writeCount(Buffer.byteLength(text));
    this.#file.write(Buffer.from(text));
  }
}

export function writeBam(path: string, headerLines: string[], records: Iterable<NewRecord>): void {
  const bam = new BamWriter(path, headerLines);
  try {
    for (const record of records) bam.write(record);
    bam.commit();
  } finally {
    bam.discard();
  }
}
