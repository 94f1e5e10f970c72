// Prepares a read's tail again, as the run did, to show what the model got.
import { WINDOW_LENGTH } from '../../lib/model/interface.ts';
import type { Reason } from '../../lib/results/labels.ts';
import { detectPseudomoves } from '../../lib/tail/detector.ts';
import { prepareTail } from '../../lib/tail/prepare.ts';
import { FLANK_LENGTH, squashSignal } from '../../lib/tail/sliding.ts';
import { cutWindow } from '../../lib/tail/windows.ts';
import type { Example, Span } from '../data.ts';
import type { ReadRecord } from './api.ts';

interface Prepared {
  tail: Int16Array;
  pseudomoves: Int8Array;
  windowAt: (start: number) => Float32Array;
}

function byDetector(raw: Int16Array, [from, to]: Span): Prepared {
  const tail = prepareTail(raw.subarray(from, to));
  return {
    tail,
    pseudomoves: detectPseudomoves(tail),
    windowAt: (start) => cutWindow(tail, start),
  };
}

function bySliding(raw: Int16Array, [from, to]: Span): Prepared {
  const first = Math.max(0, from - FLANK_LENGTH);
  const tail = raw.subarray(first, to + FLANK_LENGTH);
  const squashed = squashSignal(tail, from - first, to - first);
  return {
    tail,
    pseudomoves: new Int8Array(),
    windowAt: (start) => squashed.subarray(start, start + WINDOW_LENGTH),
  };
}

/** Undefined for a read whose tail the run did not look at. */
export function prepareAgain(read: ReadRecord, raw: Int16Array): Example | undefined {
  const wasAnalysed = read.calls.length > 0 || read.reason === 'no_candidate_window';
  if (!wasAnalysed || !read.tail || read.tail[1] > raw.length) return undefined;
  const { tail, pseudomoves, windowAt } = (read.route === 'sliding' ? bySliding : byDetector)(
    raw,
    read.tail,
  );
  const { readname, sample, contig, route, tailType } = read;
  return {
    ...{ readname, sample, contig, route, tailType },
    polyaLength: read.polyaLength!,
    reason: read.reason as Reason,
    tail: Array.from(tail),
    pseudomoves: Array.from(pseudomoves),
    windows: read.calls.map(({ windowStart, probabilities, prediction, position, status }) => ({
      ...{ probabilities, prediction, position, status },
      start: windowStart!,
      values: Array.from(windowAt(windowStart!)),
    })),
  };
}
