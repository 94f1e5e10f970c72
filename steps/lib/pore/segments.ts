// Cuts a stretch wherever the pore may have stepped, and weighs each segment between two cuts as
// one visit of one k-mer: by its scatter about its own mean, and by how long it lasts.
import { borrow } from '../kernels/borrow.ts';
import { exp, log } from './arithmetic.ts';
import { Scratch } from './scratch.ts';

/**
 * How a visit of a state behaves. Its noise is drawn around `times` the tail's, as firmly as
 * `freedom` points say. It lasts about `dwell` bases, but a share `brief` of visits is far shorter.
 */
export const MANNERS = [
  { times: 1, freedom: 8, dwell: 1, brief: 0.1 },
  { times: 1.2, freedom: 2, dwell: 0.55, brief: 0.3 },
  { times: 1.7, freedom: 2, dwell: 1, brief: 0.1 },
  { times: 1, freedom: 4, dwell: 1.25, brief: 0 },
];
export const [STEADY, RESTLESS, FLICKERING, HELD] = [0, 1, 2, 3];
export const MANNER_COUNT = MANNERS.length;

/** Longer visits are several segments. */
const LONGEST_BASES = 3.5;
/** Cuts are at most this far apart, as k-mers of one level show no step. */
const WIDEST_CUT_BASES = 0.4;
const STEP_NOISES = 2.5;
const RAMP_NOISES = 2;

/** Mostly a gamma of shape 3, with shares of stalls and of brief visits. */
function dwellDensity(bases: number, brief: number): number {
  const usual = 13.5 * bases * bases * exp(-3 * bases);
  return (0.85 - brief) * usual + 0.15 * bases * exp(-bases) + brief * 3 * exp(-3 * bases);
}

/**
 * By the number of points: the log of the dwell's chance, and of the constant in the likelihood of
 * normal points whose variance is drawn from an inverse gamma. `freedom` must be even.
 */
function logConstants(
  { freedom, dwell, brief }: (typeof MANNERS)[number],
  perBase: number,
): Float64Array {
  const constants = new Float64Array(Math.ceil(LONGEST_BASES * perBase) + 1);
  // Gamma(h + 1/2) / Gamma(h), from h = 1 upwards.
  let ratio = Math.sqrt(Math.PI) / 2;
  let half = 1;
  for (; half < freedom / 2; half += 0.5) ratio = half / ratio;
  let constant = (freedom / 2) * log(freedom);
  for (let count = 1; count < constants.length; count++, half += 0.5) {
    const chance = dwellDensity(count / (perBase * dwell), brief) / (perBase * dwell);
    constants[count] = constant + log(chance / Math.sqrt(count));
    constant += log(ratio / Math.sqrt(Math.PI));
    ratio = half / ratio;
  }
  return constants;
}

function placeCuts(points: Float64Array, noise: number, pointsPerBase: number): number[] {
  const widest = Math.max(1, Math.round(WIDEST_CUT_BASES * pointsPerBase));
  const cuts = [0];
  const stepAt = (point: number): number => Math.abs(points[point]! - points[point - 1]!);
  for (let last = 0; last < points.length; cuts.push(last)) {
    // The first clear step within reach, or else the largest one in its further part.
    const reach = last + widest + 1;
    let best = last + 1;
    while (best < points.length && best <= reach && stepAt(best) < STEP_NOISES * noise) best++;
    if (best > reach) {
      best = reach;
      for (let point = Math.max(last + 1, reach - 2); point < reach; point++) {
        if (stepAt(point) > stepAt(best)) best = point;
      }
    }
    last = best;
  }
  return cuts;
}

/** The segments that end at one cut lie side by side, the shortest first. */
export interface CutStretch {
  points: Float64Array;
  noise: number;
  /** In points, from 0 to the stretch's length. */
  cuts: number[];
  /** Those that end at cut c are from `first[c]` to `first[c + 1]`. */
  first: number[];
  /** For each number of points in a segment, and each manner. */
  constants: Float64Array;
}

export interface Segments extends Pick<CutStretch, 'cuts' | 'first'> {
  means: Float64Array;
  /** These two hold a value for each segment and manner. */
  logWeights: Float64Array;
  meanVariances: Float64Array;
}

function countSegments(cuts: number[], longest: number): number[] {
  const first = [0];
  for (let cut = 0, from = 0; cut < cuts.length; cut++) {
    while (cuts[cut]! - cuts[from]! > longest) from++;
    first[cut + 1] = first[cut]! + cut - from;
  }
  return first;
}

const constantsBySpeed = new Map<number, Float64Array>();

function constantsAt(pointsPerBase: number): Float64Array {
  if (!constantsBySpeed.has(pointsPerBase)) {
    const byManner = MANNERS.map((manner) => logConstants(manner, pointsPerBase));
    const byCount = Array.from(byManner[0]!, (_, count) => byManner.map((all) => all[count]!));
    constantsBySpeed.set(pointsPerBase, Float64Array.from(byCount.flat()));
  }
  return constantsBySpeed.get(pointsPerBase)!;
}

export function cutStretch(points: Float64Array, noise: number, pointsPerBase: number): CutStretch {
  const cuts = placeCuts(points, noise, pointsPerBase);
  const constants = constantsAt(pointsPerBase);
  const first = countSegments(cuts, constants.length / MANNER_COUNT - 1);
  return { points, noise, cuts, first, constants };
}

const scratch = new Scratch();

/** The result lasts until the next call. */
export function weighSegments({ points, noise, cuts, first, constants }: CutStretch): Segments {
  const total = first[cuts.length]!;
  const memory = scratch.take(total * (1 + 2 * MANNER_COUNT));
  const means = memory.subarray(0, total);
  const logWeights = memory.subarray(total, total * (1 + MANNER_COUNT));
  const meanVariances = memory.subarray(total * (1 + MANNER_COUNT));
  const logNoises = MANNERS.map(({ times }) => log(times * noise));

  for (let cut = 1; cut < cuts.length; cut++) {
    const end = cuts[cut]!;
    // A cut stands for the points around it.
    const logWidth = log(((cuts[cut + 1] ?? end + 1) - cuts[cut - 1]!) / 2);
    let sum = 0;
    let squares = 0;
    for (let segment = first[cut]!, from = cut - 1; segment < first[cut + 1]!; segment++, from--) {
      for (let point = cuts[from]!; point < cuts[from + 1]!; point++) {
        sum += points[point]!;
        squares += points[point]! * points[point]!;
      }
      const count = end - cuts[from]!;
      const scatter = Math.max(0, squares - (sum * sum) / count);
      means[segment] = sum / count;
      for (let manner = 0; manner < MANNER_COUNT; manner++) {
        const { times, freedom } = MANNERS[manner]!;
        const variance = times * times * noise * noise;
        const misfit = freedom + scatter / variance;
        const degrees = freedom + count - 1;
        const logFit = -(degrees / 2) * log(misfit) - (count - 1) * logNoises[manner]!;
        const at = segment * MANNER_COUNT + manner;
        logWeights[at] = constants[count * MANNER_COUNT + manner]! + logFit + logWidth;
        meanVariances[at] = (variance * misfit) / (degrees * count);
      }
    }
  }
  return { cuts, first, means, logWeights, meanVariances };
}

/** A scaled copy, in which a point that caught a large step halfway goes to the nearer side. */
export function withoutRamps(points: Float64Array, noise: number, scale: number): Float64Array {
  const result = borrow(Float64Array, points.length);
  for (let index = 0; index < points.length; index++) {
    const point = points[index]!;
    const rise = point - points[Math.max(0, index - 1)]!;
    const rest = points[Math.min(points.length - 1, index + 1)]! - point;
    const nearer = Math.abs(rise) < Math.abs(rest) ? -rise : rest;
    const isRamp = rise * rest > 0 && Math.abs(nearer) > RAMP_NOISES * noise;
    result[index] = scale * (isRamp ? point + nearer : point);
  }
  return result;
}
