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
  const layout: CigarLayout = {
    clippedBefore: 0,
    onRead: 0,
    clippedAfter: 0,
    onContig: 0,
    skips: [],
  };
  for (let index = 0; index < cigar.length; index++) {
    const length = cigar[index]! >>> 4;
    const kind = 1 << (cigar[index]! & 15);
    if (kind & CLIP) layout[layout.onRead === 0 ? 'clippedBefore' : 'clippedAfter'] += length;
    if (kind & SKIP) layout.skips.push(layout.onContig, layout.onContig + length);
    if (kind & ON_READ) layout.onRead += length;
    if (kind & ON_CONTIG) layout.onContig += length;
  }
  return layout;
}
