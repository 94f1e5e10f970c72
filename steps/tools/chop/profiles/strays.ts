// At the E-values that tuning chooses, many a read has a hit by chance. Left in, such a
// hit would cut a good read short or lose it.
import type { Hit } from '../hit.ts';
import type { Protocol } from '../protocol.ts';

/** Up to this E-value a hit is always believed. */
export const CONVINCING = 0.01;
/** Where two molecules are fused, no more than adapters and barcodes lie between their primers. */
const MAX_JOINT = 200;
/** Two chance hits lie that close about one time in ten, so their E-values must multiply to this. */
const CONVINCING_JOINT = 10 * CONVINCING;

type Pairs = Protocol['strands'];

/** Whether one molecule could end with the first hit and another begin with the second. */
function isJoint(strands: Pairs, first: Hit, second: Hit): boolean {
  const pairs = [...strands.keys()];
  return (
    second.start - first.end <= MAX_JOINT &&
    first.loss * second.loss <= CONVINCING_JOINT &&
    pairs.some((pair) => pair.endsWith(`,${first.primer}`)) &&
    pairs.some((pair) => pair.startsWith(`${second.primer},`))
  );
}

/** The first hit that pairs with this one across strays alone, or else just the next. */
function partnerOf(strands: Pairs, hits: Hit[], place: number): number {
  const left = hits[place]!;
  let strongestBetween = Infinity;
  for (let next = place + 2; next < hits.length; next++) {
    const [between, right] = [hits[next - 1]!, hits[next]!];
    strongestBetween = Math.min(strongestBetween, between.loss);
    if (strongestBetween <= Math.max(CONVINCING, left.loss) || isJoint(strands, between, right))
      break;
    if (right.loss < strongestBetween && strands.has(`${left.primer},${right.primer}`)) return next;
  }
  return place + 1;
}

/** Drops the unconvincing hits that lie between the two stronger primers of one molecule. */
export function withoutStrays(strands: Pairs, hits: Hit[]): Hit[] {
  const kept: Hit[] = [];
  for (let place = 0; place < hits.length; place = partnerOf(strands, hits, place)) {
    kept.push(hits[place]!);
  }
  return kept;
}
