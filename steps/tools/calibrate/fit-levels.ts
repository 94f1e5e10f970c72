// Fits one residue's steps to tails that are known to hold it: lays the model over each tail, takes
// the median current of each k-mer, and starts again from those.
import { RESIDUES, type Residue } from '../../lib/exchange/results/labels.ts';
import { existence } from '../../lib/pore/arrivals.ts';
import { PoreCaller } from '../../lib/pore/caller.ts';
import { DEFAULT_PARAMETERS, type Pore, type PoreName } from '../../lib/pore/parameters.ts';
import type { PathStep } from '../../lib/pore/path.ts';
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

/** The first rounds allow levels this many times further from the table, which may be far off. */
const LOOSENESS = [3, 2, 1, 1];
/** The table's own level counts for this many visits. */
const PRIOR_VISITS = 5;
/** A fit from another residue's steps is taken only if it is clearly closer. */
const OTHER_START = 1.01;
const MOST_MISFIT = 100;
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

/** The mean square of what a path leaves unexplained, in pA². An artefact explains nothing. */
function misfitOf(path: PathStep[], signal: TailSignal): number {
  const { offset, scale } = signal.calibration;
  let squares = 0;
  let samples = 0;
  for (const { start, end, level, kind } of path) {
    for (const sample of signal.read(start, end)) {
      const miss = kind === 'artefact' ? Infinity : (sample + offset) * scale - level;
      squares += Math.min(MOST_MISFIT, miss * miss);
    }
    samples += end - start;
  }
  return samples > 0 ? squares / samples : MOST_MISFIT;
}

export interface FittedSteps {
  steps: number[];
  /** The tails that showed as many residues as they hold, which alone move the steps. */
  used: number;
  /** Of all the tails, before the last round moved the steps. */
  misfit: number;
}

function refit(
  caller: PoreCaller,
  name: PoreName,
  tails: KnownTail[],
  prior: number[],
): FittedSteps {
  const currents = prior.map((): number[] => []);
  let [used, misfit] = [0, 0];
  for (const { signal, given, count } of tails) {
    const fit = caller.call(signal, given, name);
    const path = fit?.path() ?? [];
    misfit += misfitOf(path, signal);
    const residues = fit?.candidates.filter(
      (one) => existence(one) >= DEFAULT_PARAMETERS.threshold,
    );
    if (residues?.length !== count) continue;
    used++;
    for (const { kmer, observed } of path) {
      if (/^A*[CGU]A*$/.test(kmer)) currents[kmer.search(/[CGU]/)]!.push(observed);
    }
  }
  const steps = currents.map((seen, place) => {
    const total = (seen.length > 0 ? seen.length * median(seen) : 0) + PRIOR_VISITS * prior[place]!;
    return roundToDecimals(total / (seen.length + PRIOR_VISITS), 1);
  });
  return { steps, used, misfit };
}

/** A modified base may look more like another residue than its own, so each is tried as a start. */
export function fitSteps(name: PoreName, base: Residue, tails: KnownTail[]): FittedSteps {
  const fits = RESIDUES.map((start) => {
    const prior = DEFAULT_PARAMETERS.pores[name].single[start];
    const fitted = LOOSENESS.reduce(
      ({ steps }, looseness) => refit(callerKnowing(name, steps, looseness), name, tails, prior),
      { steps: prior, used: 0, misfit: Infinity },
    );
    return { ...fitted, misfit: fitted.misfit * (start === base ? 1 : OTHER_START) };
  });
  return fits.reduce((best, fit) => (fit.misfit < best.misfit ? fit : best));
}
