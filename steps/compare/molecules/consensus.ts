// One tail from the reads of a molecule: the median length, and the residues that most reads have.
import type { Call } from '../../lib/exchange/annotated/calls.ts';
import { RESIDUES } from '../../lib/exchange/results/labels.ts';
import { median } from '../../lib/stats/vectors.ts';
import { roundToDecimals } from '../../lib/tail/rounding.ts';
import type { Tail } from './reads.ts';

/** Calls this far apart can be one residue: positions come from timing, whose error grows. */
const REACH = { nucleotides: 10, shareOfTail: 0.25 };

export interface VotedCall extends Call {
  /** The reads that have it. */
  reads: number;
}

export interface Consensus extends Tail {
  calls: VotedCall[];
  /** Reads that have these residues and no others. */
  agreeingReads: number;
}

interface Vote {
  read: number;
  position: number;
}

/** The votes, one a read, in the stretch of `reach` that most reads have a call in. */
function bestPlace(votes: Vote[], reach: number): Vote[] {
  const inStretch = new Map<number, number>();
  let [best, most] = [[0, 0], 0];
  for (let start = 0, end = 0; start < votes.length; start++) {
    for (; end < votes.length && votes[end]!.position <= votes[start]!.position + reach; end++) {
      inStretch.set(votes[end]!.read, (inStretch.get(votes[end]!.read) ?? 0) + 1);
    }
    const weight = inStretch.size + (inStretch.has(0) ? 0.5 : 0);
    if (weight > most) [best, most] = [[start, end], weight];
    const { read } = votes[start]!;
    if (inStretch.get(read) === 1) inStretch.delete(read);
    else inStretch.set(read, inStretch.get(read)! - 1);
  }
  const taken = new Set<number>();
  return votes.slice(...best).filter(({ read }) => !taken.has(read) && taken.add(read));
}

/**
 * The first read breaks a tie. If a tie lost, two reads would find a residue less often than one,
 * and a sample's rates would follow its share of duplex pairs and copies.
 */
function wins(votes: Vote[], reads: number): boolean {
  return 2 * votes.length + (votes.some(({ read }) => read === 0) ? 1 : 0) > reads;
}

export function consensusOf(tails: Tail[]): Consensus {
  const lengths = tails.map(({ length }) => length).filter((length) => !Number.isNaN(length));
  const length = roundToDecimals(median(lengths), 2);
  if (tails.every(({ calls }) => calls.length === 0)) {
    return { length, calls: [], agreeingReads: tails.length };
  }
  const reach = Math.max(REACH.nucleotides, REACH.shareOfTail * length || 0);
  const votesFor = RESIDUES.map((): Vote[] => []);
  for (const [read, tail] of tails.entries()) {
    // A read whose tail seems longer, as the motor was slow, has its residues further along too.
    const stretch = tail.length > 0 ? length / tail.length : 1;
    for (const { residue, position } of tail.calls) {
      votesFor[residue]!.push({ read, position: position * stretch });
    }
  }

  const calls: VotedCall[] = [];
  const shared = new Uint32Array(tails.length);
  for (const [residue, all] of votesFor.entries()) {
    for (let votes = all.sort((a, b) => a.position - b.position); votes.length > 0;) {
      const place = new Set(bestPlace(votes, reach));
      if (!wins([...place], tails.length)) break;
      const position = roundToDecimals(median([...place].map((vote) => vote.position)), 2);
      calls.push({ residue, position, reads: place.size });
      for (const { read } of place) shared[read]!++;
      votes = votes.filter((vote) => !place.has(vote));
    }
  }
  calls.sort((a, b) => a.position - b.position || a.residue - b.residue);
  const agrees = (tail: Tail, read: number): boolean =>
    tail.calls.length === calls.length && shared[read] === calls.length;
  return { length, calls, agreeingReads: tails.filter(agrees).length };
}
