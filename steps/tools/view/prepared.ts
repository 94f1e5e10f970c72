// Prepares a read's tail again, as the run did, to show what the model got.
import { WINDOW_LENGTH } from '../../lib/model/interface.ts';
import { REASONS, type Reason } from '../../lib/exchange/results/labels.ts';
import { detectPseudomoves } from '../../lib/tail/detector.ts';
import { prepareTail } from '../../lib/tail/prepare.ts';
import { FLANK_LENGTH, squashSignal } from '../../lib/tail/sliding.ts';
import { cutWindow } from '../../lib/tail/windows.ts';
import type { Example, Span } from '../../report/page/data.ts';
import type { ReadRecord } from '../../report/page/view-api.ts';

type WindowPlace = Pick<ReadRecord['calls'][number], 'span' | 'windowStart'>;

interface Prepared {
  tail: Int16Array;
  pseudomoves: Int8Array;
  cut: (place: WindowPlace) => { start: number; values: Float32Array };
}

function byDetector(raw: Int16Array, [from, to]: Span): Prepared {
  const tail = prepareTail(raw.subarray(from, to));
  return {
    tail,
    pseudomoves: detectPseudomoves(tail),
    cut: ({ windowStart }) => ({ start: windowStart!, values: cutWindow(tail, windowStart!) }),
  };
}

function bySliding(raw: Int16Array, [from, to]: Span): Prepared {
  const first = Math.max(0, from - FLANK_LENGTH);
  const tail = raw.subarray(first, to + FLANK_LENGTH);
  const squashed = squashSignal(tail, from - first, to - first);
  return {
    tail,
    pseudomoves: new Int8Array(),
    cut: ({ span }) => {
      const start = span![0] - first;
      return { start, values: squashed.subarray(start, start + WINDOW_LENGTH) };
    },
  };
}

/** Undefined for a read whose tail no network looked at. */
export function prepareAgain(read: ReadRecord, raw: Int16Array): Example | undefined {
  const { readname, sample, contig, route, tailType } = read;
  const reason = read.reason as Reason;
  if (route === 'pore') return undefined;
  if (!read.tail || read.tail[1] > raw.length || REASONS[reason].class === 'unclassified')
    return undefined;
  const { tail, pseudomoves, cut } = (route === 'sliding' ? bySliding : byDetector)(raw, read.tail);
  return {
    ...{ readname, sample, contig, route, tailType, reason },
    polyaLength: read.polyaLength!,
    tail: Array.from(tail),
    pseudomoves: Array.from(pseudomoves),
    windows: read.calls.map(({ probabilities, prediction, position, status, ...place }) => {
      const { start, values } = cut(place);
      return { start, values: Array.from(values), probabilities, prediction, position, status };
    }),
  };
}
