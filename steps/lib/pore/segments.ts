// Cuts a stretch wherever the pore may have stepped, and weighs each segment between two cuts as
// one visit of one k-mer: by its scatter about its own mean, and by how long it lasts.
import { exp, log } from './arithmetic.ts';

/** The noise of a visit is drawn around `times` the tail's, as firmly as `freedom` points say. */
const STEADY = { times: 1, freedom: 10 };
const NOISY = { times: 2, freedom: 2 };
/** Longer visits are several segments. */
const LONGEST_BASES = 4;
/** Cuts are at most this far apart, as k-mers of one level show no step. */
const WIDEST_CUT_BASES = 0.4;
const STEP_NOISES = 2.5;

export interface Noise {
  /** By the number of points: the constant of the scatter's likelihood, with the dwell's. */
  constants: Float64Array;
  freedom: number;
  priorSquares: number;
}

/** Mostly a gamma of shape 3, with a share of stalls and of very short visits. */
function dwellDensity(bases: number): number {
  return 0.8 * 13.5 * bases * bases * exp(-3 * bases) + (0.2 / 1.5) * exp(-bases / 1.5);
}

/** Points are normal, with a variance drawn from an inverse gamma. `freedom` must be even. */
function describeNoise({ times, freedom }: typeof STEADY, noise: number, perBase: number): Noise {
  const priorSquares = freedom * times * times * noise * noise;
  const constants = new Float64Array(Math.ceil(LONGEST_BASES * perBase) + 1);
  // Gamma(h + 1/2) / Gamma(h), from h = 1 upwards.
  let ratio = Math.sqrt(Math.PI) / 2;
  let half = 1;
  for (; half < freedom / 2; half += 0.5) ratio = half / ratio;
  let constant = (freedom / 2) * log(priorSquares);
  for (let count = 1; count < constants.length; count++, half += 0.5) {
    constants[count] = constant + log(dwellDensity(count / perBase) / perBase / Math.sqrt(count));
    constant += log(ratio / Math.sqrt(Math.PI));
    ratio = half / ratio;
  }
  return { constants, freedom, priorSquares };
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

export class Segments {
  /** In points, from 0 to the stretch's length. */
  readonly cuts: number[];
  /** The most points in a segment. */
  readonly longest: number;
  /** What `measure` found. The two lists are for steady and for noisy states. */
  mean = 0;
  readonly logWeight = new Float64Array(2);
  readonly meanVariance = new Float64Array(2);
  readonly #noises: Noise[];
  readonly #sums: Float64Array;
  readonly #squares: Float64Array;
  /** A cut stands for the points around it. */
  readonly #logWidths: number[];

  constructor(points: Float64Array, noise: number, pointsPerBase: number) {
    const cuts = placeCuts(points, noise, pointsPerBase);
    this.cuts = cuts;
    this.#noises = [STEADY, NOISY].map((kind) => describeNoise(kind, noise, pointsPerBase));
    this.longest = this.#noises[0]!.constants.length - 1;
    this.#sums = new Float64Array(points.length + 1);
    this.#squares = new Float64Array(points.length + 1);
    for (let point = 0; point < points.length; point++) {
      this.#sums[point + 1] = this.#sums[point]! + points[point]!;
      this.#squares[point + 1] = this.#squares[point]! + points[point]! * points[point]!;
    }
    this.#logWidths = cuts.map((at, cut) =>
      log(((cuts[cut + 1] ?? at + 1) - (cuts[cut - 1] ?? at - 1)) / 2),
    );
  }

  /** Looks at the segment between two cuts, given by their numbers. */
  measure(from: number, to: number): void {
    const start = this.cuts[from]!;
    const end = this.cuts[to]!;
    const count = end - start;
    const sum = this.#sums[end]! - this.#sums[start]!;
    this.mean = sum / count;
    const scatter = Math.max(0, this.#squares[end]! - this.#squares[start]! - sum * this.mean);
    for (let kind = 0; kind < 2; kind++) {
      const { constants, freedom, priorSquares } = this.#noises[kind]!;
      const squares = priorSquares + scatter;
      const degrees = freedom + count - 1;
      this.logWeight[kind] =
        constants[count]! - (degrees / 2) * log(squares) + this.#logWidths[to]!;
      this.meanVariance[kind] = squares / (degrees * count);
    }
  }
}
