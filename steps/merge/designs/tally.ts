// tail_segments.tsv, and what qc.json says of each design.
import { designFor, mostSegments, type TailDesign } from '../../lib/design/design.ts';
import { STRUCTURES, type DesignSummary } from '../../lib/exchange/results/segments.ts';
import type { RowWriter } from '../../lib/formats/tables/rows.ts';
import { compareText, counted, grouped } from '../../lib/wording.ts';
import type { LabelledRead } from '../sample-tables.ts';
import { measure, type Measured } from './measure.ts';

/** Linkers and segments are counted by their number, from 0. */
interface Counts extends Pick<DesignSummary, 'reads' | 'structures' | 'decorated'> {
  byContig: Map<string, { reads: number; linked: number }>;
  linkersFound: Map<number, number>;
  lengths: Map<number, Map<number, number>>;
}

/** Fewer tails with a linker could be chance, on a contig that the design was not meant for. */
const FEWEST_LINKED = 5;

function noCounts({ linkers, segments }: TailDesign): Counts {
  return {
    reads: 0,
    structures: Object.fromEntries(STRUCTURES.map((name) => [name, 0])) as Counts['structures'],
    decorated: 0,
    byContig: new Map(),
    linkersFound: new Map(linkers.map((_, index) => [index, 0])),
    lengths: new Map(segments.map((_, index) => [index, new Map<number, number>()])),
  };
}

function count(counts: Counts, contig: string, { structure, segments, linkers }: Measured): void {
  const { reads = 0, linked = 0 } = counts.byContig.get(contig) ?? {};
  const isLinked = linkers.some((length) => length > 0);
  counts.byContig.set(contig, { reads: reads + 1, linked: linked + Number(isLinked) });
  counts.reads++;
  counts.structures[structure]++;
  for (const [index, length] of linkers.entries()) {
    if (length > 0) counts.linkersFound.set(index, counts.linkersFound.get(index)! + 1);
  }
  for (const [index, length] of segments.entries()) {
    const byLength = counts.lengths.get(index)!;
    if (!Number.isNaN(length)) byLength.set(length, (byLength.get(length) ?? 0) + 1);
  }
}

/** Whether the segments would suit the design better if it were read from its other end. */
function seemsReversed({ segments, lengths, structures, reads }: DesignSummary): boolean {
  const means = lengths.map((pairs) => {
    const total = pairs.reduce((sum, [, count]) => sum + count, 0);
    return pairs.reduce((sum, [length, count]) => sum + length * count, 0) / total;
  });
  const misfit = (designed: number[]): number =>
    means.reduce((sum, mean, index) => sum + Math.abs(mean - designed[index]!), 0);
  return structures.intact < reads / 2 && 3 * misfit([...segments].reverse()) < misfit(segments);
}

function warningOf(summary: DesignSummary, isAligned: boolean): string[] {
  const { name, contig, reads, structures } = summary;
  if (reads === 0 && contig) {
    const remedy = isAligned
      ? 'Check its name.'
      : 'The reads are not aligned; give the design alone.';
    return [
      `No analysed read is of the contig "${contig}", which has the tail design ${name}. ${remedy}`,
    ];
  }
  if (structures.no_linker > reads / 2) {
    const advice =
      contig || !isAligned ? '' : ` If it is for one contig only, write CONTIG=${name}.`;
    const share = `${grouped(structures.no_linker)} of ${counted(reads, 'tail')}`;
    return [`No linker of the design ${name} was found in ${share}.${advice}`];
  }
  return seemsReversed(summary)
    ? [`The segments suit the design ${name} better in reverse. Write it from 5′ to 3′.`]
    : [];
}

export class DesignTally {
  /** By the design's number. */
  readonly counts: Map<number, Counts>;
  readonly #designs: TailDesign[];
  readonly #mostSegments: number;

  constructor(designs: TailDesign[]) {
    this.#designs = designs;
    this.counts = new Map(designs.map((design, index) => [index, noCounts(design)]));
    this.#mostSegments = mostSegments(designs);
  }

  /** For a read that was analysed. */
  add({ read, calls }: LabelledRead, table: RowWriter): void {
    const design = designFor(this.#designs, read.contig);
    if (!design) return;
    const measured = measure(read, design);
    const residues = calls
      .filter(({ status }) => status === 'kept')
      .sort((a, b) => a.position - b.position)
      .map(({ prediction, position }) => `${prediction}@${position}`);
    const counts = this.counts.get(this.#designs.indexOf(design))!;
    count(counts, read.contig, measured);
    if (residues.length > 0) counts.decorated++;

    const parts = Array.from({ length: this.#mostSegments }, (_, index) => {
      const linker = measured.linkers[index - 1];
      const isFound = linker === undefined ? undefined : linker > 0;
      return [...(index > 0 ? [isFound, linker] : []), measured.segments[index]];
    });
    table.write([
      ...[
        read.name,
        read.contig,
        design.name,
        measured.structure,
        read.tailLength,
        read.reportedLength,
      ],
      measured.stretches.join(';') || undefined,
      residues.length,
      residues.join(';') || undefined,
      ...parts.flat(),
    ]);
  }

  summaries(): DesignSummary[] {
    return [...this.counts].map(([index, { byContig, ...counts }]) => ({
      ...this.#designs[index]!,
      ...counts,
      linkersFound: [...counts.linkersFound.values()],
      linkedContigs: [...byContig]
        .filter(([, { reads, linked }]) => linked >= FEWEST_LINKED && linked > reads / 2)
        .map(([contig]) => contig)
        .sort(compareText),
      lengths: [...counts.lengths.values()].map((byLength) =>
        [...byLength].sort(([a], [b]) => a - b),
      ),
    }));
  }

  warnings(isAligned: boolean): string[] {
    return this.summaries().flatMap((summary) => warningOf(summary, isAligned));
  }
}
