// Where a read's body lies, beyond the span of its primary alignment: its introns, and the other
// molecules that are fused to it.
import { UNKNOWN_INTRONS, type Read } from '../../exchange/chunks/read.ts';
import { layoutOf, packCigar, type CigarLayout } from '../../formats/bam/cigar.ts';
import { FLAGS, type AlignmentRecord } from '../../formats/bam/record.ts';
import type { Row, Table } from '../../formats/tables/read.ts';
import { optionalNumber } from './cells.ts';

/** Longer than an adapter with its primer. */
const MIN_FUSED_BASES = 60;
/** A summary does not show how much of a clipped end is the tail's own basecalls. */
const MIN_FUSED_CLIP = 200;
/** minimap2's longest intron. */
const MAX_GAP = 200_000;
const WORD_LENGTH = 6;
const WORDS_LOOKED_AT = 500;

/** One alignment of a read. `from` and `to` count the read's bases in the primary's direction. */
interface Piece {
  contig: string;
  isSameStrand: boolean;
  start: number;
  end: number;
  from: number;
  to: number;
  skips: number[];
}

function pieceOf(contig: string, start: number, layout: CigarLayout, isSameStrand = true): Piece {
  const from = isSameStrand ? layout.clippedBefore : layout.clippedAfter;
  const skips = layout.skips.map((offset) => start + offset);
  const end = start + layout.onContig;
  return { contig, isSameStrand, start, end, from, to: from + layout.onRead, skips };
}

/** The SA tag lists the supplementary alignments, so their own records may be anywhere or gone. */
function supplementaryPieces(tag: string, strand: string): Piece[] {
  return [...tag.matchAll(/([^;]+),(\d+),([+-]),((?:\d+[MIDNSHP=X])+),\d+,\d+/g)].map(
    ([, contig, position, own, cigar]) =>
      pieceOf(contig!, Number(position) - 1, layoutOf(packCigar(cigar!)), own === strand),
  );
}

/** A tail is basecalled as poly(A) or as a repeat such as GAAGAA, and genomes hold both. */
function isRepeat(bases: string): boolean {
  const count = Math.min(bases.length - WORD_LENGTH + 1, WORDS_LOOKED_AT);
  const stride = Math.floor((bases.length - WORD_LENGTH + 1) / count);
  const words = new Set<string>();
  for (let word = 0; word < count; word++) {
    words.add(bases.slice(word * stride, word * stride + WORD_LENGTH));
  }
  return words.size < count / 2;
}

/** Makes `piece` a part of `body` if it goes on along the contig, as after an unspliced intron. */
function join(body: Piece, piece: Piece): boolean {
  const [first, second] = piece.from < body.from ? [piece, body] : [body, piece];
  const gap = second.start - first.end;
  if (!piece.isSameStrand || gap > MAX_GAP) return false;
  if (second.start <= first.start || second.end <= first.end) return false;
  const skips = [...first.skips, ...(gap > 0 ? [first.end, second.start] : []), ...second.skips];
  Object.assign(body, {
    start: first.start,
    end: second.end,
    from: first.from,
    to: second.to,
    skips,
  });
  return true;
}

function setFused(read: Read, isAtContigEnd: boolean, contig: string): void {
  read[isAtContigEnd === (read.alignedStrand === '+') ? 'fusedAfter' : 'fusedBefore'] = contig;
}

/** Grows `body` by the pieces that continue it, and notes the others on the read. */
function addPieces(read: Read, body: Piece, pieces: Piece[], bases: string): void {
  const { from } = body;
  // From the primary outwards, so that the outermost molecule at each end is the one noted.
  for (const piece of pieces.sort((a, b) => Math.abs(a.from - from) - Math.abs(b.from - from))) {
    const isAfter = piece.from > from;
    const [first, last] = isAfter
      ? [Math.max(piece.from, body.to), piece.to]
      : [piece.from, Math.min(piece.to, body.from)];
    if (last - first < MIN_FUSED_BASES) continue;
    if (bases !== '' && isRepeat(bases.slice(first, last))) continue;
    // A second copy of the same place, as in a concatemer or a hairpin, has the same owner.
    const overlaps = piece.start < body.end && piece.end > body.start;
    if (piece.contig === body.contig && (join(body, piece) || overlaps)) continue;
    setFused(read, isAfter, piece.contig);
  }
}

/** Fills in where a mapped record lies. */
export function addPlacement(read: Read, record: AlignmentRecord): Read {
  read.contig = record.contig;
  read.alignedStrand = record.flags & FLAGS.reverse ? '-' : '+';
  read.alignedStart = record.start;
  read.alignedEnd = record.end;
  const layout = layoutOf(record.cigar());
  const others = record.tags.text('SA');
  if (!others && layout.skips.length === 0) return read;
  const body = pieceOf(read.contig, record.start, layout);
  if (others) {
    const isWhole = record.sequenceLength === body.to + layout.clippedAfter;
    const pieces = supplementaryPieces(others, read.alignedStrand);
    addPieces(read, body, pieces, isWhole ? record.sequence() : '');
  }
  read.alignedStart = body.start;
  read.alignedEnd = body.end;
  const introns: string[] = [];
  for (let index = 0; index < body.skips.length; index += 2) {
    introns.push(`${body.skips[index]! + 1}-${body.skips[index + 1]}`);
  }
  read.introns = introns.join();
  return read;
}

/** The same from a summary, which has no CIGAR and at best a count of the other alignments. */
export function summaryPlacement(table: Table): (read: Read, row: Row) => void {
  const from = table.find('alignment_strand_start');
  const to = table.find('alignment_strand_end');
  const supplementary = table.find('alignment_num_supplementary_alignments');
  return (read, row) => {
    if (!read.alignedStrand) return;
    const [first, last] = [optionalNumber(table, row, from), optionalNumber(table, row, to)];
    // Deletions alone make the span a few percent longer than the bases that are aligned.
    const longestUnspliced = 1.15 * (last - first || read.baseCount);
    if (!(read.alignedEnd - read.alignedStart <= longestUnspliced)) read.introns = UNKNOWN_INTRONS;
    if (!(optionalNumber(table, row, supplementary) > 0)) return;
    const longestTail = MIN_FUSED_CLIP + Math.max(read.tailLength || 0, 0);
    const [before, after] = [first, read.baseCount - last];
    if (Math.max(before, after) >= longestTail) setFused(read, after > before, '*');
  };
}
