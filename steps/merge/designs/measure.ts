// From what extract found of a read's design to its segments, its linkers and one word for it.
import { intactRange, type TailDesign } from '../../lib/design/design.ts';
import type { TailStructure } from '../../lib/design/locate.ts';
import type { Read } from '../../lib/exchange/chunks/read.ts';
import type { Structure } from '../../lib/exchange/results/segments.ts';
import type { Call } from '../calls.ts';

/** Lengths are in nt, and NaN for a part that was not found. */
export interface Measured {
  structure: Structure;
  stretches: number[];
  segments: number[];
  linkers: number[];
}

function structureOf({ structure }: Read): TailStructure {
  return structure ? (JSON.parse(structure) as TailStructure) : { stretches: [], linkers: [] };
}

/** A linker's signal was filled with plain tail, so a call there belongs to the filling. */
export function outsideLinkers(calls: Call[], read: Read): Call[] {
  if (!read.structure || calls.length === 0) return calls;
  const { linkers } = structureOf(read);
  return calls.filter(({ signalStart, signalEnd }) => {
    const middle = (signalStart + signalEnd) / 2;
    return !linkers.some(({ start, end }) => middle >= start && middle < end);
  });
}

function judge(
  { stretches, segments, linkers }: Omit<Measured, 'structure'>,
  design: TailDesign,
): Structure {
  if (stretches.length === 0) return 'no_plateau';
  if (linkers.some(Number.isNaN)) return stretches.length > 1 ? 'some_linkers' : 'no_linker';
  const ranges = design.segments.map(intactRange);
  if (ranges.some(([least], index) => segments[index]! < least)) return 'shortened';
  return ranges.some(([, most], index) => segments[index]! > most) ? 'lengthened' : 'intact';
}

export function measure(read: Read, design: TailDesign): Measured {
  const found = structureOf(read);
  const segments = design.segments.map(() => NaN);
  const linkers = design.linkers.map(() => NaN);
  // Without a linker beside it, nothing but its length would say which segment a stretch is.
  const isPlaced = found.linkers.length > 0 || design.linkers.length === 0;
  const basesPerSample =
    read.tailLength / (read.pore ? read.poreEnd - read.poreStart : read.tailEnd - read.tailStart);
  for (const [index, { length, firstSegment, lastSegment }] of found.stretches.entries()) {
    if (isPlaced && firstSegment === lastSegment) segments[firstSegment] = length;
    const linker = found.linkers[index];
    if (linker)
      linkers[lastSegment] = Math.max(1, Math.round((linker.end - linker.start) * basesPerSample));
  }
  const parts = { stretches: found.stretches.map(({ length }) => length), segments, linkers };
  return { ...parts, structure: judge(parts, design) };
}
