// Designed tails, as far as split has to do with them.
import { designFor, parseDesigns, type TailDesign } from '../lib/design/design.ts';
import { InputError } from '../lib/errors.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import { detach } from '../lib/files/text.ts';
import { stretchedLength } from '../lib/tail/length.ts';

/** A gap is a linker's if it is no longer than this many times the longest one, and these bases. */
const LONGEST_GAP = { times: 3, bases: 10 };

export function readDesigns(text: string | undefined, hasSignal: boolean): TailDesign[] {
  const designs = text === undefined ? [] : parseDesigns(text);
  if ('fault' in designs) throw new InputError(`--tail-design "${text}" ${designs.fault}`);
  if (designs.length > 0 && !hasSignal) {
    throw new InputError('--tail-design needs the signal. Give it, or leave the option out.');
  }
  return designs;
}

/** Makes one tail of the two ranges of `pa`, if what lies between them can be a linker. */
export function joinRanges(read: Read, designs: TailDesign[]): void {
  if (read.reason !== 'tail_in_two_pieces') return;
  const lengths = designFor(designs, read.contig)?.linkers.map(({ length }) => length) ?? [];
  if (lengths.length === 0) return;
  const { tailStart, tailEnd, secondStart, secondEnd, tailLength } = read;
  const samples = tailEnd - tailStart + (secondEnd - secondStart);
  const whole = { start: Math.min(tailStart, secondStart), end: Math.max(tailEnd, secondEnd) };
  const gap = ((whole.end - whole.start - samples) * tailLength) / samples;
  if (!(gap <= LONGEST_GAP.times * Math.max(...lengths) + LONGEST_GAP.bases)) return;
  read.reason = '';
  read.reportedLength = tailLength;
  read.tailLength = stretchedLength({ tailStart: 0, tailEnd: samples, tailLength }, whole);
  read.tailStart = whole.start;
  read.tailEnd = whole.end;
}

/** Searching every tail for a linker would slow a run by a quarter, and a few tell as much. */
const PROBED_PER_CONTIG = 50;

/** The returned function marks the first reads of each contig, so that chunks play no part. */
export function makeProber(): (read: Read) => void {
  const counts = new Map<string, number>();
  return (read) => {
    const count = counts.get(read.contig) ?? 0;
    if (count === PROBED_PER_CONTIG) return;
    counts.set(count === 0 ? detach(read.contig) : read.contig, count + 1);
    read.isProbed = 1;
  };
}
