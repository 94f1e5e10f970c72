// From one read's signal to the windows that the model will see.
import type { Read } from '../lib/exchange/chunks/read.ts';
import { WINDOW_LENGTH } from '../lib/model/interface.ts';
import type { MoveTable } from '../lib/formats/signal/source.ts';
import { examineTail } from '../lib/kernels/tail.ts';
import { resample } from '../lib/tail/prepare.ts';
import { slidingStarts, squashSignal } from '../lib/tail/sliding.ts';
import { cutWindow, liesWithin, windowStarts } from '../lib/tail/windows.ts';

export interface Window {
  start: number;
  values: Float32Array;
}

/**
 * Legacy input keeps a window only if the basecaller moved within it. As in the published
 * method, that also loses every window that reaches outside the tail.
 */
function withMoves(starts: number[], { stride, flags }: MoveTable, read: Read): number[] {
  const bySample = Int16Array.from(
    { length: read.tailEnd - read.tailStart },
    (_, offset) => flags[Math.floor((read.tailStart + offset) / stride)] ?? 0,
  );
  const moves = resample(bySample);
  return starts.filter(
    (start) =>
      liesWithin(start, moves.length) &&
      moves.subarray(start, start + WINDOW_LENGTH).some((move) => move !== 0),
  );
}

/** `rawTail` is the read's tail. `legacy` is given for nanopolish and tailfindr input. */
export function detectorWindows(
  rawTail: Int16Array,
  read: Read,
  legacy?: { moves: MoveTable | undefined },
): Window[] {
  const { tail, moves, commonest } = examineTail(rawTail);
  let starts = windowStarts(moves, { ignoreEnd: !legacy });
  if (legacy?.moves && starts.length > 0) starts = withMoves(starts, legacy.moves, read);
  // Once optimised, `map` gives another kind of array, and every caller would be compiled anew.
  const windows: Window[] = [];
  for (const start of starts) windows.push({ start, values: cutWindow(tail, start, commonest) });
  return windows;
}

/** `samples` is the tail with its flanks, and starts at `offset` in the read. */
export function slidingWindows(samples: Int16Array, offset: number, read: Read): Window[] {
  const tailStart = read.tailStart - offset;
  const tailEnd = read.tailEnd - offset;
  const squashed = squashSignal(samples, tailStart, tailEnd);
  return slidingStarts(samples.length, tailStart, tailEnd).map((start) => ({
    start: offset + start,
    values: squashed.subarray(start, start + WINDOW_LENGTH),
  }));
}
