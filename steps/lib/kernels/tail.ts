// A raw tail through the detector route's arithmetic, as lib/tail defines it, but faster.
import { BASELINE_LENGTH, detectPseudomoves, POOL_COMMONEST } from '../tail/detector.ts';
import { SETTLING_POINTS, THRESHOLD_SQUARED, writeLeadIn } from '../tail/detector.ts';
import { commonestValues } from '../tail/histogram.ts';
import { CLIPPING_QUANTILES, preparedLength, prepareTail } from '../tail/prepare.ts';
import { kernels } from './instance.ts';

export interface ExaminedTail {
  tail: Int16Array;
  moves: Int8Array;
  /** The prepared tail's commonest values, in order. */
  commonest: ArrayLike<number>;
}

export function examinePlainly(raw: Int16Array): ExaminedTail {
  const tail = prepareTail(raw);
  return { tail, moves: detectPseudomoves(tail), commonest: commonestValues(tail, POOL_COMMONEST) };
}

/** The tail must not be empty. The arrays last until the next call. */
export function examineTail(raw: Int16Array): ExaminedTail {
  const memory = kernels();
  if (raw.length > memory.rawTail.length) return examinePlainly(raw);
  const { run } = memory;
  const points = preparedLength(raw.length);
  memory.rawTail.set(raw);
  run.prepareTail(raw.length, points, CLIPPING_QUANTILES[0], CLIPPING_QUANTILES[1]);
  const tail = memory.tail.subarray(0, points);
  const commonest = memory.commonest.subarray(0, run.countCommonest(points, POOL_COMMONEST));
  writeLeadIn(memory.filtered, tail, commonest, memory.missing);
  run.detectPseudomoves(points, BASELINE_LENGTH, THRESHOLD_SQUARED);
  run.tidyMoves(points, SETTLING_POINTS);
  return { tail, moves: memory.moves.subarray(0, points), commonest };
}
