// tail_segments.tsv, and what qc.json says of each design.
import { designFor, type TailDesign } from '../../lib/design/design.ts';
import {
  segmentColumns,
  STRUCTURES,
  type DesignSummary,
} from '../../lib/exchange/results/segments.ts';
import { TableWriter } from '../../lib/formats/tables/write.ts';
import { compareText, counted, grouped } from '../../lib/wording.ts';
import type { LabelledRead } from '../sample-tables.ts';
import { measure, type Measured } from './measure.ts';

type Counts = Omit<DesignSummary, 'lengths' | 'linkedContigs'> & {
  lengths: Map<number, number>[];
  byContig: Map<string, { reads: number; linked: number }>;
};

/** Fewer tails with a linker could be chance, on a contig that the design was not meant for. */
const FEWEST_LINKED = 5;

function noCounts(design: TailDesign): Counts {
  return {
    ...design,
    reads: 0,
    structures: Object.fromEntries(STRUCTURES.map((name) => [name, 0])) as Counts['structures'],
    decorated: 0,
    byContig: new Map(),
    linkersFound: design.linkers.map(() => 0),
    lengths: design.segments.map(() => new Map<number, number>()),
  };
}

function count(counts: Counts, contig: string, { structure, segments, linkers }: Measured): void {
  const { reads = 0, linked = 0 } = counts.byContig.get(contig) ?? {};
  const isLinked = linkers.some((length) => length > 0);
  counts.byContig.set(contig, { reads: reads + 1, linked: linked + Number(isLinked) });
  counts.reads++;
  counts.structures[structure]++;
  linkers.forEach((length, index) => (counts.linkersFound[index]! += Number(length > 0)));
  for (const [index, length] of segments.entries()) {
    const byLength = counts.lengths[index]!;
    if (!Number.isNaN(length)) byLength.set(length, (byLength.get(length) ?? 0) + 1);
  }
}

/** Whether the segments would suit the design better if it were read from its other end. */
function seemsReversed({ segments, lengths, structures, reads }: Counts): boolean {
  const means = lengths.map((byLength) => {
    const pairs = [...byLength];
    const total = pairs.reduce((sum, [, count]) => sum + count, 0);
    return pairs.reduce((sum, [length, count]) => sum + length * count, 0) / total;
  });
  const misfit = (designed: number[]): number =>
    means.reduce((sum, mean, index) => sum + Math.abs(mean - designed[index]!), 0);
  return structures.intact < reads / 2 && 3 * misfit([...segments].reverse()) < misfit(segments);
}

function warningOf(counts: Counts, isAligned: boolean): string[] {
  const { name, contig, reads, structures } = counts;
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
  return seemsReversed(counts)
    ? [`The segments suit the design ${name} better in reverse. Write it from 5′ to 3′.`]
    : [];
}

export class DesignTally {
  readonly table: TableWriter;
  readonly #designs: TailDesign[];
  readonly #counts: Map<TailDesign, Counts>;
  readonly #mostSegments: number;

  constructor(path: string, designs: TailDesign[]) {
    this.#designs = designs;
    this.#counts = new Map(designs.map((design) => [design, noCounts(design)]));
    this.#mostSegments = Math.max(...designs.map(({ segments }) => segments.length));
    this.table = new TableWriter(path, segmentColumns(this.#mostSegments));
  }

  /** For a read that was analysed. */
  add({ read, calls }: LabelledRead): void {
    const design = designFor(this.#designs, read.contig);
    if (!design) return;
    const measured = measure(read, design);
    const residues = calls
      .filter(({ status }) => status === 'kept')
      .sort((a, b) => a.position - b.position)
      .map(({ prediction, position }) => `${prediction}@${position}`);
    const counts = this.#counts.get(design)!;
    count(counts, read.contig, measured);
    if (residues.length > 0) counts.decorated++;

    const parts = Array.from({ length: this.#mostSegments }, (_, index) => {
      const linker = measured.linkers[index - 1];
      const isFound = linker === undefined ? undefined : linker > 0;
      return [...(index > 0 ? [isFound, linker] : []), measured.segments[index]];
    });
    this.table.write([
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
    return [...this.#counts.values()].map(({ byContig, ...counts }) => ({
      ...counts,
      linkedContigs: [...byContig]
        .filter(([, { reads, linked }]) => linked >= FEWEST_LINKED && linked > reads / 2)
        .map(([contig]) => contig)
        .sort(compareText),
      lengths: counts.lengths.map((byLength) => [...byLength].sort(([a], [b]) => a - b)),
    }));
  }

  warnings(isAligned: boolean): string[] {
    return [...this.#counts.values()].flatMap((counts) => warningOf(counts, isAligned));
  }
}
