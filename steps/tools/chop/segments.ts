import type { Hit } from './hit.ts';
import type { Protocol, Strand } from './protocol.ts';

/** One molecule: what lies between two neighbouring primers. */
export interface Segment {
  left: Hit;
  right: Hit;
  strand: Strand;
}

export function insertLength({ left, right }: Segment): number {
  return right.start - left.end;
}

/** The segments that cover the most bases while no hit serves twice, in the order of the read. */
export function chooseSegments({ strands }: Pick<Protocol, 'strands'>, hits: Hit[]): Segment[] {
  // Both are indexed by how many hits have been looked at.
  const mostBases = [0, 0];
  const closed: (Segment | undefined)[] = [undefined, undefined];
  for (let seen = 2; seen <= hits.length; seen++) {
    const [left, right] = [hits[seen - 2]!, hits[seen - 1]!];
    const strand = strands.get(`${left.primer},${right.primer}`);
    const segment = strand && { left, right, strand };
    const withIt = segment ? mostBases[seen - 2]! + insertLength(segment) : 0;
    closed.push(withIt > mostBases[seen - 1]! ? segment : undefined);
    mostBases.push(Math.max(withIt, mostBases[seen - 1]!));
  }

  const segments: Segment[] = [];
  for (let seen = hits.length; seen >= 2;) {
    const segment = closed[seen];
    if (segment) segments.push(segment);
    seen -= segment ? 2 : 1;
  }
  return segments.reverse();
}
