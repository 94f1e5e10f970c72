// --level gene: whether all the alignments of a read lie in one gene.
import { readSecondaries, type Alignment } from '../lib/exchange/chunks/secondaries.ts';
import { ReadIdTable } from '../lib/formats/read-id-table.ts';
import { bodyOf } from '../lib/inputs/annotation/body.ts';
import type { ContigLookup } from '../lib/inputs/annotation/known-contigs.ts';

/** Stands for a place with no gene or several, and for alignments that disagree. */
const NO_ONE_GENE = '';

export class SecondaryGenes {
  readonly #lookUp: ContigLookup;
  readonly #reads = new ReadIdTable();
  /** Two for each read: the gene if it is the RNA's strand, and if it is a poly(T) read. */
  readonly #genes: (string | undefined)[] = [];

  private constructor(lookUp: ContigLookup) {
    this.#lookUp = lookUp;
  }

  static async read(splitFolder: string, lookUp: ContigLookup): Promise<SecondaryGenes> {
    const genes = new SecondaryGenes(lookUp);
    for await (const batch of readSecondaries(splitFolder)) {
      for (const alignment of batch) genes.#add(alignment);
    }
    return genes;
  }

  /** A read is "unchecked" if its file lists no other alignment of it. */
  placeOf(primary: Alignment, isPolyT: boolean): 'one_gene' | 'no_one_gene' | 'unchecked' {
    const gene = this.#geneOf(primary, isPolyT);
    if (!gene) return 'no_one_gene';
    const read = this.#reads.find(primary.name);
    // Isoforms explain a low MAPQ among transcripts. On a genome only another place does.
    if (read < 0) return this.#lookUp(primary.contig).genes ? 'no_one_gene' : 'unchecked';
    return (this.#genes[2 * read + Number(isPolyT)] ?? gene) === gene ? 'one_gene' : 'no_one_gene';
  }

  #add(alignment: Alignment): void {
    const first = 2 * this.#reads.add(alignment.name);
    if (first === this.#genes.length) this.#genes.push(undefined, undefined);
    for (const isPolyT of [false, true]) {
      const slot = first + Number(isPolyT);
      const [known, gene] = [this.#genes[slot], this.#geneOf(alignment, isPolyT)];
      if (gene !== undefined) this.#genes[slot] = (known ?? gene) === gene ? gene : NO_ONE_GENE;
    }
  }

  /** Undefined for a transcript's wrong strand, which the read cannot have come from. */
  #geneOf(alignment: Alignment, isPolyT: boolean): string | undefined {
    const { contig, alignedStrand, alignedStart, alignedEnd, introns } = alignment;
    const strand = (alignedStrand === '-') === isPolyT ? '+' : '-';
    const { geneId, genes } = this.#lookUp(contig);
    if (!genes) return geneId && strand === '-' ? undefined : (geneId ?? NO_ONE_GENE);
    const found = genes.assign(bodyOf(strand, alignedStart + 1, alignedEnd, introns));
    return typeof found === 'string' ? NO_ONE_GENE : found.id;
  }
}
