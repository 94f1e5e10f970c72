// The finder looks at the signal in blocks of half a base: short enough to resolve one residue,
// long enough to average the noise away.

export const BLOCKS_PER_BASE = 2;

/** In ADC units above zero current, so that ratios of levels are ratios of currents. */
export interface Blocks {
  /** Samples in a block. */
  size: number;
  means: Float64Array;
  variances: Float64Array;
}

export function summariseBlocks(signal: Int16Array, offset: number, size: number): Blocks {
  const means = new Float64Array(Math.floor(signal.length / size));
  const variances = new Float64Array(means.length);
  for (let block = 0, index = 0; block < means.length; block++) {
    let sum = 0;
    let squares = 0;
    for (const end = index + size; index < end; index++) {
      const value = signal[index]!;
      sum += value;
      squares += value * value;
    }
    means[block] = sum / size + offset;
    variances[block] = (squares - (sum * sum) / size) / size;
  }
  return { size, means, variances };
}

/** The upper median of values[start, end). */
export function medianOf(values: Float64Array, start: number, end: number): number {
  const sorted = values.slice(Math.max(0, start), end).sort();
  return sorted[sorted.length >> 1]!;
}
