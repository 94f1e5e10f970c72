// The score of the best semi-global alignment with affine gaps, by Gotoh's recurrences.

export interface Scoring {
  scoreMatch: number;
  scoreMismatch: number;
  /** The cost of a gap's first base, and of each further one. */
  penaltyOpen: number;
  penaltyExtend: number;
  /** The ends of the second sequence always overhang for free; with this, so do the first's. */
  noEndPenalties: boolean;
}

const IMPOSSIBLE = -(2 ** 30);
const IS_BASE = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number('ACGT'.includes(String.fromCharCode(byte))),
);

/** Neither may be empty. Any letter but A, C, G and T scores 0 against everything. */
export function overlapScore(first: Uint8Array, second: Uint8Array, scoring: Scoring): number {
  const { scoreMatch, scoreMismatch, penaltyOpen, penaltyExtend, noEndPenalties } = scoring;
  // One row of the table: the best score up to each base of `second`, and the best that ends in a gap.
  const best = new Int32Array(second.length);
  const inGap = new Int32Array(second.length).fill(IMPOSSIBLE);
  let result = IMPOSSIBLE;
  let edge = 0;
  for (let row = 0; row < first.length; row++) {
    const base = first[row]!;
    let diagonal = edge;
    edge = noEndPenalties ? 0 : -penaltyOpen - row * penaltyExtend;
    let left = edge;
    let across = IMPOSSIBLE;
    for (let column = 0; column < second.length; column++) {
      const other = second[column]!;
      const above = best[column]!;
      const gain =
        (IS_BASE[base]! & IS_BASE[other]!) * (base === other ? scoreMatch : scoreMismatch);
      const down = Math.max(inGap[column]! - penaltyExtend, above - penaltyOpen);
      across = Math.max(across - penaltyExtend, left - penaltyOpen);
      left = Math.max(diagonal + gain, down, across);
      inGap[column] = down;
      best[column] = left;
      diagonal = above;
    }
    if (noEndPenalties) result = Math.max(result, left);
  }
  return best.reduce((highest, score) => Math.max(highest, score), result);
}
