// Poly(A) sites: clusters of the places where reads end on one strand of a chromosome.
import { countLeading } from '../bisect.ts';
import { GrowingArray } from '../growing-array.ts';
import { compareText } from '../wording.ts';

/** How far from a site's commonest end cleavage and alignment may move a read's. */
export const SITE_REACH = 24;

/** A 3' end: its place from 1, negative on the minus strand. 0 stands for none. */
export type End = number;

/** Places count from 1, and `last` is included. */
export interface Site {
  contig: string;
  strand: '+' | '-';
  first: number;
  last: number;
  /** Where the most reads end. */
  peak: number;
  reads: number;
}

export function siteId({ contig, peak, strand }: Site): string {
  return `${contig}:${peak}:${strand}`;
}

/** For each of the rising `ends`, the reads that end within half a reach of it. */
function readsAround(ends: Int32Array, reads: Uint32Array): Uint32Array {
  let [from, to, total] = [0, 0, 0];
  return reads.map((_, at) => {
    while (to < ends.length && ends[to]! - ends[at]! <= SITE_REACH / 2) total += reads[to++]!;
    while (ends[at]! - ends[from]! > SITE_REACH / 2) total -= reads[from++]!;
    return total;
  });
}

/**
 * The end with the most reads takes all free ends within reach, and then the next does. Joining
 * any two that are close would instead chain a deep gene's stray ends into one long site.
 * `ends` are those of one strand, rising, which is towards 3' on both.
 */
function* clusters(
  ends: Int32Array,
  reads: Uint32Array,
): Generator<[from: number, peak: number, to: number]> {
  const around = readsAround(ends, reads);
  const order = reads
    .map((_, at) => at)
    .sort((a, b) => reads[b]! - reads[a]! || around[b]! - around[a]! || b - a);
  const isTaken = new Uint8Array(ends.length);
  for (const peak of order) {
    if (isTaken[peak]) continue;
    const joins = (at: number): boolean =>
      isTaken[at] === 0 && Math.abs(ends[at]! - ends[peak]!) <= SITE_REACH;
    let [from, to] = [peak, peak];
    while (joins(from - 1)) from--;
    while (joins(to + 1)) to++;
    isTaken.fill(1, from, to + 1);
    yield [from, peak, to];
  }
}

/** The sites of one strand, towards 3'. `all` has the end of each of its reads, rising. */
function sitesOf(contig: string, all: Int32Array): Site[] {
  const ends = all.filter((end, at) => end !== all[at - 1]);
  const reads = new Uint32Array(ends.length);
  for (let [read, at] = [0, 0]; read < all.length; read++) {
    if (all[read] !== ends[at]) at++;
    reads[at]!++;
  }
  return [...clusters(ends, reads)]
    .sort(([a], [b]) => a - b)
    .map(([from, peak, to]) => {
      const [one, other] = [Math.abs(ends[from]!), Math.abs(ends[to]!)];
      return {
        contig,
        strand: ends[peak]! > 0 ? '+' : '-',
        first: Math.min(one, other),
        last: Math.max(one, other),
        peak: Math.abs(ends[peak]!),
        reads: reads.subarray(from, to + 1).reduce((total, count) => total + count),
      };
    });
}

/** The first place in the rising `ends` that holds `end` or more. */
function firstFrom(ends: Int32Array, end: End): number {
  return countLeading(ends.length, (at) => ends[at]! < end);
}

export interface Sites {
  /** In the order of a sorted BED file. */
  list: Site[];
  /** The place in `list` of an end that was added. */
  indexOf: (contig: string, end: End) => number;
}

/** Gathers the reads' ends, in four bytes each. The sites do not depend on their order. */
export class EndTally {
  readonly #contigs = new Map<string, GrowingArray<Int32Array>>();

  add(contig: string, end: End): void {
    const ends = this.#contigs.get(contig);
    (ends ?? this.#contigs.set(contig, new GrowingArray(Int32Array)).get(contig)!).push(end);
  }

  /** Empties the tally. */
  cluster(): Sites {
    const list: Site[] = [];
    const lookups = new Map<string, { limits: Int32Array; places: Uint32Array }>();
    for (const contig of [...this.#contigs.keys()].sort(compareText)) {
      const all = this.#contigs.get(contig)!.values().sort();
      this.#contigs.delete(contig);
      const plus = firstFrom(all, 0);
      const found = [all.subarray(0, plus), all.subarray(plus)].flatMap((ends) =>
        sitesOf(contig, ends),
      );
      const limits = Int32Array.from(found, (site) =>
        site.strand === '+' ? site.last : -site.first,
      );
      const places = new Uint32Array(found.length);
      const byPlace = (a: number, b: number): number =>
        found[a]!.first - found[b]!.first || found[a]!.last - found[b]!.last || b - a;
      for (const at of [...found.keys()].sort(byPlace)) places[at] = list.push(found[at]!) - 1;
      lookups.set(contig, { limits, places });
    }
    const indexOf = (contig: string, end: End): number => {
      const { limits, places } = lookups.get(contig)!;
      return places[firstFrom(limits, end)]!;
    };
    return { list, indexOf };
  }
}

/** A site's gene is the one that has over half of its reads. */
export function isMostOf(site: Site, reads: number): boolean {
  return 2 * reads > site.reads;
}
