import type { MoveTable } from '../formats/signal/source.ts';

/** A homopolymer or a stall is one very long step, and would pass for a slow read. */
const LONGEST_SHARE_LEFT_OUT = 0.02;
const MIN_STEPS = 20;

/** A read's speed by its move table; NaN if the table is too short to tell. */
export function samplesPerBaseOfMoves(stride: number, flags: MoveTable['flags']): number {
  const steps: number[] = [];
  let previous = flags.indexOf(1);
  for (let index = previous + 1; index < flags.length; index++) {
    if (flags[index] === 0) continue;
    steps.push(index - previous);
    previous = index;
  }
  if (steps.length < MIN_STEPS) return NaN;
  const kept = Int32Array.from(steps)
    .sort()
    .subarray(0, Math.floor(steps.length * (1 - LONGEST_SHARE_LEFT_OUT)));
  return (stride * kept.reduce((sum, step) => sum + step, 0)) / kept.length;
}
