// A read as the report draws it, made again from its raw tail.
import type { RawExample } from '../lib/exchange/chunks/reads-file.ts';
import type { ExampleRead, Route } from '../lib/exchange/results/sample.ts';
import { detectPseudomoves } from '../lib/tail/detector.ts';
import { prepareTail } from '../lib/tail/prepare.ts';
import { roundToDecimals } from '../lib/tail/rounding.ts';
import { squashSignal } from '../lib/tail/sliding.ts';
import { cutWindow } from '../lib/tail/windows.ts';
import { PROBABILITY_DECIMALS, type LabelledRead } from './sample-tables.ts';

const rounded = (values: Iterable<number>): number[] =>
  [...values].map((value) => roundToDecimals(value, PROBABILITY_DECIMALS));

export function toExample(
  { read, reason, calls }: LabelledRead,
  { offset, samples, path }: RawExample,
  route: Route,
): ExampleRead {
  const raw = Int16Array.from(samples);
  const squashed =
    route === 'sliding' && squashSignal(raw, read.tailStart - offset, read.tailEnd - offset);
  const isPrepared = route === 'detector';
  const tail = isPrepared ? prepareTail(raw) : raw;
  return {
    readname: read.name,
    contig: read.contig,
    polyaLength: read.tailLength,
    reason,
    route,
    tailType: read.tailType || undefined,
    tail: [...tail],
    pseudomoves: isPrepared ? [...detectPseudomoves(tail)] : [],
    path,
    windows: calls.map(({ probabilities, prediction, position, status, ...call }) => {
      const start = isPrepared ? call.start : call.signalStart - offset;
      const values = rounded(
        isPrepared
          ? cutWindow(tail, start)
          : (squashed || raw).subarray(Math.max(0, start), call.signalEnd - offset),
      );
      return { start, values, probabilities: rounded(probabilities), prediction, position, status };
    }),
  };
}
