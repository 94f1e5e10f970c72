import { quantiles } from './histogram.ts';
import { roundHalfEven } from './rounding.ts';

/** Points of a prepared tail for each raw sample. */
export const RESAMPLING_RATE = 0.2;
export const CLIPPING_QUANTILES = [0.005, 0.995] as const;

export function preparedLength(sampleCount: number): number {
  return Math.ceil(RESAMPLING_RATE * sampleCount);
}

function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** Shrinks a series to a fifth by linear interpolation, holding its values to [low, high]. */
export function resample(values: Int16Array, low = -0x8000, high = 0x7fff): Int16Array {
  const points = new Int16Array(preparedLength(values.length));
  const last = values.length - 1;
  const step = points.length > 1 ? last / (points.length - 1) : 0;
  for (let point = 0; point < points.length; point++) {
    // Counted from 1, as R does: the rounding of this sum decides which way a half goes.
    const place = point > 0 && point === points.length - 1 ? values.length : 1 + point * step;
    const whole = place | 0;
    const left = clamp(values[whole - 1]!, low, high);
    const right = clamp(values[whole < last ? whole : last]!, low, high);
    points[point] = roundHalfEven(left + (right - left) * (place - whole));
  }
  return points;
}

/** Clips the extremes of a raw tail and resamples it. The tail must not be empty. */
export function prepareTail(raw: Int16Array): Int16Array {
  const [low, high] = quantiles(raw, CLIPPING_QUANTILES);
  return resample(raw, low! | 0, high! | 0);
}

/** The raw sample, counted from the tail's start, that a point of the prepared tail stands for. */
export function sampleOfPoint(point: number, sampleCount: number): number {
  const points = preparedLength(sampleCount);
  return points > 1 ? Math.round((point * (sampleCount - 1)) / (points - 1)) : 0;
}
