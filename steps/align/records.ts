// Joins what minimap2 found to what Dorado wrote. minimap2 sees names and bases alone.
import { FLAGS, headerLines, isPrimary, type AlignmentRecord } from '../lib/formats/bam/record.ts';
import { parseSamTag } from '../lib/formats/bam/write-tags.ts';
import type { NewRecord } from '../lib/formats/bam/write.ts';
import { reverseComplement } from '../lib/primers/bases.ts';

/** Name and type, as in "ts:i": Dorado's ts:i and minimap2's ts:A must both stay. */
const tagKey = (tag: string): string => tag.slice(0, 4);

export function isQuery(record: AlignmentRecord): boolean {
  return isPrimary(record) && record.sequenceLength > 0;
}

/** minimap2 cuts a name at its first space, and a leading @ would pass for a header line. */
export function queryName({ name }: AlignmentRecord): string {
  return name.replace(/[^!-?A-~]/g, '_');
}

export function asSequenced(record: AlignmentRecord): string {
  return record.flags & FLAGS.reverse ? reverseComplement(record.sequence()) : record.sequence();
}

/** The read, with the place and tags of a line of SAM if minimap2 was asked. */
export function withAlignment(read: AlignmentRecord, samFields: string[] = []): NewRecord {
  const [, flagText = FLAGS.unmapped, contig, position, mapq, cigar] = samFields;
  const flags = Number(flagText);
  const isMapped = !(flags & FLAGS.unmapped);
  const isTurned = (flags ^ read.flags) & FLAGS.reverse;
  // Supplementary records are not kept, but SA is: it shows a fused read.
  const added = samFields.slice(11);
  const replaced = new Set(added.map(tagKey));
  const kept = read.tags.toSam().filter((tag) => !replaced.has(tagKey(tag)));
  return {
    name: read.name,
    flag: (read.flags & ~(FLAGS.unmapped | FLAGS.reverse)) | flags,
    ...(isMapped && { contig, position: Number(position) - 1, mapq: Number(mapq), cigar }),
    sequence: isTurned ? reverseComplement(read.sequence()) : read.sequence(),
    quality: isTurned ? read.qualities()?.toReversed() : read.qualities(),
    tags: [...kept, ...added].map(parseSamTag),
  };
}

/** Its place alone: the bases and tags stay with the primary record. */
export function asSecondary({ name }: AlignmentRecord, samFields: string[]): NewRecord {
  const [, flag, contig, position, , cigar] = samFields;
  return {
    name,
    flag: Number(flag),
    contig,
    position: Number(position) - 1,
    mapq: 0,
    cigar,
    sequence: '',
  };
}

/** The input's header, with minimap2's contigs and its place at the end of the @PG chain. */
export function joinHeaders(inputHeader: string, alignerLines: string[]): string[] {
  const programs = headerLines(inputHeader, 'PG').map((fields) => fields.get('ID'));
  let id = 'minimap2';
  for (let copy = 1; programs.includes(id); copy++) id = `minimap2.${copy}`;
  const link = programs.at(-1) ? `\tPP:${programs.at(-1)}` : '';
  return [
    '@HD\tVN:1.6\tSO:unknown',
    ...alignerLines.filter((line) => line.startsWith('@SQ')),
    ...inputHeader.split(/\r?\n/).filter((line) => /^@(?!HD|SQ)/.test(line)),
    ...alignerLines
      .filter((line) => line.startsWith('@PG'))
      .map((line) => line.replace(/\tID:[^\t]*/, () => `\tID:${id}${link}`)),
  ];
}
