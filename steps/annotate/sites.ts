// --level site. Sites are found in all samples together, so no read has its target until the end.
import { badFile, InputError } from '../lib/errors.ts';
import type { Grouping, Target, Transcript } from '../lib/exchange/annotated/annotated.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { EndTally, isMostOf, siteId, type Site, type Sites } from '../lib/sites/cluster.ts';
import { liesOnGenome, readPlaces, whyNoSites, type Placing } from '../lib/sites/ends.ts';
import { counted, grouped, percent } from '../lib/wording.ts';
import { FATES } from './filter.ts';
import type { SampleReads } from './sample.ts';

/** Bounds the memory of the later stages. Stray ends make many sites of a read or two. */
const MOST_SITES = 60_000;
/** In the place of an end: the read is counted on a chromosome, but has none. */
const UNPLACED = -(2 ** 31);

interface PlacedSample extends Placing {
  targets: Uint32Array;
  /** 0 for a read that keeps its target. */
  ends: Int32Array;
}

/** The fewest reads that leave at most `most` sites. Depth alone decides, so no test is biased. */
function fewestReads(sites: Site[], most: number): number {
  if (sites.length <= most) return 1;
  return Uint32Array.from(sites, ({ reads }) => reads).sort()[sites.length - most - 1]! + 1;
}

/** Splits the targets on chromosomes by site. By transcript, each part stays what it was. */
class Regrouping {
  readonly finest: Grouping;
  readonly transcripts: Transcript[];
  readonly targets: Target[];
  readonly #byId = new Map<string, number>();
  /** By site, or by contig for the reads of no site; then by the old target. */
  readonly #parts = new Map<Site | string, Map<number, { target: number; reads: number }>>();

  constructor({ transcripts, targets }: Grouping) {
    this.finest = { transcripts, targets: [...targets] };
    this.transcripts = [...transcripts];
    this.targets = [...targets];
  }

  /** The new target of one more read. */
  move(old: number, site: Site | undefined): number {
    const whole = this.targets[old]!;
    const key = site ?? whole.contig;
    const parts = this.#parts.get(key) ?? this.#parts.set(key, new Map()).get(key)!;
    if (!parts.has(old)) {
      const id = site ? siteId(site) : `${whole.contig}:no_site`;
      if (!this.#byId.has(id)) {
        const source = site ? 'site' : 'unassigned';
        this.#byId.set(id, this.transcripts.push({ id, symbol: id, source }) - 1);
      }
      this.finest.targets.push(whole);
      const target = this.targets.push({ ...whole, transcript: this.#byId.get(id)! }) - 1;
      parts.set(old, { target, reads: 0 });
    }
    const part = parts.get(old)!;
    part.reads++;
    return part.target;
  }

  nameByGenes(): void {
    for (const [site, parts] of this.#parts) {
      if (typeof site === 'string') continue;
      const reads = new Map<Transcript, number>();
      for (const [old, part] of parts) {
        const gene = this.finest.transcripts[this.finest.targets[old]!.transcript]!;
        reads.set(gene, (reads.get(gene) ?? 0) + part.reads);
        if (gene.source !== 'gene_position' || !isMostOf(site, reads.get(gene)!)) continue;
        const { symbol, geneId, biotype, description } = gene;
        const named = this.transcripts[this.targets[part.target]!.transcript]!;
        Object.assign(named, { symbol, geneId, biotype, description });
      }
    }
  }
}

export class SiteLevel {
  readonly #grouping: Grouping;
  readonly #tally = new EndTally();
  readonly #samples: PlacedSample[] = [];

  /** The grouping may still grow. */
  constructor(grouping: Grouping) {
    this.#grouping = grouping;
  }

  async add(qc: SampleQc, details: string, { targets, fates }: SampleReads): Promise<void> {
    const { reference } = qc;
    const ends = new Int32Array(targets.length);
    let rows = 0;
    for await (const reads of readPlaces(details)) for (const { end } of reads) ends[rows++] = end;
    if (rows > 0 && rows !== targets.length) {
      throw badFile(details, "its rows are not those of the sample's class table", 'Run it again.');
    }
    const { transcripts, targets: known } = this.#grouping;
    const isGenomic = known.map(({ contig, transcript }) =>
      liesOnGenome(contig, transcripts[transcript]!.source, reference),
    );
    const sample = { name: qc.sample, reference, reads: 0, onGenome: 0, placed: 0, targets, ends };
    targets.forEach((target, read) => {
      if (fates[read] === FATES.counted) sample.reads++;
      if (fates[read] !== FATES.counted || !isGenomic[target]) return void (ends[read] = 0);
      sample.onGenome++;
      if (ends[read] === 0) return void (ends[read] = UNPLACED);
      sample.placed++;
      this.#tally.add(known[target]!.contig, ends[read]!);
    });
    this.#samples.push(sample);
  }

  /** Adds to `warnings` what it could not place. */
  regroup(warnings: string[], mostSites = MOST_SITES): Grouping & { finest: Grouping } {
    const why = whyNoSites(this.#samples);
    if (why) throw new InputError(`--level site cannot be used: ${why}`);
    const sites = this.#tally.cluster();
    const fewest = fewestReads(sites.list, mostSites);
    const regrouping = new Regrouping(this.#grouping);
    for (const { targets, ends } of this.#samples) {
      ends.forEach((end, read) => {
        if (end === 0) return;
        const { contig } = this.#grouping.targets[targets[read]!]!;
        const site = end === UNPLACED ? undefined : sites.list[sites.indexOf(contig, end)]!;
        targets[read] = regrouping.move(
          targets[read]!,
          site && site.reads >= fewest ? site : undefined,
        );
      });
    }
    regrouping.nameByGenes();
    const { transcripts, targets, finest } = regrouping;
    warnings.push(...this.#warnings(sites, fewest));
    return { transcripts, targets, finest };
  }

  /** For each sample, after `regroup`. */
  targetsOfReads(): Uint32Array[] {
    return this.#samples.map(({ targets }) => targets);
  }

  *#warnings({ list }: Sites, fewest: number): Generator<string> {
    const total = (key: 'reads' | 'onGenome' | 'placed'): number =>
      this.#samples.reduce((sum, sample) => sum + sample[key], 0);
    const share = (reads: number): string =>
      `${counted(reads, 'read')} (${percent(reads, total('reads'))})`;
    const untested = 'counted as <contig>:no_site and not tested';
    const shallow = list.filter(({ reads }) => reads < fewest);
    if (shallow.length > 0) {
      const reads = shallow.reduce((sum, site) => sum + site.reads, 0);
      yield (
        `Of ${counted(list.length, 'site')}, the ${grouped(shallow.length)} with under ${fewest} ` +
        `reads in all samples together are ${untested}. They hold ${share(reads)}; --export sites lists them.`
      );
    }
    if (total('placed') < total('onGenome')) {
      yield `${share(total('onGenome') - total('placed'))} with no known strand or 3′ end: ${untested}.`;
    }
    if (total('onGenome') < total('reads')) {
      yield (
        `${share(total('reads') - total('onGenome'))} on no chromosome, as a spike-in's may be: ` +
        'counted by contig, and not by site.'
      );
    }
  }
}
