// Poly(A) gives one steady current. Another residue pulls it away while that residue is in the
// pore's narrowest part, for about five bases, and then it returns; the transcript never settles.
import { BLOCKS_PER_BASE, medianOf, type Blocks } from './blocks.ts';

/** A plateau's level and noise are first taken from this many blocks. */
export const SEED_BLOCKS = 10 * BLOCKS_PER_BASE;
/** The share of them that must be steady, which leaves room for a residue near the 3' end. */
const MIN_STEADY_SHARE = 0.6;

/** A steady block's mean lies within this share of the level; residues move it by 10% or more. */
const LEVEL_TOLERANCE = 0.045;
/** A steady block's variance is at most this many times the usual one. */
const VARIANCE_TOLERANCE = 3;
/** Poly(A)'s noise is about 3% of its level. A blocked pore can flicker around a steady mean. */
const MAX_NOISE = 0.07;
/** The level sags after the jump from the adapter, so it follows the last few dozen bases. */
const DRIFT_RATE = 1 / (15 * BLOCKS_PER_BASE);

/** An excursion is bridged if the plateau then resumes for over this share of its length. */
const EXCURSION_COST = 0.75;
/** Three residues in a row. The plateau has ended once it owes more than this. */
const MAX_EXCURSION_BLOCKS = 15 * BLOCKS_PER_BASE;
/** The transcript crosses the tail's level often, but seldom stays for this long. */
const MIN_RETURN_BLOCKS = 2 * BLOCKS_PER_BASE;

export interface Plateau {
  level: number;
  variance: number;
}

function isSteady({ means, variances }: Blocks, block: number, plateau: Plateau): boolean {
  return (
    Math.abs(means[block]! - plateau.level) <= LEVEL_TOLERANCE * plateau.level &&
    variances[block]! <= VARIANCE_TOLERANCE * plateau.variance
  );
}

/** A quick test that spares most of the transcript the sorting that medians need. */
function isSmooth(means: Float64Array, first: number): boolean {
  let smallSteps = 0;
  for (let block = first + 1; block < first + SEED_BLOCKS; block++) {
    if (Math.abs(means[block]! - means[block - 1]!) <= LEVEL_TOLERANCE * means[block]!)
      smallSteps++;
  }
  return smallSteps >= MIN_STEADY_SHARE * SEED_BLOCKS - 1;
}

/** The plateau that starts at `first`, if there is one. */
export function seedPlateau(blocks: Blocks, first: number): Plateau | undefined {
  if (!isSmooth(blocks.means, first)) return undefined;
  const level = medianOf(blocks.means, first, first + SEED_BLOCKS);
  const plateau = { level, variance: medianOf(blocks.variances, first, first + SEED_BLOCKS) };
  if (Math.sqrt(plateau.variance) > MAX_NOISE * level) return undefined;
  let steady = 0;
  for (let block = first; block < first + SEED_BLOCKS; block++) {
    if (isSteady(blocks, block, plateau)) steady++;
  }
  return steady >= MIN_STEADY_SHARE * SEED_BLOCKS ? plateau : undefined;
}

/**
 * The block after the plateau's last: where steady blocks most outweigh the others. `isClosed` is
 * false if the signal ran out before it was clear that the plateau would not resume.
 */
export function followPlateau(
  blocks: Blocks,
  first: number,
  seed: Plateau,
): { end: number; isClosed: boolean } {
  const plateau = { ...seed };
  let end = first;
  let debt = 0;
  let run = 0;
  for (let block = first; block < blocks.means.length; block++) {
    if (isSteady(blocks, block, plateau)) {
      plateau.level += DRIFT_RATE * (blocks.means[block]! - plateau.level);
      run++;
      debt--;
      if (debt <= 0 && run >= MIN_RETURN_BLOCKS) [end, debt] = [block + 1, 0];
    } else {
      run = 0;
      debt += EXCURSION_COST;
      if (debt > EXCURSION_COST * MAX_EXCURSION_BLOCKS) return { end, isClosed: true };
    }
  }
  return { end, isClosed: false };
}
