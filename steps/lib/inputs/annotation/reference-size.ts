/** A transcriptome has a few sequences this long, but never half of its bases in them. */
const LONG_SEQUENCE = 20_000;
/** No transcript is this long. */
export const CHROMOSOME_LENGTH = 1_000_000;

/** Tells a genome from a set of transcripts by the lengths of its sequences. */
export function isGenomeSized(lengths: Iterable<number>): boolean {
  let [all, inLong] = [0, 0];
  for (const length of lengths) {
    if (length > CHROMOSOME_LENGTH) return true;
    all += length;
    if (length > LONG_SEQUENCE) inLong += length;
  }
  return inLong > all / 2;
}
