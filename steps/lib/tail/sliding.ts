// The sliding route for cDNA: overlapping windows over the raw tail and its flanks.
import { WINDOW_LENGTH } from '../model/interface.ts';
import { quantiles } from './histogram.ts';

/** Samples taken on each side of the tail, where the read has them. */
export const FLANK_LENGTH = 100;
export const SLIDING_STEP = 25;
const HALF_WINDOW = WINDOW_LENGTH / 2;
/** Makes a median absolute deviation estimate a normal standard deviation. */
const MAD_TO_SD = 1.4826;
const NOISE_UNITS = 8;

function median(values: Float64Array): number {
  const sorted = values.toSorted();
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** From first differences, which slow drift and a few residues hardly change. */
function noiseOf(tail: Int16Array): number {
  const steps = Float64Array.from(tail.subarray(1), (value, index) => value - tail[index]!);
  const centre = median(steps);
  const noise = (MAD_TO_SD * median(steps.map((step) => Math.abs(step - centre)))) / Math.SQRT2;
  return noise > 0 ? noise : 1;
}

/** The samples in [-1, 1], around the level of the tail, which is `samples[tailStart, tailEnd)`. */
export function squashSignal(
  samples: Int16Array,
  tailStart: number,
  tailEnd: number,
): Float32Array {
  const tail = samples.subarray(tailStart, tailEnd);
  const level = quantiles(tail, [0.5])[0]!;
  const noise = noiseOf(tail);
  return Float32Array.from(samples, (value) => Math.tanh((value - level) / noise / NOISE_UNITS));
}

/** Where each window starts, leaving out those that would leave the samples. */
export function slidingStarts(sampleCount: number, tailStart: number, tailEnd: number): number[] {
  const starts: number[] = [];
  for (let centre = tailStart - HALF_WINDOW; centre <= tailEnd + HALF_WINDOW;) {
    if (centre >= HALF_WINDOW && centre + HALF_WINDOW <= sampleCount) {
      starts.push(centre - HALF_WINDOW);
    }
    centre += SLIDING_STEP;
  }
  return starts;
}
