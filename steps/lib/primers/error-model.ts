// A primer's profile from its sequence alone. The rates are round figures for R9.4.1 reads, on the
// high side because a read is at its worst near its ends. Better reads lose nothing by them.
import { matchingBytes } from './bases.ts';
import type { Model, Moves } from './profile.ts';

/** A purine is mostly misread as the other purine, and a pyrimidine as the other pyrimidine. */
const TRANSITION = 0.03;
const TRANSVERSION = 0.01;
const INSERTION = 0.03;
const DELETION = 0.04;
/** The pore cannot count a run of one base, so each repeat adds this to both rates. */
const SLIP = 0.02;
const MAX_SLIPS = 3;
const GAP_GOES_ON = 0.35;

const OLIGO_DT = 20;
const BASES = [...'ACGT'];

function readAs(letter: string): number[] {
  const meant = BASES.filter((base) => matchingBytes(letter).includes(base.charCodeAt(0)));
  const chance = (base: string, read: string): number => {
    if (base === read) return 1 - TRANSITION - 2 * TRANSVERSION;
    return 'AG'.includes(base) === 'AG'.includes(read) ? TRANSITION : TRANSVERSION;
  };
  return BASES.map(
    (read) => meant.reduce((sum, base) => sum + chance(base, read), 0) / meant.length,
  );
}

/** The moves that lead to the base at `next`. */
function movesTo(primer: string, next: number): Moves {
  const maxSlips = BASES.includes(primer.charAt(next)) ? MAX_SLIPS : 0;
  let slips = 0;
  while (slips < maxSlips && next > slips && primer[next - slips - 1] === primer[next]) slips++;
  const [mi, md] = [INSERTION + SLIP * slips, DELETION + SLIP * slips];
  const closes = 1 - GAP_GOES_ON;
  return { mm: 1 - mi - md, mi, md, im: closes, ii: GAP_GOES_ON, dm: closes, dd: GAP_GOES_ON };
}

/** Lists of primers cut an oligo(dT) short. The real one has about 20 T or more, as do the reads. */
export function withWholeOligoDt(primer: string): string {
  return primer.replace(/T{5,}$/, (run) => run.padEnd(OLIGO_DT, 'T'));
}

/** Room for as many inserted bases as the model has nodes. */
export function usualWindow(nodes: number): number {
  return 2 * nodes + 8;
}

export function modelOfPrimer(name: string, primer: string): Model {
  return {
    name,
    start: movesTo(primer, 0),
    nodes: [...primer].map((letter, place) => ({
      bases: readAs(letter),
      moves: movesTo(primer, place + 1),
    })),
    window: usualWindow(primer.length),
  };
}
