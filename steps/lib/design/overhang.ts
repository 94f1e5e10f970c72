// A base moves the current before it reaches the pore's narrowest part and after it has left it,
// so a plateau is shorter than its run of A.
import { RESIDUES } from '../exchange/results/labels.ts';
import type { PoreModel } from '../pore/survey.ts';

/** In bases, by which a disturbance begins earlier and ends later than its own bases. */
export interface Overhang {
  earlier: number;
  later: number;
}

/** A step shows from this share of the faintest residue's. */
const VISIBLE_SHARE = 0.3;

/** The mean over the three residues. */
export function overhangOf({ pore, states }: PoreModel): Overhang {
  const shows = (step: number): boolean => Math.abs(step) > VISIBLE_SHARE * states.faintestStep;
  const mean = (reach: (steps: number[]) => number): number =>
    RESIDUES.reduce((sum, base) => sum + Math.max(0, reach(pore.single[base])), 0) /
    RESIDUES.length;
  return {
    earlier: mean((steps) => states.narrowest - steps.findIndex(shows)),
    later: mean((steps) => steps.findLastIndex(shows) - states.narrowest),
  };
}
