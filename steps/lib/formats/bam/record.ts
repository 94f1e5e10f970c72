// What BAM, SAM, CRAM and FASTQ have in common, for code that should not care which it reads.
import type { CramReference } from '../cram/reference.ts';

export const FLAGS = { unmapped: 0x4, reverse: 0x10, secondary: 0x100, supplementary: 0x800 };

/** Tags are found by name and type: a record can hold both ts:i and ts:A. */
export interface Tags {
  /** Of any integer width. */
  integer(name: string): number | undefined;
  /** A float or an integer: Dorado has written `qs` as both. */
  number(name: string): number | undefined;
  integers(name: string): ArrayLike<number> | undefined;
  text(name: string): string | undefined;
  character(name: string): string | undefined;
  /** Every tag as SAM writes it, such as "pt:i:64". */
  toSam(): string[];
  /** The same as BAM holds them. */
  toBam(): Uint8Array;
}

/** Its strings are safe to keep; the record itself holds on to a whole block of the file. */
export interface AlignmentRecord {
  readonly name: string;
  readonly flags: number;
  /** "*" if there is none. */
  readonly contig: string;
  /** On the contig, from 0, end exclusive. */
  readonly start: number;
  readonly end: number;
  readonly mapq: number;
  readonly sequenceLength: number;
  readonly tags: Tags;
  /** Packed as in BAM; see cigar.ts. */
  cigar(): ArrayLike<number>;
  /** As stored: reverse-complemented under FLAGS.reverse. */
  sequence(): string;
  /** Phred scores, as stored; undefined if there are none. */
  qualities(): Uint8Array | undefined;
  /** For a record of a BAM: all its bytes, from its size on. */
  stored?(): Buffer;
  /** For any other: the next segment's place, and the template's length. */
  readonly mate?: { contig: string; start: number; templateLength: number };
}

export interface AlignmentFile {
  /** The SAM header's text. */
  header: string;
  /** Whether the header lists any contig. */
  hasContigs: boolean;
  isFastq?: boolean;
  /** The records in batches. Each call reads the file from its start. */
  records(reference?: CramReference): AsyncGenerator<AlignmentRecord[]>;
}

export function isPrimary(record: AlignmentRecord): boolean {
  return (record.flags & (FLAGS.secondary | FLAGS.supplementary)) === 0;
}

/** The fields of each header line of one type, such as "PG". */
export function headerLines(header: string, type: string): Map<string, string>[] {
  const lines = header.match(new RegExp(`^@${type}\t.*$`, 'gm')) ?? [];
  return lines.map((line) => {
    const fields = line.split('\t').slice(1);
    return new Map(fields.map((field) => [field.slice(0, 2), field.slice(3)]));
  });
}
