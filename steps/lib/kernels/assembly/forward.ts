// The lattice's forward pass. pore/lattice.ts is the plain version, and every sum here is made in
// its order. Which states are in the beam defeats branch prediction, so few branches ask that.
import { BEAM } from '../../pore/thresholds';
import { both, exp, logOfOne, ONE } from './arithmetic';
import { addTo, BEGINNING, BEGUN, CHANCE, CUTS, ENDED, ENDING } from './lattice-layout';
import { FIRST_BEGINNING, FIRST_ENDING, FIRST_NEXT, FIRST_SEGMENT, float } from './lattice-layout';
import { FREE, IS_AWAITING, LEVEL, LOG_SCALES, MANNER, MANNERS } from './lattice-layout';
import { MEAN_VARIANCES, MEANS, NEXT, OPENING, SEGMENT_BYTES } from './lattice-layout';
import { SEGMENT_WEIGHTS, SKIP, STAY, SUMS, TRIED, TRIED_MASSES } from './lattice-layout';
import { MOST_BEGUN, TRIED_FITS, VARIANCE, whole } from './lattice-layout';

const PER_FREEDOM = memory.data<f64>([1.0 / 7]);
const PEAK = memory.data<f64>([0.385]);

function densities(miss: v128, variance: v128): v128 {
  const widened = f64x2.add(variance, f64x2.mul(f64x2.mul(miss, miss), both(PER_FREEDOM)));
  const inverse = f64x2.div(both(ONE), widened);
  const near = f64x2.mul(variance, inverse);
  const cubed = f64x2.mul(f64x2.mul(f64x2.mul(both(PEAK), near), near), near);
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
  const start = whole(FIRST_BEGINNING, from);
  const heaviest = f64x2.pmax(v128.load(weights), v128.load(weights, 16));
  const most = f64x2.mul(heaviest, v128.load64_splat(8 * from, MOST_BEGUN));
  const isHopeless = i64x2.all_true(f64x2.lt(most, f64x2.splat(floor)));
  const end = isHopeless ? start + FREE + 1 : whole(FIRST_BEGINNING, from + 1);
  let tried = 0;
  for (let entry = start; entry < end; entry++) {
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

/** A bit for each of 64 states from `first` on: whether its scaled sum keeps it in the beam. */
function inBeam(first: i32, count: i32, scale: f64): u64 {
  const beam = f64x2.splat(BEAM);
  const scales = f64x2.splat(scale);
  let bits: u64 = first === 0 ? (2 << FREE) - 1 : 0;
  for (let state = first, end = min(count, first + 64); state < end; state += 4) {
    const low = f64x2.gt(f64x2.mul(v128.load(8 * state, SUMS), scales), beam);
    const high = f64x2.gt(f64x2.mul(v128.load(8 * state, SUMS + 16), scales), beam);
    bits |= u64(i32x4.bitmask(v128.shuffle<i32>(low, high, 0, 2, 4, 6))) << u64(state - first);
  }
  return bits;
}

function clearSums(count: i32): void {
  for (let at = 0; at < 8 * count; at += 16) v128.store(at, f64x2.splat(0), SUMS);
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
  for (let from = 0; from < count; from += 64) {
    for (let bits = inBeam(from, count, perBest); bits; bits &= bits - 1, kept++) {
      const state = from + i32(ctz(bits));
      store<i32>(4 * kept, state, ENDING);
      store<f64>(8 * kept, float(SUMS, state) * perBest, ENDED);
    }
  }
  clearSums(count);
  store<i32>(4 * (cut + 1), kept, FIRST_ENDING);
  for (let at = start; at < end; at += 16) {
    v128.store(at, f64x2.mul(v128.load(at), f64x2.splat(perBest)));
  }
  store<f64>(8 * cut, logScale + logOfOne(best), LOG_SCALES);
}

function beginVisits(cut: i32, count: i32, isQuiet: i32): void {
  for (let entry = whole(FIRST_ENDING, cut); entry < whole(FIRST_ENDING, cut + 1); entry++) {
    const state = whole(ENDING, entry);
    const mass = float(ENDED, entry);
    addTo(SUMS, state, mass * float(STAY, state));
    for (let step = whole(FIRST_NEXT, state); step < whole(FIRST_NEXT, state + 1); step++) {
      const target = whole(NEXT, step);
      const moved = mass * float(CHANCE, step);
      const skipped = moved * float(SKIP, target);
      addTo(SUMS, target, moved - skipped);
      if (skipped < BEAM) continue;
      for (let leap = whole(FIRST_NEXT, target); leap < whole(FIRST_NEXT, target + 1); leap++) {
        addTo(SUMS, whole(NEXT, leap), skipped * float(CHANCE, leap));
      }
    }
  }
  let kept = whole(FIRST_BEGINNING, cut);
  let most = f64x2.splat(0);
  for (let from = 0; from < count; from += 64) {
    for (let bits = inBeam(from, count, 1); bits; bits &= bits - 1) {
      const state = from + i32(ctz(bits));
      if (state > FREE) {
        if (isQuiet & load<u8>(state, IS_AWAITING)) continue;
        most = f64x2.pmax(most, v128.load64_zero(8 * state, SUMS));
      }
      store<f64>(8 * (cut * count + state), float(SUMS, state), BEGUN);
      store<i32>(4 * kept++, state, BEGINNING);
    }
  }
  clearSums(count);
  v128.store64_lane(8 * cut, most, 0, MOST_BEGUN);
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
  store<f64>(MOST_BEGUN, 0);
  store<i32>(FIRST_ENDING, 0, 4);
  for (let cut = 1; cut < cuts; cut++) {
    endVisits(cut, count);
    beginVisits(cut, count, i32(f64(whole(CUTS, cut)) > quietFrom));
  }
}
