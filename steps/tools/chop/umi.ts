import { reverseComplement } from '../../lib/primers/bases.ts';
import { UMI_PATTERN } from '../../lib/primers/kits.ts';
import { compilePattern, distancesByEnd, prefixDistances } from '../../lib/primers/myers.ts';
import type { Segment } from './segments.ts';

const MAX_EDITS = 3;
/** How far from a primer its UMI may lie. */
const MARGIN = 40;

const SENSES = [UMI_PATTERN, reverseComplement(UMI_PATTERN)].map((letters, index) => ({
  isReversed: index === 1,
  pattern: compilePattern(letters),
  backwards: compilePattern([...letters].reverse().join('')),
}));

/** The stretches around the two primers, which in a short segment are one. */
function regionsOf(text: Buffer, { left, right }: Segment): Buffer[] {
  const from = Math.max(0, left.start - MARGIN);
  const to = right.end + MARGIN;
  if (left.end + MARGIN >= right.start - MARGIN) return [text.subarray(from, to)];
  return [text.subarray(from, left.end + MARGIN), text.subarray(right.start - MARGIN, to)];
}

/** The best match of the UMI pattern near a segment's primers, in the sense of the pattern. */
export function findUmi(text: Buffer, segment: Segment): string | undefined {
  let edits = MAX_EDITS + 1;
  let best: { sense: (typeof SENSES)[number]; upToEnd: Buffer } | undefined;
  for (const sense of SENSES) {
    for (const region of regionsOf(text, segment)) {
      const distances = distancesByEnd(sense.pattern, region);
      for (let end = 0; end < distances.length; end++) {
        if (distances[end]! >= edits) continue;
        edits = distances[end]!;
        best = { sense, upToEnd: region.subarray(0, end + 1) };
      }
    }
  }
  if (!best) return undefined;

  // Like edlib, take the longest of the equally good matches that end there.
  const backwards = Buffer.from(best.upToEnd.subarray(-UMI_PATTERN.length - edits)).reverse();
  const length = prefixDistances(best.sense.backwards, backwards).lastIndexOf(edits) + 1;
  const found = best.upToEnd.subarray(-length).toString('latin1').toUpperCase();
  if (found.includes('N')) return undefined;
  return best.sense.isReversed ? reverseComplement(found) : found;
}
