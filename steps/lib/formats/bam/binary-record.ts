// One record of a BAM (SAM specification, section 4.2). The fields that every read needs are read
// in place; bases, qualities and very long CIGARs are left to @gmod/bam.
import { BamRecord } from '@gmod/bam';
import { lengthOnContig } from './cigar.ts';
import { FLAGS, type AlignmentRecord, type Tags } from './record.ts';
import { BinaryTags, type RecordBlock } from './tags.ts';

/** Of each field, from the start of the record's own length. */
const AT = { contig: 4, start: 8, nameSize: 12, mapq: 13, cigarSize: 16, flags: 18, bases: 20 };
const NAME_OFFSET = 36;
const NO_QUALITY = 0xff;
const SOFT_CLIP = 4;

const nameCodes: number[] = [];

/** For so few bytes, this is quicker than a call into Node's native code. */
function shortText(bytes: Buffer, start: number, length: number): string {
  if (nameCodes.length !== length) nameCodes.length = length;
  for (let index = 0; index < length; index++) nameCodes[index] = bytes[start + index]!;
  return String.fromCharCode.apply(null, nameCodes);
}

class BinaryRecord implements AlignmentRecord {
  readonly name: string;
  readonly contig: string;
  readonly flags: number;
  readonly tags: Tags;
  readonly #block: RecordBlock;
  readonly #offset: number;
  #cigar: ArrayLike<number> | undefined;

  constructor(block: RecordBlock, offset: number, contig: string, tags: Tags) {
    const { bytes, view } = block;
    this.#block = block;
    this.#offset = offset;
    this.name = shortText(bytes, offset + NAME_OFFSET, bytes[offset + AT.nameSize]! - 1);
    this.contig = contig;
    this.flags = view.getUint16(offset + AT.flags, true);
    this.tags = tags;
  }

  get start(): number {
    return this.#block.view.getInt32(this.#offset + AT.start, true);
  }
  get end(): number {
    return this.start + (this.flags & FLAGS.unmapped ? 0 : lengthOnContig(this.#storedCigar()));
  }
  get mapq(): number {
    return this.#block.bytes[this.#offset + AT.mapq]!;
  }
  get sequenceLength(): number {
    return this.#block.view.getInt32(this.#offset + AT.bases, true);
  }
  cigar(): ArrayLike<number> {
    const stored = this.#storedCigar();
    // Over 65,535 operations lie in the CG tag, and two here give the lengths alone.
    const isInTag = stored.length === 2 && stored[0] === 16 * this.sequenceLength + SOFT_CLIP;
    return isInTag ? this.#whole().NUMERIC_CIGAR : stored;
  }
  sequence(): string {
    return this.#whole().seq;
  }
  qualities(): Uint8Array | undefined {
    const scores = this.#whole().qual;
    return scores && scores[0] !== NO_QUALITY ? scores : undefined;
  }
  stored(): Buffer {
    const { bytes, view } = this.#block;
    return bytes.subarray(this.#offset, this.#offset + 4 + view.getUint32(this.#offset, true));
  }

  #storedCigar(): ArrayLike<number> {
    if (this.#cigar) return this.#cigar;
    const { bytes, view } = this.#block;
    const first = this.#offset + NAME_OFFSET + bytes[this.#offset + AT.nameSize]!;
    const cigar = new Array<number>(view.getUint16(this.#offset + AT.cigarSize, true));
    for (let index = 0; index < cigar.length; index++) {
      cigar[index] = view.getInt32(first + 4 * index, true);
    }
    return (this.#cigar = cigar);
  }

  #whole(): BamRecord {
    const { bytes, view } = this.#block;
    const end = this.#offset + 4 + view.getUint32(this.#offset, true);
    return new BamRecord(bytes, this.#offset, end, 0, view);
  }
}

/** Undefined if the record's fields contradict its size. */
export function decodeRecord(
  block: RecordBlock,
  start: number,
  end: number,
  contigs: string[],
): AlignmentRecord | undefined {
  if (end - start < NAME_OFFSET) return undefined;
  const { bytes, view } = block;
  const contigIndex = view.getInt32(start + AT.contig, true);
  const contig = contigIndex === -1 ? '*' : contigs[contigIndex];
  const nameSize = bytes[start + AT.nameSize]!;
  const bases = view.getInt32(start + AT.bases, true);
  if (contig === undefined || bases < 0 || bases > end - start || nameSize < 2) return undefined;
  const cigarBytes = 4 * view.getUint16(start + AT.cigarSize, true);
  const tagsStart = start + NAME_OFFSET + nameSize + cigarBytes + ((bases + 1) >> 1) + bases;
  const tags = BinaryTags.parse(block, tagsStart, end);
  return tags && new BinaryRecord(block, start, contig, tags);
}
