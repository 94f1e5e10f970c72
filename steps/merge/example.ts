// A read as the report draws it, made again from its raw tail.
import type { RawExample } from '../lib/exchange/chunks/reads-file.ts';
import { WINDOW_LENGTH } from '../lib/model/interface.ts';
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
  { offset, samples }: RawExample,
  route: Route,
): ExampleRead {
  const raw = Int16Array.from(samples);
  const squashed =
    route === 'sliding' && squashSignal(raw, read.tailStart - offset, read.tailEnd - offset);
  const tail = squashed ? raw : prepareTail(raw);
  return {
    readname: read.name,
    contig: read.contig,
    polyaLength: read.tailLength,
    reason,
    route,
    tailType: read.tailType || undefined,
    tail: [...tail],
    pseudomoves: squashed ? [] : [...detectPseudomoves(tail)],
    windows: calls.map(({ probabilities, prediction, position, status, ...call }) => {
      const start = squashed ? call.signalStart - offset : call.start;
      const values = rounded(
        squashed ? squashed.subarray(start, start + WINDOW_LENGTH) : cutWindow(tail, start),
      );
      return { start, values, probabilities: rounded(probabilities), prediction, position, status };
    }),
  };
}
