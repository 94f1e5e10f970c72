// Poly(A) sites as BED. One pass over the reads finds the sites and a second describes them, so
// that the lengths of only one sample are held at a time.
import { join } from 'node:path';
import { findSampleFiles } from '../../lib/exchange/results/layout.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import { readJson } from '../../lib/files/json.ts';
import { writeTable, type Cell } from '../../lib/formats/tables/write.ts';
import { EndTally, siteId, type Site, type Sites } from '../../lib/sites/cluster.ts';
import { liesOnGenome, whyNoSites, type Placing } from '../../lib/sites/ends.ts';
import { NotExportable, type ExportJob } from '../job.ts';
import { countedReads, readOwners, type CountedRead } from './reads.ts';
import { GeneVotes, TailTally, type SiteTails } from './tallies.ts';

const BED_COLUMNS = ['#chrom', 'start', 'end', 'name', 'score', 'strand'];
/** Text comes first, or a genome browser would take numbers for BED's own further columns. */
const SITE_COLUMNS = ['gene_id', 'symbol', 'peak', 'reads'];
const SAMPLE_COLUMNS = ['reads', 'median_length', 'decorated_share'];
const PLACING_COLUMNS = ['sample_name', 'reads', 'in_sites', 'no_end', 'not_on_chromosome'];
const HIGHEST_SCORE = 1000;

interface SiteSample extends Placing {
  hasSignal: boolean;
}

type Reads = AsyncIterable<CountedRead[]>;

function isOnGenome({ contig, owner, sample }: CountedRead, samples: SiteSample[]): boolean {
  return liesOnGenome(contig, owner.source, samples[sample]!.reference);
}

/** Also counts into `samples`. */
async function findSites(batches: Reads, samples: SiteSample[]): Promise<Sites> {
  const tally = new EndTally();
  for await (const reads of batches) {
    for (const read of reads) {
      const sample = samples[read.sample]!;
      sample.reads++;
      if (!isOnGenome(read, samples)) continue;
      sample.onGenome++;
      if (read.end === 0) continue;
      sample.placed++;
      tally.add(read.contig, read.end);
    }
  }
  const why = whyNoSites(samples);
  if (why) throw new NotExportable(why);
  return tally.cluster();
}

interface Described {
  genes: GeneVotes;
  /** By sample; none for one without a read in a site. */
  tails: Map<number, SiteTails>;
}

async function describeSites(
  batches: Reads,
  samples: SiteSample[],
  sites: Sites,
): Promise<Described> {
  const described: Described = { genes: new GeneVotes(sites.list), tails: new Map() };
  let open: { sample: number; tally: TailTally } | undefined;
  const close = (): void => void (open && described.tails.set(open.sample, open.tally.summarise()));
  for await (const reads of batches) {
    for (const read of reads) {
      if (read.end === 0 || !isOnGenome(read, samples)) continue;
      if (open?.sample !== read.sample) {
        close();
        open = { sample: read.sample, tally: new TailTally(sites.list.length) };
      }
      const site = sites.indexOf(read.contig, read.end);
      open.tally.add(site, read);
      if (read.owner.gene) described.genes.add(site, read.owner.gene);
    }
  }
  close();
  return described;
}

function* bedRows(
  sites: Site[],
  samples: SiteSample[],
  { genes, tails }: Described,
): Generator<Cell[]> {
  const next = samples.map(() => 0);
  for (const [index, site] of sites.entries()) {
    const { contig, first, last, strand, peak, reads } = site;
    const gene = genes.geneOf(index);
    const row: Cell[] = [
      contig,
      first - 1,
      last,
      siteId(site),
      Math.min(reads, HIGHEST_SCORE),
      strand,
    ];
    row.push(gene?.id, gene?.symbol, peak, reads);
    samples.forEach(({ hasSignal }, sample) => {
      const [own, at] = [tails.get(sample), next[sample]!];
      if (own?.sites[at] !== index) return void row.push(0, NaN, NaN);
      row.push(
        own.reads[at],
        own.medians[at],
        hasSignal ? own.decorated[at]! / own.reads[at]! : NaN,
      );
      next[sample]!++;
    });
    yield row;
  }
}

export async function writeSites(job: ExportJob): Promise<void> {
  const samples = job.samples.map(({ name }, at): SiteSample => {
    const qc = readJson<SampleQc>(findSampleFiles(job.sampleDirs[at]!).qc);
    const hasSignal = qc.compositionMeasured !== false;
    return { name, reference: qc.reference, hasSignal, reads: 0, onGenome: 0, placed: 0 };
  });
  const owners = await readOwners(job.analysis);
  const sites = await findSites(countedReads(job, owners), samples);
  const described = await describeSites(countedReads(job, owners), samples, sites);
  const ofSamples = samples.flatMap(({ name }) => SAMPLE_COLUMNS.map((one) => `${name}_${one}`));
  writeTable(
    join(job.outdir, 'sites.bed'),
    [...BED_COLUMNS, ...SITE_COLUMNS, ...ofSamples],
    bedRows(sites.list, samples, described),
  );
  writeTable(
    join(job.outdir, 'samples.tsv'),
    PLACING_COLUMNS,
    samples.map(({ name, reads, onGenome, placed }) => [
      name,
      reads,
      placed,
      onGenome - placed,
      reads - onGenome,
    ]),
  );
}
