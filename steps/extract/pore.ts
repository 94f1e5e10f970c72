// The pore route: calls a read's residues straight from its signal, with no windows.
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { RawExample } from '../lib/exchange/chunks/reads-file.ts';
import { DamagedSignalError, type SignalFile } from '../lib/formats/signal/source.ts';
import type { PoreCaller, TailFit } from '../lib/pore/caller.ts';
import { OVERRUN_BASES, plateauGoesOn } from '../lib/pore/overrun.ts';
import type { PoreName } from '../lib/pore/parameters.ts';
import type { PoreModel, TailSignal } from '../lib/pore/survey.ts';
import { stretchedLength } from '../lib/tail/length.ts';
import { FLANK_LENGTH } from '../lib/tail/sliding.ts';

const NO_SAMPLES = new Int16Array(0);

/** Spreading a typed array goes through an iterator, which is slow. */
export function toNumbers(samples: Int16Array): number[] {
  const numbers = new Array<number>(samples.length);
  for (let index = 0; index < samples.length; index++) numbers[index] = samples[index]!;
  return numbers;
}

/** The read's own signal, which for a split read is a part of its parent's. */
export function signalOf(read: Read, file: SignalFile): TailSignal {
  const { sampleCount, calibration, run } = file.describe(read.signalRow);
  const isPart = read.parentId !== '';
  // Each reading unpacks the signal anew, so the last one is kept, and always holds the tail.
  let held: { from: number; samples: Int16Array } = { from: 0, samples: NO_SAMPLES };
  return {
    start: Math.min((isPart && read.segmentStart) || 0, read.tailStart),
    end: Math.max(Math.min((isPart && read.segmentEnd) || Infinity, sampleCount), read.tailEnd),
    calibration,
    sampleRate: run.sampleRate,
    read: (from, to) => {
      if (from < held.from || to > held.from + held.samples.length) {
        const first = Math.min(from, Math.max(0, read.tailStart - FLANK_LENGTH));
        held = { from: first, samples: file.signal(read.signalRow, first, to) };
      }
      return held.samples.subarray(from - held.from, to - held.from);
    },
  };
}

/** For the networks' routes, where damage beyond the tail must not cost the read. */
export function noteOverrun(read: Read, signal: TailSignal, model: PoreModel): void {
  try {
    const tail = { start: read.tailStart, end: read.tailEnd };
    read.plateauGoesOn = Number(plateauGoesOn(signal, tail, model));
  } catch (error) {
    if (!(error instanceof DamagedSignalError)) throw error;
  }
}

/** Writes what the caller finds into the read. */
export function callWithPore(
  caller: PoreCaller,
  read: Read,
  signal: TailSignal,
  pore: PoreName,
): TailFit | undefined {
  const fit = caller.call(signal, { start: read.tailStart, end: read.tailEnd }, pore);
  if (!fit) {
    read.reason = 'bad_coordinates';
    return undefined;
  }
  const samplesPerBase = signal.sampleRate / caller.parameters.pores[pore].basesPerSecond;
  read.plateauGoesOn = Number(fit.end - read.tailEnd >= OVERRUN_BASES * samplesPerBase);
  read.pore = pore;
  read.poreStart = fit.start;
  read.poreEnd = fit.end;
  read.givenLength = read.tailLength;
  read.tailLength = stretchedLength(read, fit);
  read.candidates = fit.candidates.length > 0 ? JSON.stringify(fit.candidates) : '';
  return fit;
}

export function poreExample(name: string, signal: TailSignal, fit: TailFit): RawExample {
  const offset = Math.max(signal.start, fit.start - FLANK_LENGTH);
  const { calibration } = signal;
  return {
    name,
    offset,
    samples: toNumbers(signal.read(offset, Math.min(signal.end, fit.end + FLANK_LENGTH))),
    path: fit.path().map(({ start, end, kind, level }) => ({
      start: start - offset,
      end: end - offset,
      kind,
      level: Math.round(level / calibration.scale - calibration.offset),
    })),
  };
}
