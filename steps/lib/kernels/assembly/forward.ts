// The lattice's forward pass. pore/lattice.ts is the plain version, and every sum here is made in
// its order. Which states are in the beam defeats branch prediction, so lists grow without a branch.
import { BEAM } from '../../pore/thresholds';
import { exp, logOfOne } from './arithmetic';
import { addTo, BEGINNING, BEGUN, CHANCE, CUTS, ENDED, ENDING } from './lattice-layout';
import { FIRST_BEGINNING, FIRST_ENDING, FIRST_NEXT, FIRST_SEGMENT, float } from './lattice-layout';
import { FREE, IS_AWAITING, LEVEL, LOG_SCALES, MANNER, MANNERS } from './lattice-layout';
import { MEAN_VARIANCES, MEANS, NEXT, OPENING, SEGMENT_BYTES } from './lattice-layout';
import { SEGMENT_WEIGHTS, SKIP, STAY, SUMS, TRIED, TRIED_MASSES } from './lattice-layout';
import { TRIED_FITS, VARIANCE, whole } from './lattice-layout';

function densities(miss: v128, variance: v128): v128 {
  const widened = f64x2.add(variance, f64x2.mul(f64x2.mul(miss, miss), f64x2.splat(1.0 / 7)));
  const inverse = f64x2.div(f64x2.splat(1), widened);
  const near = f64x2.mul(variance, inverse);
  const cubed = f64x2.mul(f64x2.mul(f64x2.mul(f64x2.splat(0.385), near), near), near);
  return f64x2.mul(f64x2.mul(cubed, inverse), f64x2.sqrt(variance));
}

export function densityOf(segment: i32, state: i32): f64 {
  const at = segment * MANNERS + load<u8>(MANNER + state);
  const miss = f64x2.splat(float(MEANS, segment) - float(LEVEL, state));
  const variance = f64x2.splat(float(VARIANCE, state) + float(MEAN_VARIANCES, at));
  return f64x2.extract_lane(densities(miss, variance), 0);
}

function pairOf(array: usize, first: i32, second: i32): v128 {
  return v128.load64_lane(array + 8 * second, v128.load64_zero(array + 8 * first), 1);
}

/** Brings the weights of the segments that end at a cut to one scale, and gives its log. */
function scaleSegments(cut: i32, start: usize, end: usize): f64 {
  let most = f64x2.splat(-Infinity);
  for (let at = start, from = cut - 1; at < end; at += SEGMENT_BYTES, from--) {
    const before = v128.load64_splat(8 * from, LOG_SCALES);
    const low = f64x2.add(before, v128.load(at));
    const high = f64x2.add(before, v128.load(at, 16));
    v128.store(at, low);
    v128.store(at, high, 16);
    most = f64x2.pmax(f64x2.pmax(most, low), high);
  }
  most = f64x2.pmax(most, v128.shuffle<f64>(most, most, 1, 0));
  for (let at = start; at < end; at += 16) v128.store(at, exp(f64x2.sub(v128.load(at), most)));
  return f64x2.extract_lane(most, 0);
}

/** Lists the visits that begin at `from` and are not under `floor` with this segment. */
function listTried(segment: i32, from: i32, count: i32, floor: f64): i32 {
  const begun = BEGUN + 8 * from * count;
  const weights = SEGMENT_WEIGHTS + SEGMENT_BYTES * segment;
  const end = whole(FIRST_BEGINNING, from + 1);
  let tried = 0;
  for (let entry = whole(FIRST_BEGINNING, from); entry < end; entry++) {
    const state = whole(BEGINNING, entry);
    const mass = float(begun, state) * float(weights, load<u8>(state, MANNER));
    store<i32>(4 * tried, state, TRIED);
    store<f64>(8 * tried, mass, TRIED_MASSES);
    tried += i32(mass >= floor) | i32(state <= FREE);
  }
  // A partner for an odd one out.
  store<i32>(4 * tried, 0, TRIED);
  return tried;
}

/** Adds to SUMS the visits that span this segment, and gives the largest sum so far. */
function addSegment(segment: i32, tried: i32, best: f64): f64 {
  const mean = v128.load64_splat(8 * segment, MEANS);
  const spreads = MEAN_VARIANCES + SEGMENT_BYTES * segment;
  for (let index = 0; index < tried; index += 2) {
    const one = whole(TRIED, index);
    const other = whole(TRIED, index + 1);
    const spread = pairOf(spreads, load<u8>(one, MANNER), load<u8>(other, MANNER));
    const variance = f64x2.add(pairOf(VARIANCE, one, other), spread);
    const fits = densities(f64x2.sub(mean, pairOf(LEVEL, one, other)), variance);
    v128.store(8 * index, fits, TRIED_FITS);
  }
  for (let index = 0; index < tried; index++) {
    const state = whole(TRIED, index);
    const mass = float(TRIED_MASSES, index);
    // The best may have risen since the list was made.
    const counts = i32(mass >= BEAM * best) | i32(state <= FREE);
    if (!counts) continue;
    const sum = float(SUMS, state) + mass * float(TRIED_FITS, index);
    store<f64>(8 * state, sum, SUMS);
    if (sum > best) best = sum;
  }
  return best;
}

function endVisits(cut: i32, count: i32): void {
  const first = whole(FIRST_SEGMENT, cut);
  const last = whole(FIRST_SEGMENT, cut + 1);
  const start = SEGMENT_WEIGHTS + SEGMENT_BYTES * first;
  const end = SEGMENT_WEIGHTS + SEGMENT_BYTES * last;
  const logScale = scaleSegments(cut, start, end);
  let best: f64 = 0;
  for (let segment = first, from = cut - 1; segment < last; segment++, from--) {
    best = addSegment(segment, listTried(segment, from, count, BEAM * best), best);
  }
  const perBest = 1 / best;
  let kept = whole(FIRST_ENDING, cut);
  for (let state = 0; state < count; state++) {
    const mass = float(SUMS, state) * perBest;
    store<f64>(8 * state, 0, SUMS);
    store<i32>(4 * kept, state, ENDING);
    store<f64>(8 * kept, mass, ENDED);
    kept += i32(mass > BEAM) | i32(state <= FREE);
  }
  store<i32>(4 * (cut + 1), kept, FIRST_ENDING);
  for (let at = start; at < end; at += 16) {
    v128.store(at, f64x2.mul(v128.load(at), f64x2.splat(perBest)));
  }
  store<f64>(8 * cut, logScale + logOfOne(best), LOG_SCALES);
}

function beginVisits(cut: i32, count: i32, isQuiet: i32): void {
  const begun = BEGUN + 8 * cut * count;
  for (let entry = whole(FIRST_ENDING, cut); entry < whole(FIRST_ENDING, cut + 1); entry++) {
    const state = whole(ENDING, entry);
    const mass = float(ENDED, entry);
    addTo(begun, state, mass * float(STAY, state));
    for (let step = whole(FIRST_NEXT, state); step < whole(FIRST_NEXT, state + 1); step++) {
      const target = whole(NEXT, step);
      const moved = mass * float(CHANCE, step);
      const skipped = moved * float(SKIP, target);
      addTo(begun, target, moved - skipped);
      if (skipped < BEAM) continue;
      for (let leap = whole(FIRST_NEXT, target); leap < whole(FIRST_NEXT, target + 1); leap++) {
        addTo(begun, whole(NEXT, leap), skipped * float(CHANCE, leap));
      }
    }
  }
  let kept = whole(FIRST_BEGINNING, cut);
  for (let state = 0; state < count; state++) {
    const isOpen = i32(float(begun, state) > BEAM) & ~(isQuiet & load<u8>(state, IS_AWAITING));
    const isKept = isOpen | i32(state <= FREE);
    store<i64>(begun + 8 * state, load<i64>(begun + 8 * state) & i64(-isKept));
    store<i32>(4 * kept, state, BEGINNING);
    kept += isKept;
  }
  store<i32>(4 * (cut + 1), kept, FIRST_BEGINNING);
}

/** OPENING holds the chances of the first states, as far as the free one. */
export function goForward(count: i32, cuts: i32, quietFrom: f64): void {
  memory.fill(BEGUN, 0, 8 * cuts * count);
  for (let state = 0; state <= FREE; state++) {
    store<f64>(8 * state, float(OPENING, state), BEGUN);
    store<i32>(4 * state, state, BEGINNING);
  }
  store<i32>(FIRST_BEGINNING, FREE + 1, 4);
  store<f64>(LOG_SCALES, 0);
  store<i32>(FIRST_ENDING, 0, 4);
  for (let cut = 1; cut < cuts; cut++) {
    endVisits(cut, count);
    beginVisits(cut, count, i32(f64(whole(CUTS, cut)) > quietFrom));
  }
}
