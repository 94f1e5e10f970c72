// Any record that was read, as the bytes of a BAM record: the very same bytes if it came from BAM.
import type { AlignmentRecord } from './record.ts';
import { blockOf, endOfTag } from './tags.ts';
import { encodeRecord } from './write.ts';

/** `indexOf` numbers a contig as the new file does, with -1 for "*". */
export function bytesOfRecord(record: AlignmentRecord, indexOf: (name: string) => number): Buffer {
  const stored = record.stored?.();
  if (stored) return stored;
  const { name, flags: flag, start: position, mapq, mate } = record;
  const [cigar, sequence, quality] = [record.cigar(), record.sequence(), record.qualities()];
  const fields = { name, flag, position, mapq, cigar, sequence, quality };
  const bytes = encodeRecord({ ...fields, tags: record.tags.toBam() }, indexOf(record.contig));
  if (mate) {
    bytes.writeInt32LE(indexOf(mate.contig), 24);
    bytes.writeInt32LE(mate.start, 28);
    bytes.writeInt32LE(mate.templateLength, 32);
  }
  return bytes;
}

export const contigIndexOf = (record: Buffer): number => record.readInt32LE(4);

function startOfTags(record: Buffer): number {
  const [name, cigar, bases] = [record[12]!, record.readUInt16LE(16), record.readUInt32LE(20)];
  return 36 + name + 4 * cigar + Math.ceil(bases / 2) + bases;
}

/** A function that drops the tags of these names. It gives the same buffer if there is none. */
export function tagRemover(names: string[]): (record: Buffer) => Buffer {
  const codes = new Set(names.map((name) => Buffer.from(name).readUInt16LE()));
  return (record) => {
    const block = blockOf(record);
    const kept: Buffer[] = [];
    let keptFrom = 0;
    for (let at = startOfTags(record), end; at < record.length; at = end) {
      end = endOfTag(block, at, record.length);
      if (!codes.has(record.readUInt16LE(at))) continue;
      kept.push(record.subarray(keptFrom, at));
      keptFrom = end;
    }
    return kept.length === 0 ? record : withTags(Buffer.concat(kept), record.subarray(keptFrom));
  };
}

/** A copy with these encoded tags at its end. */
export function withTags(record: Buffer, tags: Uint8Array): Buffer {
  const bytes = Buffer.allocUnsafe(record.length + tags.length);
  bytes.set(record);
  bytes.set(tags, record.length);
  bytes.writeUInt32LE(bytes.length - 4);
  return bytes;
}
