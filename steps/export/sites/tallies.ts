// What is learnt of the sites once they are known: their genes, and their tails in each sample.
import { GrowingArray } from '../../lib/growing-array.ts';
import { isMostOf, type Site } from '../../lib/sites/cluster.ts';
import { GroupedValues, quantile } from '../../lib/stats/grouped.ts';
import type { CountedRead, Gene } from './reads.ts';

/** Counts each site's reads by gene. Nearly all sites have one, and need no map. */
export class GeneVotes {
  readonly #sites: Site[];
  readonly #first: (Gene | undefined)[];
  readonly #ofFirst: Uint32Array;
  readonly #ofOthers = new Map<number, Map<Gene, number>>();

  constructor(sites: Site[]) {
    this.#sites = sites;
    this.#first = sites.map(() => undefined);
    this.#ofFirst = new Uint32Array(sites.length);
  }

  add(site: number, gene: Gene): void {
    if ((this.#first[site] ??= gene) === gene) return void this.#ofFirst[site]!++;
    const others = this.#ofOthers.get(site) ?? new Map<Gene, number>();
    this.#ofOthers.set(site, others.set(gene, (others.get(gene) ?? 0) + 1));
  }

  geneOf(site: number): Gene | undefined {
    const first = [this.#first[site], this.#ofFirst[site]!] as const;
    const votes = [first, ...(this.#ofOthers.get(site) ?? [])];
    return votes.find(([, reads]) => isMostOf(this.#sites[site]!, reads))?.[0];
  }
}

/** One sample's tails, for the rising `sites` at which it has reads. */
export interface SiteTails {
  sites: Uint32Array;
  reads: Uint32Array;
  decorated: Uint32Array;
  medians: Float64Array;
}

/** Holds the lengths of one sample until its medians are taken. */
export class TailTally {
  readonly #sites = new GrowingArray(Uint32Array);
  readonly #lengths = new GrowingArray(Float64Array);
  readonly #reads: Uint32Array;
  readonly #decorated: Uint32Array;

  constructor(sites: number) {
    [this.#reads, this.#decorated] = [new Uint32Array(sites), new Uint32Array(sites)];
  }

  add(site: number, { length, isDecorated }: CountedRead): void {
    this.#sites.push(site);
    this.#lengths.push(length);
    this.#reads[site]!++;
    if (isDecorated) this.#decorated[site]!++;
  }

  summarise(): SiteTails {
    const [bySite, lengths] = [new GroupedValues(this.#reads), this.#lengths.values()];
    this.#sites.values().forEach((site, read) => bySite.add(site, lengths[read]!));
    const sites = this.#reads.map((_, site) => site).filter((site) => this.#reads[site]! > 0);
    return {
      sites,
      reads: sites.map((site) => this.#reads[site]!),
      decorated: sites.map((site) => this.#decorated[site]!),
      medians: Float64Array.from(sites, (site) => quantile(bySite.sorted(site), 0.5)),
    };
  }
}
