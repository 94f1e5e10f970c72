// Finds the gene of a read that was aligned to a genome, from its strand and 3' end.
import IntervalTree from '@flatten-js/interval-tree';
import type { GeneNames, TranscriptModel } from './gff.ts';

/** How far cleavage and alignment may move a read's end from the annotated one. */
const NEAR_END = 50;
/** Annotated 3' UTRs are often too short. */
const DOWNSTREAM = 500;

export interface Gene extends GeneNames {
  transcripts: TranscriptModel[];
}

/** In order of strength. */
const EVIDENCE = { nearEnd: 4, exon: 3, intron: 2, downstream: 1, none: 0 };

function evidence({ start, end, exons }: TranscriptModel, strand: string, place: number): number {
  const pastEnd = strand === '+' ? place - end : start - place;
  if (Math.abs(pastEnd) <= NEAR_END) return EVIDENCE.nearEnd;
  if (pastEnd > 0) return pastEnd <= DOWNSTREAM ? EVIDENCE.downstream : EVIDENCE.none;
  if (place < start || place > end) return EVIDENCE.none;
  for (let index = 0; index < exons.length; index += 2) {
    if (place >= exons[index]! && place <= exons[index + 1]!) return EVIDENCE.exon;
  }
  return exons.length === 0 ? EVIDENCE.exon : EVIDENCE.intron;
}

/** UCSC writes chr1 and chrM where Ensembl writes 1 and MT. */
function plainName(contig: string): string {
  return contig.replace(/^chr/i, '').replace(/^M$/, 'MT');
}

/** The genes of one contig. */
export class Chromosome {
  readonly #genes = new Map<string, Gene>();
  #tree?: IntervalTree<Gene>;

  add(transcript: TranscriptModel): void {
    const gene = this.#genes.get(transcript.gene.id);
    if (gene) gene.transcripts.push(transcript);
    else this.#genes.set(transcript.gene.id, { ...transcript.gene, transcripts: [transcript] });
  }

  /** The one gene with the strongest evidence. A transcript with no strand matches either. */
  assign(strand: string, place: number): Gene | 'unassigned' | 'ambiguous' {
    this.#tree ??= this.#buildTree();
    let found: Gene | 'unassigned' | 'ambiguous' = 'unassigned';
    let strongest = EVIDENCE.none;
    const opposite = strand === '+' ? '-' : '+';
    for (const gene of this.#tree.search([place, place])) {
      let strength = EVIDENCE.none;
      for (const transcript of gene.transcripts) {
        if (transcript.strand === opposite) continue;
        strength = Math.max(strength, evidence(transcript, strand, place));
        if (strength === EVIDENCE.nearEnd) break;
      }
      if (strength === EVIDENCE.none || strength < strongest) continue;
      found = strength > strongest ? gene : 'ambiguous';
      strongest = strength;
    }
    return found;
  }

  #buildTree(): IntervalTree<Gene> {
    const tree = new IntervalTree<Gene>();
    for (const gene of this.#genes.values()) {
      const start = gene.transcripts.reduce((least, one) => Math.min(least, one.start), Infinity);
      const end = gene.transcripts.reduce((most, one) => Math.max(most, one.end), 0);
      tree.insert([start - DOWNSTREAM, end + DOWNSTREAM], gene);
    }
    return tree;
  }
}

/** Gives a function that finds a contig's genes, under either style of name. */
export function indexGenome(models: TranscriptModel[]): (contig: string) => Chromosome | undefined {
  const exact = new Map<string, Chromosome>();
  for (const model of models) {
    if (!exact.has(model.contig)) exact.set(model.contig, new Chromosome());
    exact.get(model.contig)!.add(model);
  }
  const plain = new Map([...exact].map(([name, genes]) => [plainName(name), genes]));
  return (contig) => exact.get(contig) ?? plain.get(plainName(contig));
}
