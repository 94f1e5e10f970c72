// Fits a read's tail again, as the pore caller did in the run, to draw its path.
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import { PoreCaller } from '../../lib/pore/caller.ts';
import type { ReadRecord, ReadSignal } from '../../report/page/view-api.ts';
import type { RawSignal } from './signal.ts';

/** The signal with its path, for a read that the pore caller looked at. */
export function withPath(signal: RawSignal, read: ReadRecord, qc: SampleQc): RawSignal {
  const { raw, offset, scale, sampleRate } = signal;
  const { pore, givenTail, tail } = read;
  if (!pore || !givenTail || !tail || Math.max(givenTail[1], tail[1]) > raw.length) return signal;
  const caller = new PoreCaller(qc.poreParameters);
  const whole = {
    start: 0,
    end: raw.length,
    calibration: { offset, scale },
    sampleRate,
    read: (from: number, to: number): Int16Array => raw.subarray(from, to),
  };
  const [start, end] = tail;
  let fit = caller.call(whole, { start: givenTail[0], end: givenTail[1] }, pore);
  // The run knew more of a split read or a designed tail, so its borders stand.
  if (fit?.start !== start || fit.end !== end) {
    fit = caller.call({ ...whole, hasSureBorders: true }, { start, end }, pore);
  }
  const path: ReadSignal['path'] = fit
    ?.path()
    .map(({ start, end, kind, level }) => ({ start, end, kind, level }));
  return { ...signal, path };
}
