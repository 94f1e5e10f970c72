// In plasmid mode Dorado can give a tail as two ranges of signal, and one length for both.
import type { Read } from '../../exchange/chunks/read.ts';

/** Dorado itself bridges a gap of this many bases within one range. */
const BRIDGED_BASES = 2;

/**
 * Ranges that touch become one. Otherwise the molecule was cut within its tail, whose pieces lie at
 * the two ends of the read; no position in it can be measured, so the read is marked. Only a
 * designed tail's linker can excuse the gap, which split decides.
 */
export function addSecondRange(read: Read, start: number, end: number): void {
  if (!(start >= 0 && end > start && read.tailEnd > read.tailStart)) return;
  const samples = read.tailEnd - read.tailStart + (end - start);
  const gap = Math.max(start, read.tailStart) - Math.min(end, read.tailEnd);
  if (gap > (BRIDGED_BASES * samples) / read.tailLength) {
    read.reason = 'tail_in_two_pieces';
    read.secondStart = start;
    read.secondEnd = end;
    return;
  }
  read.tailStart = Math.min(read.tailStart, start);
  read.tailEnd = Math.max(read.tailEnd, end);
}
