// Cuts the detector route's candidate windows from a prepared tail.
import { borrow } from '../kernels/borrow.ts';
import { WINDOW_LENGTH } from '../model/interface.ts';
import { commonestValues } from './histogram.ts';

const MIN_RUN_LENGTH = 5;
/** Dorado's tail range takes in the first step into the transcript, which is no residue. */
const DORADO_END_POINTS = 3;

/** The published method's seeded draw among the tail's five commonest values, by rank. */
const PADDING_RANKS = [
  ...'22112430124220300421102302431400123442014434100204',
  ...'01332010134420300230242144211131133022024121442333',
].map(Number);
const PADDING_VALUES = 5;

/** Where each window starts: centred on a run of equal moves, so perhaps outside the tail. */
export function windowStarts(moves: Int8Array, { ignoreEnd }: { ignoreEnd: boolean }): number[] {
  const length = moves.length - (ignoreEnd ? DORADO_END_POINTS : 0);
  const starts: number[] = [];
  // A run that is long enough cannot fit between two probes.
  for (let probe = MIN_RUN_LENGTH - 1; probe < length; probe += MIN_RUN_LENGTH) {
    const move = moves[probe];
    if (move === 0) continue;
    let start = probe;
    while (start > 0 && moves[start - 1] === move) start--;
    while (probe + 1 < length && moves[probe + 1] === move) probe++;
    const run = probe + 1 - start;
    if (run >= MIN_RUN_LENGTH) starts.push(start + Math.floor(run / 2) - WINDOW_LENGTH / 2);
  }
  return starts;
}

export function liesWithin(start: number, tailLength: number): boolean {
  return start >= 0 && start + WINDOW_LENGTH <= tailLength;
}

/** The window's values. Places outside the tail take the tail's commonest values. */
export function cutWindow(
  tail: Int16Array,
  start: number,
  commonest: ArrayLike<number> = commonestValues(tail, PADDING_VALUES),
): Float32Array {
  const choices = Math.min(PADDING_VALUES, commonest.length);
  const values = borrow(Float32Array, WINDOW_LENGTH);
  if (liesWithin(start, tail.length)) {
    for (let index = 0; index < WINDOW_LENGTH; index++) values[index] = tail[start + index]!;
    return values;
  }
  for (let index = 0, padded = 0; index < WINDOW_LENGTH; index++) {
    const point = start + index;
    if (point >= 0 && point < tail.length) values[index] = tail[point]!;
    else values[index] = commonest[PADDING_RANKS[padded++]! % choices]!;
  }
  return values;
}
