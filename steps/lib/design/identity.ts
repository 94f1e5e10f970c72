// Whether a disturbance could be a given linker. The levels that we know hold for one or two
// foreign bases, so only such a linker is read; a longer one need only be more than one residue.
import { RESIDUES } from '../exchange/results/labels.ts';
import { log } from '../pore/arithmetic.ts';
import { existence } from '../pore/arrivals.ts';
import type { Candidate, TailFit } from '../pore/caller.ts';

const MOST_READ_BASES = 2;
/** The chance that a linker's base is read as another: alone, and beside a second one. */
const MISREAD = { alone: 3e-4, inPair: 0.3 };
/** The chance that C is read for U, or U for C. */
const C_FOR_U = 0.05;
/** For a short linker whose signal is no residue's. */
const UNEXPLAINED = 0.1;
/** In log odds: the cost of a long linker that looks like one residue is its length, up to this. */
const LONE_RESIDUE_COST = 6;
const SURE = 0.5;

function chanceOf(base: string, { probabilities }: Candidate): number {
  return RESIDUES.reduce((sum, called, index) => {
    const isSame = called === base || base === 'N';
    const weight = isSame ? 1 : called !== 'G' && base !== 'G' ? C_FOR_U : 0;
    return sum + weight * probabilities[index]!;
  }, 0);
}

/** In log odds, 0 at best. `fit` is the pore caller's view of the disturbance alone. */
export function suitsLinker(linker: string, fit: TailFit | undefined): number {
  const foreign = [...linker.replaceAll('A', '')];
  const candidates = fit?.candidates ?? [];
  const residues = candidates.filter((candidate) => existence(candidate) >= SURE).length;
  if (foreign.length > MOST_READ_BASES) {
    const isLone = residues === 1 && !fit!.path().some(({ kind }) => kind === 'artefact');
    return isLone ? -Math.min(LONE_RESIDUE_COST, linker.length) : 0;
  }
  if (residues === 0) return log(UNEXPLAINED);
  const least = foreign.length === 1 ? MISREAD.alone : MISREAD.inPair;
  return foreign.reduce((sum, base) => {
    const chance = Math.max(...candidates.map((candidate) => chanceOf(base, candidate)));
    return sum + log(Math.max(least, chance));
  }, 0);
}
