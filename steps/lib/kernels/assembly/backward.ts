// The lattice's backward pass and its likeliest visits. pore/lattice.ts is the plain version.
import { NEGLIGIBLE } from '../../pore/thresholds';
import { densityOf } from './forward';
import { addTo, AFTER_BEGIN, ARRIVALS, BEGUN, CHANCE, CHOSEN, CLOSING } from './lattice-layout';
import { CUTS, ENDED, ENDING, FIRST_ENDING, FIRST_NEXT, FIRST_SEGMENT } from './lattice-layout';
import { float, FREE, MANNER, MANNERS, NEXT, RESIDUE, RESIDUES } from './lattice-layout';
import { SEGMENT_WEIGHTS, SET_BYTES, SKIP, STAY, SUCCESSORS } from './lattice-layout';
import { VISITS, WORTHY, whole } from './lattice-layout';

/** Arrivals that nobody reads. */
const UNUSED = memory.data(8 * RESIDUES, 8);

function include(set: usize, state: i32): void {
  store<u8>(set + (state >> 3), i32(load<u8>(set + (state >> 3))) | (1 << (state & 7)));
}

/** Writes SUCCESSORS. Few states lead to one of any worth, and the others need no step back. */
export function linkStates(count: i32): void {
  memory.fill(SUCCESSORS, 0, SET_BYTES * count);
  for (let state = 0; state < count; state++) {
    const set = SUCCESSORS + SET_BYTES * state;
    include(set, state);
    for (let step = whole(FIRST_NEXT, state); step < whole(FIRST_NEXT, state + 1); step++) {
      const target = whole(NEXT, step);
      include(set, target);
      for (let leap = whole(FIRST_NEXT, target); leap < whole(FIRST_NEXT, target + 1); leap++) {
        include(set, whole(NEXT, leap));
      }
    }
  }
}

function leadsInto(state: i32, set: usize): bool {
  let shared = i64x2.splat(0);
  for (let at: usize = 0; at < SET_BYTES; at += 16) {
    const successors = v128.load(SET_BYTES * state + at, SUCCESSORS);
    shared = v128.or(shared, v128.and(successors, v128.load(set + at)));
  }
  return v128.any_true(shared);
}

function leadsTo(state: i32, target: i32): bool {
  return ((load<u8>(SET_BYTES * state + (target >> 3), SUCCESSORS) >> u8(target & 7)) & 1) === 1;
}

function fitOf(segment: i32, state: i32): f64 {
  const weight = float(SEGMENT_WEIGHTS, segment * MANNERS + load<u8>(state, MANNER));
  return weight * densityOf(segment, state);
}

function addArrival(arrivals: usize, state: i32, mass: f64): void {
  const residue = i32(load<i8>(state, RESIDUE));
  if (residue >= 0) addTo(arrivals, residue, mass);
}

function stepBack(state: i32, worth: usize, mass: f64, arrivals: usize): f64 {
  let total = float(STAY, state) * float(worth, state);
  for (let step = whole(FIRST_NEXT, state); step < whole(FIRST_NEXT, state + 1); step++) {
    const target = whole(NEXT, step);
    const skipping = float(CHANCE, step) * float(SKIP, target);
    let through = (float(CHANCE, step) - skipping) * float(worth, target);
    const end = skipping > 0 ? whole(FIRST_NEXT, target + 1) : 0;
    for (let leap = whole(FIRST_NEXT, target); leap < end; leap++) {
      const landing = whole(NEXT, leap);
      const part = skipping * float(CHANCE, leap) * float(worth, landing);
      through += part;
      addArrival(arrivals, landing, mass * part);
    }
    addArrival(arrivals, target, mass * through);
    total += through;
  }
  return total;
}

/** Writes ARRIVALS, after the forward pass. */
export function goBackward(count: i32, cuts: i32): void {
  memory.fill(AFTER_BEGIN, 0, 8 * cuts * count);
  memory.fill(WORTHY, 0, SET_BYTES * cuts);
  memory.fill(ARRIVALS, 0, 8 * cuts * RESIDUES);
  const last = cuts - 1;
  let total: f64 = 0;
  for (let entry = whole(FIRST_ENDING, last); entry < whole(FIRST_ENDING, cuts); entry++) {
    total += float(ENDED, entry) * float(CLOSING, whole(ENDING, entry));
  }
  for (let cut = last; cut > 0; cut--) {
    const start = whole(FIRST_SEGMENT, cut);
    for (let entry = whole(FIRST_ENDING, cut); entry < whole(FIRST_ENDING, cut + 1); entry++) {
      const state = whole(ENDING, entry);
      if (cut < last && !leadsInto(state, WORTHY + SET_BYTES * cut)) continue;
      const mass = float(ENDED, entry);
      const worth =
        cut === last
          ? float(CLOSING, state) / total
          : stepBack(state, AFTER_BEGIN + 8 * cut * count, mass, ARRIVALS + 8 * cut * RESIDUES);
      if (mass * worth < NEGLIGIBLE) continue;
      for (let segment = start; segment < whole(FIRST_SEGMENT, cut + 1); segment++) {
        const from = cut - 1 + start - segment;
        if (float(BEGUN, from * count + state) <= 0) continue;
        addTo(AFTER_BEGIN, from * count + state, worth * fitOf(segment, state));
        include(WORTHY + SET_BYTES * from, state);
      }
    }
  }
}

/** `following` is the state of the next visit, which CHOSEN marks, or -1 at the last cut. */
function likeliestState(cut: i32, following: i32): i32 {
  let rival = 0;
  let kmer = 0;
  let ofRival: f64 = -1;
  let ofKmer: f64 = -1;
  let ofKmers: f64 = 0;
  for (let entry = whole(FIRST_ENDING, cut); entry < whole(FIRST_ENDING, cut + 1); entry++) {
    const state = whole(ENDING, entry);
    let onwards: f64 = 0;
    if (following < 0) onwards = float(CLOSING, state);
    else if (leadsTo(state, following)) onwards = stepBack(state, CHOSEN, 0, UNUSED);
    const weight = float(ENDED, entry) * onwards;
    if (state > FREE) ofKmers += weight;
    if (weight <= (state > FREE ? ofKmer : ofRival)) continue;
    if (state > FREE) {
      kmer = state;
      ofKmer = weight;
    } else {
      rival = state;
      ofRival = weight;
    }
  }
  return ofKmers > ofRival ? kmer : rival;
}

function likeliestStart(cut: i32, state: i32, count: i32): i32 {
  const start = whole(FIRST_SEGMENT, cut);
  let best = cut - 1;
  let ofBest: f64 = -1;
  for (let segment = start; segment < whole(FIRST_SEGMENT, cut + 1); segment++) {
    const from = cut - 1 + start - segment;
    const weight = float(BEGUN, from * count + state) * fitOf(segment, state);
    if (weight <= ofBest) continue;
    best = from;
    ofBest = weight;
  }
  return best;
}

/** Writes VISITS, after the forward pass, and gives their number. */
export function traceBack(count: i32, cuts: i32): i32 {
  let visits = 0;
  for (let cut = cuts - 1, state = -1; cut > 0; visits++) {
    state = likeliestState(cut, state);
    const from = likeliestStart(cut, state, count);
    store<i32>(12 * visits, state, VISITS);
    store<i32>(12 * visits, whole(CUTS, from), VISITS + 4);
    store<i32>(12 * visits, whole(CUTS, cut), VISITS + 8);
    memory.fill(CHOSEN, 0, 8 * count);
    store<f64>(8 * state, 1, CHOSEN);
    cut = from;
  }
  return visits;
}
