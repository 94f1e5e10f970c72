// ninetails' rule for calls that an A-rich 3' UTR, taken for tail, piles up next to the body.
import { quantile, truncatedMode } from '../lib/stats/grouped.ts';

/** With this many calls or fewer, a pile cannot be told from chance. */
export const FEW_CALLS = 10;

/** Of a transcript's tail lengths, or of the positions of one residue in its tails. */
export interface Shape {
  /** The 5% quantile. */
  low: number;
  mode: number;
}

export function shapeOf(sorted: Float64Array): Shape {
  return { low: quantile(sorted, 0.05), mode: truncatedMode(sorted) };
}

export function isKept(position: number, length: number, calls: Shape, tails: Shape): boolean {
  const isPastMode = position > calls.mode;
  const isPastLow = position > calls.low;
  return (
    (isPastMode && calls.mode < calls.low) ||
    (isPastMode && calls.mode > calls.low && position - calls.low > 4) ||
    calls.mode > tails.low ||
    (isPastLow && position > tails.low) ||
    (isPastLow && length < 50 && (position / length) * 100 < tails.mode && calls.low > 10)
  );
}
