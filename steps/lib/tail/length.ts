import { roundToDecimals } from './rounding.ts';

/** Dorado's tails, and those that we find, are analysed when they are longer than this. */
export const SHORT_TAIL_LENGTH = 10;

/** A tail's length within other borders: at the given one's speed, and with as many decimals. */
export function stretchedLength(
  { tailLength, tailStart, tailEnd }: Record<'tailLength' | 'tailStart' | 'tailEnd', number>,
  { start, end }: { start: number; end: number },
): number {
  if (start === tailStart && end === tailEnd) return tailLength;
  const length = (tailLength * (end - start)) / (tailEnd - tailStart);
  return Math.max(1, roundToDecimals(length, Number.isInteger(tailLength) ? 0 : 2));
}
