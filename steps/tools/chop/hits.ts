// Finds primers anywhere in a read: edit distance says where, and a local alignment how well.
import { distancesByEnd, type Pattern } from '../../lib/primers/myers.ts';
import { alignLocally } from './align.ts';
import { inReadOrder, type Hit } from './hit.ts';
import { searchFor } from './profiles/search.ts';
import { withoutStrays } from './profiles/strays.ts';
import type { Protocol } from './protocol.ts';

const ROUNDING = 1e-9;

/**
 * The score that a primer's second-best copy needs, whatever the cutoff. Fused reads have such
 * copies, but a chance one would cut a good read in two.
 */
function convincingScore(length: number): number {
  return Math.max(18, Math.ceil(0.6 * length));
}

/**
 * Where the distance has a local minimum, best first: the best of all if they are within
 * `maxEdits`, and any others that are also within `maxEditsOfOthers`.
 */
function candidateEnds(
  distances: Int32Array,
  maxEdits: number,
  maxEditsOfOthers: number,
): number[] {
  const ends: number[] = [];
  let limit = maxEdits;
  for (let end = 0; end < distances.length; end++) {
    const edits = distances[end]!;
    if (edits > limit) continue;
    limit = Math.min(limit, Math.max(edits, maxEditsOfOthers));
    const falls = end === 0 || distances[end - 1]! > edits;
    if (falls && (end + 1 === distances.length || distances[end + 1]! >= edits)) ends.push(end);
  }
  return ends
    .filter((end) => distances[end]! <= limit)
    .sort((a, b) => distances[a]! - distances[b]!);
}

function findCopies(primer: string, pattern: Pattern, text: Uint8Array, cutoff: number): Hit[] {
  const { length } = pattern.sequence;
  const reach = length >> 1;
  const distances = distancesByEnd(pattern, text);
  // Each edit costs at least one point of the score, so no worse match can pass the cutoff.
  const maxEdits = Math.floor(cutoff * length + ROUNDING);
  const ends = candidateEnds(distances, maxEdits, length - convincingScore(length));
  const hits: Hit[] = [];
  const claimed = new Set<number>();
  for (const end of ends) {
    const edits = distances[end]!;
    const needed = edits === distances[ends[0]!] ? 1 : convincingScore(length);
    if (claimed.has(end)) continue;
    let lastEnd = end;
    for (let near = Math.max(0, end - reach); near <= end + reach; near++) {
      claimed.add(near);
      if (near > end && distances[near] === edits) lastEnd = near;
    }
    const found = alignLocally(pattern, text, Math.max(0, end + 1 - length - edits), lastEnd + 1);
    const loss = Math.max(edits, length - found.score) / length;
    if (found.score >= needed && loss <= cutoff) {
      hits.push({ primer, start: found.start, end: found.end, loss });
    }
  }
  return hits;
}

/** Every hit within the cutoff, in the order of the read. */
export function findHits(
  { patterns, profiles }: Protocol,
  text: Uint8Array,
  cutoff: number,
): Hit[] {
  if (profiles) return searchFor(profiles).find(text, cutoff).sort(inReadOrder);
  const hits: Hit[] = [];
  for (const [primer, pattern] of patterns) {
    for (const hit of findCopies(primer, pattern, text, cutoff)) hits.push(hit);
  }
  return hits.sort(inReadOrder);
}

function shareTheirBases(first: Hit, second: Hit): boolean {
  const overlap = Math.min(first.end, second.end) - second.start;
  return 2 * overlap > Math.min(first.end - first.start, second.end - second.start);
}

/** Of two hits on mostly the same bases, keeps the better. Primers of a fusion may just touch. */
export function withoutOverlaps(hits: Hit[]): Hit[] {
  const kept: Hit[] = [];
  for (const hit of hits) {
    const last = kept.at(-1);
    if (!last || !shareTheirBases(last, hit)) kept.push(hit);
    else if (hit.loss < last.loss) kept[kept.length - 1] = hit;
  }
  return kept;
}

/** The hits that are taken for primers, and so counted and written. */
export function believedHits({ strands, profiles }: Protocol, hits: Hit[]): Hit[] {
  const apart = withoutOverlaps(hits);
  return profiles ? withoutStrays(strands, apart) : apart;
}
