// Finds the UMI of ONT's cDNA kits in a read that still has it.
import { reverseComplement } from '../primers/bases.ts';
import { UMI_PATTERN } from '../primers/kits.ts';
import { compilePattern, distancesByEnd, prefixDistances, type Pattern } from '../primers/myers.ts';

/** An adapter, a barcode and its flanks can come before the primer. */
const END_BASES = 300;
/** Dorado's limits: four fifths of the primer and of the UMI must match. */
const LEAST_MATCH = 0.8;
const MOST_EDITS = Math.floor((1 - LEAST_MATCH) * UMI_PATTERN.length);
/** Dorado's window, which starts within the primer, as the UMI shares its last three bases. */
const WINDOW = { overlap: 6, length: 40 };
const SHARED_BASES = 'TTT';
/** A match this close is no accident, even with no primer beside it. */
export const CONVINCING_EDITS = 2;

const FORWARDS = compilePattern(UMI_PATTERN);
const BACKWARDS = compilePattern([...UMI_PATTERN].reverse().join(''));

export interface FoundUmi {
  /** In the sense of the RNA, whichever strand was read. */
  umi: string;
  /** From the pattern. */
  edits: number;
}

/** The first of the best matches; `end` is exclusive. */
function bestMatch(pattern: Pattern, text: Uint8Array): { end: number; edits: number } {
  const distances = distancesByEnd(pattern, text);
  let [end, edits] = [0, pattern.sequence.length];
  for (let place = 0; place < distances.length; place++) {
    if (distances[place]! < edits) [end, edits] = [place + 1, distances[place]!];
  }
  return { end, edits };
}

function umiIn(window: Buffer, mostEdits: number): FoundUmi | undefined {
  const { end, edits } = bestMatch(FORWARDS, window);
  if (edits > mostEdits) return undefined;
  const backwards = Buffer.from(window.subarray(0, end)).reverse();
  const length = prefixDistances(BACKWARDS, backwards).lastIndexOf(edits) + 1;
  return { umi: window.toString('latin1', end - length, end), edits };
}

function umiAtStart(bases: string, primer: Pattern): FoundUmi | undefined {
  const text = Buffer.from(bases, 'latin1');
  const { end, edits } = bestMatch(primer, text);
  if (edits <= Math.round((1 - LEAST_MATCH) * primer.sequence.length)) {
    const start = Math.max(0, end - WINDOW.overlap);
    return umiIn(text.subarray(start, start + WINDOW.length), MOST_EDITS);
  }
  // The primer is misread, or a trimmer that knows no UMI has cut it off.
  return umiIn(Buffer.from(SHARED_BASES + bases, 'latin1'), CONVINCING_EDITS);
}

/** `ssp` is the strand-switching primer. The result is the same for a read's reverse complement. */
export function umiFinder(ssp: string): (sequence: string) => FoundUmi | undefined {
  const primer = compilePattern(ssp);
  return (sequence) => {
    const first = umiAtStart(sequence.slice(0, END_BASES), primer);
    const last = umiAtStart(reverseComplement(sequence.slice(-END_BASES)), primer);
    if (!first || !last) return first ?? last;
    // Two fused molecules have a UMI at each end, and nothing says whose the tail is.
    if (Math.max(first.edits, last.edits) <= CONVINCING_EDITS || first.edits === last.edits) {
      return first.umi === last.umi ? first : undefined;
    }
    return first.edits < last.edits ? first : last;
  };
}
