// Before a read's residues are called: measures its designed tail, or notes what may be a linker.
import { designFor, type TailDesign } from '../lib/design/design.ts';
import { findInterruption } from '../lib/design/interruption.ts';
import { locateDesign, type GivenTail } from '../lib/design/locate.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import { DamagedSignalError } from '../lib/formats/signal/source.ts';
import type { PoreCaller } from '../lib/pore/caller.ts';
import type { PoreName } from '../lib/pore/parameters.ts';
import type { PoreModel, TailSignal } from '../lib/pore/survey.ts';
import { stretchedLength } from '../lib/tail/length.ts';

/** Damage beyond the tail must not cost a read that needs nothing from there. */
function noteInterruption(
  read: Read,
  signal: TailSignal,
  given: GivenTail,
  model: PoreModel,
): void {
  try {
    read.interruption = findInterruption(signal, given, model)?.join() ?? '';
  } catch (error) {
    if (!(error instanceof DamagedSignalError)) throw error;
  }
}

/**
 * Gives the signal that the callers are to see. Where a linker is found, that is the signal
 * without it, and the read's borders and length become those of the whole tail.
 */
export function applyDesign(
  read: Read,
  signal: TailSignal,
  { designs, caller, pore }: { designs: TailDesign[]; caller: PoreCaller; pore: PoreName },
): TailSignal {
  const design = designFor(designs, read.contig);
  if (!design && !read.isProbed) return signal;
  const given: GivenTail = {
    start: read.tailStart,
    end: read.tailEnd,
    samplesPerBase: (read.tailEnd - read.tailStart) / read.tailLength,
    pore,
    isFivePrimeFirst: read.tailType === 'polyA',
  };
  if (!design) {
    noteInterruption(read, signal, given, caller.model(pore));
    return signal;
  }
  read.reportedLength ||= read.tailLength;
  const tail = locateDesign(signal, given, design, caller);
  if (!tail) return signal;
  const { stretches, linkers } = tail;
  read.structure = JSON.stringify({ stretches, linkers });
  if (linkers.length === 0) return signal;
  read.tailLength = stretchedLength(read, tail);
  read.tailStart = tail.start;
  read.tailEnd = tail.end;
  return tail.masked;
}
