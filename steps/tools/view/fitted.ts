// Fits a read's tail again, as the pore caller did in the run, to draw its path.
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import { PoreCaller } from '../../lib/pore/caller.ts';
import type { ReadRecord, ReadSignal } from '../../report/page/view-api.ts';
import type { RawSignal } from './signal.ts';

/** The signal with its path, for a read that the pore caller looked at. */
export function withPath(signal: RawSignal, read: ReadRecord, qc: SampleQc): RawSignal {
  const { raw, offset, scale, sampleRate } = signal;
  const { pore, givenTail } = read;
  if (!pore || !givenTail || givenTail[1] > raw.length) return signal;
  const fit = new PoreCaller(qc.poreParameters).call(
    {
      start: 0,
      end: raw.length,
      calibration: { offset, scale },
      sampleRate,
      read: (from, to) => raw.subarray(from, to),
    },
    { start: givenTail[0], end: givenTail[1] },
    pore,
  );
  const path: ReadSignal['path'] = fit
    ?.path()
    .map(({ start, end, kind, level }) => ({ start, end, kind, level }));
  return { ...signal, path };
}
