// The transcripts and targets that the reads have met so far.
import type { Target, Transcript } from '../lib/exchange/annotated/annotated.ts';
import { withoutVersion } from '../lib/formats/transcript-ids.ts';
import { detach } from '../lib/files/text.ts';
import type { Body, Chromosome, Gene } from '../lib/inputs/annotation/genes.ts';
import type { ContigLookup } from '../lib/inputs/annotation/known-contigs.ts';

export class Catalogue {
  readonly transcripts: Transcript[] = [];
  readonly targets: Target[] = [];
  /** For the target that stands for a whole chromosome: its genes, and the targets made of them. */
  readonly chromosomes = new Map<number, { genes: Chromosome; made: Map<Gene | string, number> }>();
  /** Whether the annotation file knew any contig. */
  isFileUsed = false;
  readonly #byContig = new Map<string, number>();
  readonly #byId = new Map<string, number>();
  readonly #failing = new Map<number, number>();
  readonly #lookUp: ContigLookup;

  constructor(lookUp: ContigLookup) {
    this.#lookUp = lookUp;
  }

  targetOfContig(contig: string): number {
    return this.#byContig.get(contig) ?? this.#addContig(detach(contig));
  }

  /** Narrows a chromosome's target to a gene. */
  targetAt(target: number, body: Body): number {
    const chromosome = this.chromosomes.get(target)!;
    const found = chromosome.genes.assign(body);
    if (found === 'unassigned') return target;
    let made = chromosome.made.get(found);
    if (made === undefined) {
      const { contig } = this.targets[target]!;
      made =
        found === 'ambiguous' ? this.#addLeftOver(contig, found) : this.#addGene(contig, found);
      chromosome.made.set(found, made);
    }
    return made;
  }

  /** The same target, for reads that fail QC. */
  failing(target: number): number {
    if (!this.#failing.has(target)) {
      this.#failing.set(target, this.targets.push({ ...this.targets[target]!, failsQc: true }) - 1);
    }
    return this.#failing.get(target)!;
  }

  #addContig(contig: string): number {
    const { fullId, id, symbol, geneId, biotype, model, genes, hasSiblings } = this.#lookUp(contig);
    this.isFileUsed ||= Boolean(model ?? genes);
    const target = genes
      ? this.#addLeftOver(contig, 'unassigned')
      : this.#add(contig, fullId, {
          id,
          symbol: symbol ?? model?.gene.symbol ?? id,
          source: symbol ? 'gencode_header' : model ? 'file' : 'contig',
          geneId,
          biotype: biotype ?? model?.biotype ?? model?.gene.biotype,
          geneBiotype: model?.gene.biotype,
          description: model?.gene.description,
          hasSiblings,
        });
    if (genes) this.chromosomes.set(target, { genes, made: new Map() });
    this.#byContig.set(contig, target);
    return target;
  }

  #addLeftOver(contig: string, source: 'unassigned' | 'ambiguous'): number {
    const id = `${contig}:${source}`;
    return this.#add(contig, id, { id, symbol: id, source });
  }

  #addGene(contig: string, gene: Gene): number {
    const id = withoutVersion(gene.id);
    return this.#add(contig, gene.id, {
      id,
      symbol: gene.symbol ?? id,
      source: 'gene_position',
      geneId: id,
      biotype: gene.biotype,
      description: gene.description,
      members: gene.transcripts.map((transcript) => withoutVersion(transcript.id)),
    });
  }

  #add(contig: string, fullId: string, transcript: Transcript): number {
    if (!this.#byId.has(transcript.id)) {
      this.#byId.set(transcript.id, this.transcripts.push(transcript) - 1);
    }
    return this.targets.push({ contig, fullId, transcript: this.#byId.get(transcript.id)! }) - 1;
  }
}
