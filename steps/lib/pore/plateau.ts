// From raw samples to points that measure how far the current is from the tail's own level.
import { clamp } from './arithmetic.ts';
import { BASELINE_HALF_WIDTH_BASES, DRIFT_REACH, LOWEST_NOISE } from './thresholds.ts';
import { MOST_SORTED, PRIOR_BASES } from './thresholds.ts';

export interface Span {
  start: number;
  /** Exclusive. */
  end: number;
}

export interface Plateau {
  /** In pA from the tail's level there. */
  points: Float64Array;
  /** The tail's level at a point. It drifts. */
  levelAt: (point: number) => number;
  level: number;
  /** The standard deviation of an undisturbed point. */
  noise: number;
}

/** A faint residue must not pass for drift. */
const FAINT_SHARE = 0.4;

/** Medians ignore the lone spikes that real signal has. */
export function toPoints(
  samples: Int16Array,
  size: number,
  { offset, scale }: { offset: number; scale: number },
): Float64Array {
  const points = new Float64Array(Math.floor(samples.length / size));
  for (let point = 0, at = 0; point < points.length; point++, at += size) {
    const a = samples[at]!;
    const b = samples[at + 1]!;
    const c = samples[at + 2]!;
    // Of three samples, a fourth that repeats the median leaves it as it is.
    const d = size === 4 ? samples[at + 3]! : higher(lower(a, b), lower(higher(a, b), c));
    const middle = higher(lower(a, b), lower(c, d)) + lower(higher(a, b), higher(c, d));
    points[point] = (middle / 2 + offset) * scale;
  }
  return points;
}

// Noise defeats branch prediction, so these two have no branch.
const lower = (a: number, b: number): number => b + ((a - b) & ((a - b) >> 31));
const higher = (a: number, b: number): number => a - ((a - b) & ((a - b) >> 31));

const sorted = new Float64Array(MOST_SORTED);

function roughLevel(points: Float64Array, { start, end }: Span): number {
  const count = Math.min(MOST_SORTED, end - start);
  for (let index = 0; index < count; index++) {
    sorted[index] = points[start + Math.floor(((index + 0.5) * (end - start)) / count)]!;
  }
  return sorted.subarray(0, count).sort()[count >> 1]!;
}

/** Takes from each block the mean of nearby ones that lie wholly near the level, and returns those. */
function removeDrift(points: Float64Array, level: number, reach: number, block: number): number[] {
  const blocks = Math.ceil(points.length / block);
  const sums = [0];
  const counts = [0];
  for (let index = 0; index < blocks; index++) {
    const end = Math.min(points.length, (index + 1) * block);
    let sum = 0;
    let squares = 0;
    for (let point = index * block; point < end; point++) {
      const offset = points[point]! - level;
      sum += offset;
      squares += offset * offset;
    }
    const count = end - index * block;
    const isNear = squares < count * reach * reach;
    sums[index + 1] = sums[index]! + (isNear ? sum : 0);
    counts[index + 1] = counts[index]! + (isNear ? count : 0);
  }
  const baseline: number[] = [];
  for (let index = 0; index < blocks; index++) {
    const from = Math.max(0, index - BASELINE_HALF_WIDTH_BASES);
    const to = Math.min(blocks, index + BASELINE_HALF_WIDTH_BASES + 1);
    const local =
      level + (sums[to]! - sums[from]!) / (counts[to]! - counts[from]! + PRIOR_BASES * block);
    const end = Math.min(points.length, (index + 1) * block);
    for (let point = index * block; point < end; point++) points[point]! -= local;
    baseline.push(local);
  }
  return baseline;
}

/** The root mean square of the points that are not far out, in two narrowing rounds. */
function noiseOf(points: Float64Array, { start, end }: Span): number {
  let noise = DRIFT_REACH / 2;
  for (let round = 0; round < 2; round++) {
    const limit = 9 * noise * noise;
    let squares = 0;
    let count = 0;
    for (let point = start; point < end; point++) {
      const square = points[point]! * points[point]!;
      if (square > limit) continue;
      squares += square;
      count++;
    }
    noise = clamp(count > 0 ? Math.sqrt(squares / count) : noise, LOWEST_NOISE, DRIFT_REACH);
  }
  return noise;
}

export function driftScales(
  pointsPerBase: number,
  faintestStep: number,
): { block: number; reach: number } {
  const block = Math.max(1, Math.round(pointsPerBase));
  return { block, reach: Math.min(DRIFT_REACH, FAINT_SHARE * faintestStep) };
}

/** `values` holds the level of each block, from `first` to its end. */
export function levelsOf(
  values: ArrayLike<number>,
  first: number,
  block: number,
): Plateau['levelAt'] {
  return (point) => values[clamp(first + Math.floor(point / block), first, values.length - 1)]!;
}

/** Takes over `points`, which are in pA. `tail` is where most of them are plateau. */
export function measurePlateau(
  points: Float64Array,
  tail: Span,
  pointsPerBase: number,
  faintestStep: number,
): Plateau {
  const level = roughLevel(points, tail);
  const { block, reach } = driftScales(pointsPerBase, faintestStep);
  const baseline = removeDrift(points, level, reach, block);
  const levelAt = levelsOf(baseline, 0, block);
  return { points, levelAt, level, noise: noiseOf(points, tail) };
}
