// Dorado's rule for telling a read's strand by the primers at its ends.
import { reverseComplement } from '../primers/bases.ts';
import type { PrimerPair } from '../primers/kits.ts';
import { compilePattern, infixDistance } from '../primers/myers.ts';

export type Strand = 'polyA' | 'polyT';

/** The two readings must lie more than this many edits apart. */
const MIN_SEPARATION = 10;
/** The better reading may have edits in up to this share of the primers' bases. */
const MAX_EDIT_PERCENT = 40;

export interface PrimerVerdict {
  /** Edits if the read begins with the SSP and ends in poly(A) and the VNP. */
  forward: number;
  /** Edits if it begins with the VNP and poly(T). */
  reverse: number;
  strand?: Strand;
}

export type PrimerRule = (head: string, rear: string) => PrimerVerdict;

export function primerRule({ ssp, vnp }: PrimerPair): PrimerRule {
  const reading = (first: string, last: string) => {
    const [atHead, atRear] = [compilePattern(first), compilePattern(reverseComplement(last))];
    return (head: Uint8Array, rear: Uint8Array) =>
      infixDistance(atHead, head) + infixDistance(atRear, rear);
  };
  const [asForward, asReverse] = [reading(ssp, vnp), reading(vnp, ssp)];
  const maxEdits = (MAX_EDIT_PERCENT * (ssp.length + vnp.length)) / 100;

  return (head, rear) => {
    const ends = [Buffer.from(head, 'latin1'), Buffer.from(rear, 'latin1')] as const;
    const [forward, reverse] = [asForward(...ends), asReverse(...ends)];
    const isClear =
      Math.abs(forward - reverse) > MIN_SEPARATION && Math.min(forward, reverse) <= maxEdits;
    return {
      forward,
      reverse,
      strand: !isClear ? undefined : forward < reverse ? 'polyA' : 'polyT',
    };
  };
}
