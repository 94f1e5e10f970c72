// Fits one residue's steps to tails that are known to hold it: lays the model over each tail, takes
// the median current of each k-mer, and starts again from those.
import { RESIDUES, type Residue } from '../../lib/exchange/results/labels.ts';
import { existence } from '../../lib/pore/arrivals.ts';
import { PoreCaller } from '../../lib/pore/caller.ts';
import { DEFAULT_PARAMETERS, type Pore, type PoreName } from '../../lib/pore/parameters.ts';
import type { Span } from '../../lib/pore/plateau.ts';
import type { TailSignal } from '../../lib/pore/survey.ts';
import { median } from '../../lib/stats/vectors.ts';
import { roundToDecimals } from '../../lib/tail/rounding.ts';

export interface KnownTail {
  signal: TailSignal;
  given: Span;
  /** How many of the residue it holds. */
  count: number;
}

export const FEWEST_TAILS = 20;
/** The first rounds allow levels this many times further from the table, which may be far off. */
const LOOSENESS = [3, 2, 1, 1];
/** The table's own level counts for this many visits. */
const PRIOR_VISITS = 5;
/** In a standard, a residue is expected. */
const RESIDUE_RATE = 0.02;

/** A caller for which every residue has these steps, so that it cannot take one for another. */
function callerKnowing(name: PoreName, steps: number[], looseness: number): PoreCaller {
  const usual = DEFAULT_PARAMETERS.pores[name];
  const pore: Pore = {
    ...usual,
    single: Object.fromEntries(RESIDUES.map((base) => [base, steps])) as Pore['single'],
    pairs: {},
    levelSpread: { ...usual.levelSpread, share: looseness * usual.levelSpread.share },
  };
  return new PoreCaller({
    ...DEFAULT_PARAMETERS,
    residueRate: RESIDUE_RATE,
    // Two residues side by side could mimic almost any shape.
    neighbourRate: 0,
    nearbyRate: 0,
    pores: { ...DEFAULT_PARAMETERS.pores, [name]: pore },
  });
}

/** The currents seen at each place in the pore, in the tails that show as many residues as they hold. */
function currentsByPlace(caller: PoreCaller, name: PoreName, tails: KnownTail[]): { currents: number[][]; used: number } {
  const currents = caller.parameters.pores[name].single.C.map((): number[] => []);
  let used = 0;
  for (const { signal, given, count } of tails) {
    const fit = caller.call(signal, given, name);
    const residues = fit?.candidates.filter((one) => existence(one) >= DEFAULT_PARAMETERS.threshold);
    if (residues?.length !== count) continue;
    used++;
    for (const { kmer, observed } of fit!.path()) {
      if (/^A*[CGU]A*$/.test(kmer)) currents[kmer.search(/[CGU]/)]!.push(observed);
    }
  }
  return { currents, used };
}

/** `steps` is undefined if too few tails showed their residue. */
export function fitSteps(name: PoreName, base: Residue, tails: KnownTail[]): { steps?: number[]; used: number } {
  const table = DEFAULT_PARAMETERS.pores[name].single[base];
  let fitted = { steps: table, used: 0 };
  for (const looseness of LOOSENESS) {
    const { currents, used } = currentsByPlace(callerKnowing(name, fitted.steps, looseness), name, tails);
    if (used < FEWEST_TAILS) return { used };
    const steps = currents.map((seen, place) => {
      const total = (seen.length > 0 ? seen.length * median(seen) : 0) + PRIOR_VISITS * table[place]!;
      return roundToDecimals(total / (seen.length + PRIOR_VISITS), 1);
    });
    fitted = { steps, used };
  }
  return fitted;
}
