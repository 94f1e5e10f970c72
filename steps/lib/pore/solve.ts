// Solves a lattice in the kernels. lattice.ts defines the result, and does what is too large.
import { RESIDUES } from '../exchange/results/labels.ts';
import { constantOf, kernels, regionOf } from '../kernels/instance.ts';
import { Lattice, type Solution, type Visit } from './lattice.ts';
import { MANNER_COUNT, MANNERS, weighSegments, type CutStretch } from './segments.ts';
import type { States } from './states.ts';

type Regions = Record<'mostSegments' | 'mostCuts' | 'mostCells', number> &
  Record<'cuts' | 'first' | 'visits', Int32Array> &
  Record<'points' | 'constants' | 'opening' | 'arrivals', Float64Array>;

function findRegions(): Regions {
  return {
    mostSegments: constantOf('MAX_SEGMENTS'),
    mostCuts: constantOf('MAX_CUTS'),
    mostCells: constantOf('MAX_CELLS'),
    cuts: regionOf(Int32Array, 'CUTS'),
    first: regionOf(Int32Array, 'FIRST_SEGMENT'),
    points: regionOf(Float64Array, 'STRETCH', constantOf('MAX_STRETCH')),
    constants: regionOf(Float64Array, 'LOG_CONSTANTS', MANNER_COUNT * constantOf('MAX_DWELL')),
    opening: regionOf(Float64Array, 'OPENING'),
    arrivals: regionOf(Float64Array, 'ARRIVALS'),
    visits: regionOf(Int32Array, 'VISITS'),
  };
}

let regions: Regions | undefined;
/** The states that the kernels hold. The two strands of cDNA have different ones. */
let held: States | undefined;

function hold(states: States): boolean {
  if (held === states) return true;
  if (states.count > constantOf('MAX_STATES') || states.next.length > constantOf('MAX_STEPS')) {
    return false;
  }
  regionOf(Float64Array, 'LEVEL').set(states.level);
  regionOf(Float64Array, 'VARIANCE').set(states.variance);
  regionOf(Float64Array, 'SKIP').set(states.skip);
  regionOf(Float64Array, 'STAY').set(states.stay);
  regionOf(Float64Array, 'CLOSING').set(states.closing);
  regionOf(Float64Array, 'CHANCE').set(states.chance);
  regionOf(Int32Array, 'NEXT').set(states.next);
  regionOf(Int32Array, 'FIRST_NEXT').set(states.firstNext);
  regionOf(Uint8Array, 'MANNER').set(states.manner);
  regionOf(Int8Array, 'RESIDUE').set(states.residue);
  regionOf(Uint8Array, 'IS_AWAITING').set(states.isAwaiting);
  regionOf(Float64Array, 'MANNER_TIMES').set(MANNERS.map(({ times }) => times));
  regionOf(Float64Array, 'MANNER_FREEDOMS').set(MANNERS.map(({ freedom }) => freedom));
  kernels().run.linkStates(states.count);
  held = states;
  return true;
}

/** As `Lattice.solve`. The arrivals last until the next call. */
export function solveLattice(
  states: States,
  stretch: CutStretch,
  opening: number[],
  quietFrom: number,
): Solution {
  const memory = (regions ??= findRegions());
  const cuts = stretch.cuts.length;
  const fits =
    cuts <= memory.mostCuts &&
    cuts * states.count <= memory.mostCells &&
    stretch.first[cuts]! <= memory.mostSegments &&
    stretch.points.length <= memory.points.length &&
    stretch.constants.length <= memory.constants.length;
  if (!fits || !hold(states)) {
    return new Lattice(states, weighSegments(stretch)).solve(opening, quietFrom);
  }

  memory.points.set(stretch.points);
  memory.cuts.set(stretch.cuts);
  memory.first.set(stretch.first);
  memory.constants.set(stretch.constants);
  memory.opening.set(opening);
  const { run } = kernels();
  run.weighSegments(cuts, stretch.noise);
  run.goForward(states.count, cuts, quietFrom);
  run.goBackward(states.count, cuts);
  const visits: Visit[] = [];
  for (let at = 3 * (run.traceBack(states.count, cuts) - 1); at >= 0; at -= 3) {
    const found = memory.visits;
    visits.push({ state: found[at]!, start: found[at + 1]!, end: found[at + 2]! });
  }
  return { arrivals: memory.arrivals.subarray(0, cuts * RESIDUES.length), visits };
}
