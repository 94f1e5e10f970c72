// CIGAR operations as BAM packs them: the length times 16, plus the letter's number.

const LETTERS = 'MIDNSHP=X';
const maskOf = (letters: string): number =>
  [...letters].reduce((mask, letter) => mask | (1 << LETTERS.indexOf(letter)), 0);
const [ON_CONTIG, ON_READ, CLIP, SKIP] = [
  maskOf('MDN=X'),
  maskOf('MI=X'),
  maskOf('SH'),
  maskOf('N'),
];

export function packCigar(text: string): number[] {
  return [...text.matchAll(/(\d+)(\D)/g)].map(
    ([, length, letter]) => Number(length) * 16 + LETTERS.indexOf(letter!),
  );
}

export function lengthOnContig(cigar: ArrayLike<number>): number {
  let length = 0;
  for (let index = 0; index < cigar.length; index++) {
    length += (cigar[index]! >>> 4) * ((ON_CONTIG >> (cigar[index]! & 15)) & 1);
  }
  return length;
}

/** Lengths in bases, in the direction of the contig. Hard and soft clips count alike. */
export interface CigarLayout {
  clippedBefore: number;
  onRead: number;
  clippedAfter: number;
  onContig: number;
  /** Start, end, start, end, ... of the introns, from the alignment's start, ends exclusive. */
  skips: number[];
}

export function layoutOf(cigar: ArrayLike<number>): CigarLayout {
  let clippedBefore = 0;
  let onRead = 0;
  let clippedAfter = 0;
  let onContig = 0;
  const skips: number[] = [];
  for (let index = 0; index < cigar.length; index++) {
    const length = cigar[index]! >>> 4;
    const kind = cigar[index]! & 15;
    if ((1 << kind) & (CLIP | SKIP)) {
      if ((1 << kind) & SKIP) skips.push(onContig, onContig + length);
      else if (onRead === 0) clippedBefore += length;
      else clippedAfter += length;
    }
    // Products, since no processor can foresee whether a gap is in the read or in the contig.
    onRead += length * ((ON_READ >> kind) & 1);
    onContig += length * ((ON_CONTIG >> kind) & 1);
  }
  return { clippedBefore, onRead, clippedAfter, onContig, skips };
}
