// The lattice's part of the memory. Its arrays are those of pore/states.ts and pore/segments.ts.
import { LATTICE } from './layout';

export const FREE: i32 = 2;
export const MANNERS: i32 = 4;
export const RESIDUES: i32 = 3;
export const SEGMENT_BYTES: usize = 8 * MANNERS;

export const MAX_STATES: i32 = 512;
export const MAX_STEPS: i32 = 4 * MAX_STATES;
export const MAX_STRETCH: i32 = 4096;
/** In points. */
export const MAX_DWELL: i32 = 256;
export const MAX_CUTS: i32 = 1024;
export const MAX_SEGMENTS: i32 = 8 * 1024;
/** Cuts times states. */
export const MAX_CELLS: i32 = 96 * 1024;

export const LEVEL: usize = LATTICE;
export const VARIANCE: usize = LEVEL + 8 * MAX_STATES;
export const SKIP: usize = VARIANCE + 8 * MAX_STATES;
export const STAY: usize = SKIP + 8 * MAX_STATES;
export const CLOSING: usize = STAY + 8 * MAX_STATES;
export const CHANCE: usize = CLOSING + 8 * MAX_STATES;
export const NEXT: usize = CHANCE + 8 * MAX_STEPS;
export const FIRST_NEXT: usize = NEXT + 4 * MAX_STEPS;
export const MANNER: usize = FIRST_NEXT + 4 * MAX_STATES + 16;
export const RESIDUE: usize = MANNER + MAX_STATES;
export const IS_AWAITING: usize = RESIDUE + MAX_STATES;
/** A set of states has a bit for each. */
export const SET_BYTES: usize = MAX_STATES / 8;
/** For each state, the set of those in which the next visit may be. */
export const SUCCESSORS: usize = IS_AWAITING + MAX_STATES;

export const STRETCH: usize = SUCCESSORS + SET_BYTES * MAX_STATES;
export const MANNER_TIMES: usize = STRETCH + 8 * MAX_STRETCH;
export const MANNER_FREEDOMS: usize = MANNER_TIMES + SEGMENT_BYTES;
export const LOG_CONSTANTS: usize = MANNER_FREEDOMS + SEGMENT_BYTES;
export const CUTS: usize = LOG_CONSTANTS + SEGMENT_BYTES * MAX_DWELL;
export const FIRST_SEGMENT: usize = CUTS + 4 * MAX_CUTS;
export const MEANS: usize = FIRST_SEGMENT + 4 * MAX_CUTS + 16;
export const MEAN_VARIANCES: usize = MEANS + 8 * MAX_SEGMENTS;
/** They come as logs, and are scaled in place. */
export const SEGMENT_WEIGHTS: usize = MEAN_VARIANCES + 8 * MANNERS * MAX_SEGMENTS;
export const OPENING: usize = SEGMENT_WEIGHTS + 8 * MANNERS * MAX_SEGMENTS;

export const ARRIVALS: usize = OPENING + 8 * MAX_STATES;
/** A state, a start and an end for each, the last visit first. */
export const VISITS: usize = ARRIVALS + 8 * RESIDUES * MAX_CUTS;

export const LOG_SCALES: usize = VISITS + 12 * MAX_CUTS;
/** For each cut, the largest mass of a k-mer whose visit begins there. */
export const MOST_BEGUN: usize = LOG_SCALES + 8 * MAX_CUTS;
/** The mass of each state at the cut in hand, all zeros between cuts. */
export const SUMS: usize = MOST_BEGUN + 8 * MAX_CUTS;
/** The states that are weighed against the segment in hand, their masses and their fits. */
export const TRIED: usize = SUMS + 8 * MAX_STATES;
export const TRIED_MASSES: usize = TRIED + 4 * MAX_STATES + 16;
export const TRIED_FITS: usize = TRIED_MASSES + 8 * MAX_STATES + 16;
export const CHOSEN: usize = TRIED_FITS + 8 * MAX_STATES + 16;
/** The states in which a visit may end at cut c lie in ENDING from FIRST_ENDING[c] on. */
export const FIRST_ENDING: usize = CHOSEN + 8 * MAX_STATES;
export const ENDING: usize = FIRST_ENDING + 4 * MAX_CUTS + 16;
/** The forward probability of each entry of ENDING. */
export const ENDED: usize = ENDING + 4 * MAX_CELLS + 16;
/** The same for visits that begin, but BEGUN has a place for each cut and state. */
export const FIRST_BEGINNING: usize = ENDED + 8 * MAX_CELLS + 16;
export const BEGINNING: usize = FIRST_BEGINNING + 4 * MAX_CUTS + 16;
export const BEGUN: usize = BEGINNING + 4 * MAX_CELLS + 16;
export const AFTER_BEGIN: usize = BEGUN + 8 * MAX_CELLS + 16;
/** For each cut, the set of states that have a value in AFTER_BEGIN. */
export const WORTHY: usize = AFTER_BEGIN + 8 * MAX_CELLS + 16;

// Little memory is spare. Without this, only the largest lattices would show that it has run out.
if (WORTHY + SET_BYTES * MAX_CUTS > usize(memory.size()) << 16) unreachable();

export function float(array: usize, index: i32): f64 {
  return load<f64>(array + 8 * index);
}

export function whole(array: usize, index: i32): i32 {
  return load<i32>(array + 4 * index);
}

export function addTo(array: usize, index: i32, value: f64): void {
  store<f64>(array + 8 * index, float(array, index) + value);
}
