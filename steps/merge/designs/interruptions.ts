// Points out contigs whose tails look designed, though no design was given.
import { SHORTEST_SEGMENT } from '../../lib/design/design.ts';
import type { Interruption } from '../../lib/design/interruption.ts';
import type { Read } from '../../lib/exchange/chunks/read.ts';
import type { InterruptedContig } from '../../lib/exchange/results/segments.ts';
import { median } from '../../lib/stats/vectors.ts';
import { compareText, counted, grouped } from '../../lib/wording.ts';

const FEWEST_READS = 5;
/** A disturbance is at the usual place if the plateau on one side is within this factor of the median. */
const SAME_PLACE = 1.3;
const MOST_LISTED = 100;
const MOST_WARNED_OF = 3;
const SIDES = [0, 2] as const;

function usualInterruption(found: Interruption[]): Omit<InterruptedContig, 'contig' | 'reads'> {
  const medianOf = (some: Interruption[], part: number): number =>
    Math.round(median(some.map((one) => one[part]!)));
  // Deadenylation moves a linker towards the 3' end, so one steady side is enough.
  const [alike = []] = SIDES.map((side) => {
    const usual = medianOf(found, side);
    return found.filter(
      (one) => one[side] <= usual * SAME_PLACE && one[side] >= usual / SAME_PLACE,
    );
  }).sort((a, b) => b.length - a.length);
  const [before = 0, length = 0, after = 0] = [0, 1, 2].map((part) => medianOf(alike, part));
  return { interrupted: alike.length, before, length, after };
}

export class InterruptionTally {
  /** By contig. */
  readonly counts = { reads: new Map<string, number>(), found: new Map<string, Interruption[]>() };

  /** For a read that was analysed. */
  add({ contig, isProbed, interruption }: Read): void {
    if (!isProbed) return;
    this.counts.reads.set(contig, (this.counts.reads.get(contig) ?? 0) + 1);
    if (!interruption) return;
    const found = interruption.split(',').map(Number) as Interruption;
    this.counts.found.set(contig, [...(this.counts.found.get(contig) ?? []), found]);
  }

  /** Those with the most reads first. */
  contigs(): InterruptedContig[] {
    return [...this.counts.found]
      .map(([contig, found]) => ({
        contig,
        reads: this.counts.reads.get(contig)!,
        ...usualInterruption(found),
      }))
      .filter(({ reads, interrupted }) => interrupted >= FEWEST_READS && interrupted > reads / 2)
      .sort((a, b) => b.interrupted - a.interrupted || compareText(a.contig, b.contig))
      .slice(0, MOST_LISTED);
  }
}

export function warnOfInterruptions(contigs: InterruptedContig[]): string[] {
  const warnings = contigs.slice(0, MOST_WARNED_OF).map((one) => {
    const { contig, reads, interrupted, before, length, after } = one;
    const [where, prefix] = contig === '*' ? ['', ''] : [` of ${contig}`, `${contig}=`];
    const [first, last] = [before, after].map((side) => Math.max(SHORTEST_SEGMENT, side));
    return (
      `${grouped(interrupted)} of ${counted(reads, 'tail')}${where} that were searched have a disturbance of about ` +
      `${length} nt at one place, with ${before} nt of plateau on its 5′ side and ${after} nt on ` +
      'its 3′ side. If it is a linker, their lengths and residues may be wrong: describe the tail, ' +
      `as in --tail-design '${prefix}A${first}-N${length}-A${last}'. An A-rich end of the ` +
      'transcript can look the same.'
    );
  });
  const more = contigs.length - MOST_WARNED_OF;
  const rest = `The same holds for ${counted(more, 'more contig')}: see interruptedContigs in qc.json.`;
  return more > 0 ? [...warnings, rest] : warnings;
}
