// How long a base of the tail stays in the pore. The mean over a transcript overstates that: the
// motor stalls on structure, which poly(A) lacks, and a few stalls fill a quarter of the time. So
// Dorado and nanopolish both take the typical stay, and so do we.
import type { MoveTable } from '../formats/signal/source.ts';

const MIN_STEPS = 20;
/** The share of steps that the trimmed mean leaves out at each end. */
const TRIMMED_SHARE = 0.1;

/**
 * The typical stay over the mean one. Stays are log-normal with a spread of about 0.75, as move
 * tables show, and the median of such a law is exp(-spread² / 2) of its mean.
 */
export const TYPICAL_OVER_MEAN = Math.exp(-(0.75 ** 2) / 2);

const meanOf = (values: Float64Array): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/**
 * The typical stay by a move table, as Dorado defines it: midway between the geometric and the
 * trimmed mean. A median would be as coarse as the stride. NaN if the table is too short to tell.
 */
export function samplesPerBaseOfMoves(stride: number, flags: MoveTable['flags']): number {
  const found: number[] = [];
  let previous = flags.indexOf(1);
  for (let index = previous + 1; index < flags.length; index++) {
    if (flags[index] === 0) continue;
    found.push(index - previous);
    previous = index;
  }
  if (found.length < MIN_STEPS) return NaN;
  const steps = Float64Array.from(found).sort();
  const quantile = (share: number): number => steps[Math.floor(share * (steps.length - 1))]!;
  const [least, most] = [quantile(TRIMMED_SHARE), quantile(1 - TRIMMED_SHARE)];
  const trimmed = meanOf(steps.filter((step) => step >= least && step <= most));
  return (stride * (trimmed + Math.exp(meanOf(steps.map(Math.log))))) / 2;
}
