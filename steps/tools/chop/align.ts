import { MAX_PRIMER_LENGTH } from '../../lib/inputs/primers/fasta.ts';
import { matchesFrom, type Pattern } from '../../lib/primers/myers.ts';

// pychopper's scores, so that a cutoff means the same in both programs.
const MATCH = 1;
const MISMATCH = -2;
const GAP = -1;

export interface LocalAlignment {
  score: number;
  start: number;
  end: number;
}

// A cell packs its score above the place where its alignment began, so one maximum carries both.
const SCORE_SHIFT = 12;
const START_MASK = (1 << SCORE_SHIFT) - 1;
const cells = new Int32Array(MAX_PRIMER_LENGTH);

/** Without a branch: these are too erratic to predict, and cost most of the search. */
function larger(a: number, b: number): number {
  const excess = (b - a) | 0;
  return (b - (excess & (excess >> 31))) | 0;
}

/**
 * Smith-Waterman of a primer against `text[from, to)`, which holds under 4,096 bases.
 * Of equal scores, the first to end and then the last to begin wins.
 */
export function alignLocally(
  pattern: Pattern,
  text: Uint8Array,
  from: number,
  to: number,
): LocalAlignment {
  const { length } = pattern.sequence;
  const best = { score: 0, start: from, end: from };
  cells.fill(0, 0, length);
  for (let column = 0; column < to - from; column++) {
    const byte = text[from + column]!;
    let diagonal = column;
    let above = 0;
    let bestInColumn = 0;
    let matches = 0;
    for (let row = 0; row < length; row++) {
      matches = row % 32 === 0 ? matchesFrom(pattern, row, byte) : matches >> 1;
      const step = (MISMATCH + (matches & 1) * (MATCH - MISMATCH)) << SCORE_SHIFT;
      const left = cells[row]!;
      const gapped = (larger(above, left) + (GAP << SCORE_SHIFT)) | 0;
      above = larger(larger((diagonal + step) | 0, column + 1), gapped);
      cells[row] = above;
      bestInColumn = larger(bestInColumn, above);
      diagonal = left;
    }
    if (bestInColumn >> SCORE_SHIFT <= best.score) continue;
    best.score = bestInColumn >> SCORE_SHIFT;
    best.start = from + (bestInColumn & START_MASK);
    best.end = from + column + 1;
  }
  return best;
}
