// Poly(T) comes early in a read, just after the primer where Dorado anchors its search.
// Poly(A) comes late, just before it.
import type { Read } from '../exchange/chunks/read.ts';
import type { Strand } from './primers.ts';

export type Layout = Pick<Read, 'anchor' | 'tailStart' | 'tailEnd' | 'segmentStart' | 'segmentEnd'>;

/** An anchor within the tail must be this many times nearer one end than the other. */
const ANCHOR_RATIO = 2;
/** An adapter and a barcode can outlast a short transcript, so this asks for more. */
const PLACE_RATIO = 3;

/** `early` and `late` are distances from the two ends of something. NaN decides nothing. */
function nearerEnd(early: number, late: number, ratio: number): Strand | undefined {
  if (late > 0 && late > ratio * early) return 'polyT';
  if (early > 0 && early > ratio * late) return 'polyA';
  return undefined;
}

/** The strand that the anchor and the tail's place in the read show, unless they conflict. */
export function strandByLayout(layout: Layout): Strand | undefined {
  const { anchor, tailStart, tailEnd, segmentStart, segmentEnd } = layout;
  if (!(tailStart >= 0 && tailEnd > tailStart)) return undefined;
  const byAnchor =
    anchor >= 0 ? nearerEnd(anchor - tailStart, tailEnd - anchor, ANCHOR_RATIO) : undefined;
  const byPlace = nearerEnd(tailStart - segmentStart, segmentEnd - tailEnd, PLACE_RATIO);
  return byAnchor && byPlace && byAnchor !== byPlace ? undefined : (byAnchor ?? byPlace);
}
