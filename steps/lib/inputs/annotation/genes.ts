// Finds the gene of a read that was aligned to a genome, from its strand, its body and its 3' end.
import IntervalTree from '@flatten-js/interval-tree';
import type { GeneNames, TranscriptModel } from './gff.ts';

/** How far cleavage and alignment may move a read's end from the annotated one. */
const NEAR_END = 50;
/** Annotated 3' UTRs are often too short. */
const DOWNSTREAM = 500;
/** A read that enters a gene by less than this does not cover it. */
const MIN_COVERED = 30;
/** More than a tRNA, which the precursor of a mitochondrial mRNA runs on into. */
const MIN_READ_THROUGH = 100;
/** Genes that cover this share of what the best one covers are told apart by the read's end. */
const COMPARABLE = 0.8;

export interface Gene extends GeneNames {
  transcripts: TranscriptModel[];
}

/** Where the RNA lies on a contig. Places count from 1. */
export interface Body {
  strand: '+' | '-';
  /** Start, end, start, end, ..., rising, ends inclusive. */
  blocks: number[];
  /** With `span` the one block may hide introns; with `end` it is the 3' end alone. */
  known: 'blocks' | 'span' | 'end';
}

export type Assignment = Gene | 'unassigned' | 'ambiguous';

/** A gene's transcripts on one strand, with their exons merged. */
interface Locus {
  gene: Gene;
  strand: string;
  transcripts: TranscriptModel[];
  exons: number[];
}

/** Of the read's 3' end, in order of strength. */
const EVIDENCE = { nearEnd: 4, exon: 3, intron: 2, downstream: 1, none: 0 };

interface Candidate {
  gene: Gene;
  evidence: number;
  /** The read's bases in the gene's exons, and beyond the last of them that it covers. */
  covered: number;
  beyond: number;
  holdsStart: boolean;
}

function endEvidence(
  { start, end, exons }: TranscriptModel,
  strand: string,
  place: number,
): number {
  const pastEnd = strand === '+' ? place - end : start - place;
  if (Math.abs(pastEnd) <= NEAR_END) return EVIDENCE.nearEnd;
  if (pastEnd > 0) return EVIDENCE.downstream;
  if (place < start || place > end) return EVIDENCE.none;
  for (let index = 0; index < exons.length; index += 2) {
    if (place >= exons[index]! && place <= exons[index + 1]!) return EVIDENCE.exon;
  }
  return exons.length === 0 ? EVIDENCE.exon : EVIDENCE.intron;
}

/** The bases that two rising lists of ranges share, and the first and last of them. */
function overlap(a: number[], b: number[]): { bases: number; first: number; last: number } {
  const shared = { bases: 0, first: Infinity, last: -Infinity };
  for (let [i, j] = [0, 0]; i < a.length && j < b.length;) {
    const [start, end] = [Math.max(a[i]!, b[j]!), Math.min(a[i + 1]!, b[j + 1]!)];
    if (start <= end) {
      shared.bases += end - start + 1;
      shared.first = Math.min(shared.first, start);
      shared.last = end;
    }
    if (a[i + 1]! < b[j + 1]!) i += 2;
    else j += 2;
  }
  return shared;
}

const basesWithin = (blocks: number[], start: number, end: number): number =>
  overlap(blocks, [start, end]).bases;

function mergedExons(transcripts: TranscriptModel[]): number[] {
  const ranges: [number, number][] = [];
  for (const { start, end, exons } of transcripts) {
    if (exons.length === 0) ranges.push([start, end]);
    for (let at = 0; at < exons.length; at += 2) ranges.push([exons[at]!, exons[at + 1]!]);
  }
  const merged: number[] = [];
  for (const [start, end] of ranges.sort((a, b) => a[0] - b[0])) {
    if (start <= (merged.at(-1) ?? -1) + 1) merged.push(Math.max(merged.pop()!, end));
    else merged.push(start, end);
  }
  return merged;
}

/** Undefined if the read cannot be this gene's. */
function weigh({ gene, transcripts, exons }: Locus, body: Body): Candidate | undefined {
  const { strand, blocks, known } = body;
  const isPlus = strand === '+';
  const [fivePrime, threePrime] = isPlus
    ? [blocks[0]!, blocks.at(-1)!]
    : [blocks.at(-1)!, blocks[0]!];
  let evidence = EVIDENCE.none;
  for (const transcript of transcripts) {
    evidence = Math.max(evidence, endEvidence(transcript, strand, threePrime));
    if (evidence === EVIDENCE.nearEnd) break;
  }
  if (evidence === EVIDENCE.none) return undefined;
  if (known === 'end') return { gene, evidence, covered: 0, beyond: 0, holdsStart: true };

  const length = basesWithin(blocks, 0, Infinity);
  const holdsStart = basesWithin(exons, fivePrime - NEAR_END, fivePrime + NEAR_END) > 0;
  const { bases: covered, first, last } = overlap(blocks, exons);
  if (covered < Math.min(MIN_COVERED, length / 2)) {
    const isInIntron = basesWithin(blocks, exons[0]!, exons.at(-1)!) >= length / 2;
    return isInIntron
      ? { gene, evidence: EVIDENCE.intron, covered: 0, beyond: 0, holdsStart }
      : undefined;
  }
  const beyond = isPlus
    ? basesWithin(blocks, last + 1, Infinity)
    : basesWithin(blocks, 0, first - 1);
  if (evidence === EVIDENCE.downstream && beyond > Math.max(DOWNSTREAM, covered)) return undefined;
  return { gene, evidence, covered, beyond, holdsStart };
}

const most = (candidates: Candidate[], key: 'covered' | 'evidence'): number =>
  Math.max(...candidates.map((candidate) => candidate[key]));

/** The candidates with the best claim; more than one is a tie. */
function strongest(candidates: Candidate[]): Candidate[] {
  const covered = most(candidates, 'covered');
  const main = candidates.find((one) => one.covered === covered)!;
  // A read that runs on through a further gene has its tail from that gene's end.
  const further = candidates.filter(
    (one) =>
      one.evidence === EVIDENCE.nearEnd &&
      main.evidence < EVIDENCE.exon &&
      Math.min(one.covered, main.beyond) >= MIN_READ_THROUGH,
  );
  if (further.length > 0) return strongest(further);

  const comparable = candidates.filter((one) => one.covered >= COMPARABLE * covered);
  const evidence = most(comparable, 'evidence');
  const ending = comparable.filter((one) => one.evidence === evidence);
  return ending.filter((one) => one.covered > most(ending, 'covered') - MIN_COVERED);
}

/** The genes of one contig. */
export class Chromosome {
  readonly #genes = new Map<string, Gene>();
  #tree?: IntervalTree<Locus>;

  add(transcript: TranscriptModel): void {
    const gene = this.#genes.get(transcript.gene.id);
    if (gene) gene.transcripts.push(transcript);
    else this.#genes.set(transcript.gene.id, { ...transcript.gene, transcripts: [transcript] });
  }

  /** A transcript with no strand matches either. */
  assign(body: Body): Assignment {
    this.#tree ??= this.#buildTree();
    const { strand, blocks, known } = body;
    const reach = known === 'end' ? DOWNSTREAM : 0;
    const opposite = strand === '+' ? '-' : '+';
    let candidates: Candidate[] = [];
    for (const locus of this.#tree.search([blocks[0]! - reach, blocks.at(-1)! + reach])) {
      const candidate = locus.strand !== opposite && weigh(locus, body);
      if (candidate) candidates.push(candidate);
    }
    // A gene that holds neither end of a span may lie in one of the read's introns.
    if (known === 'span' && candidates.some(({ holdsStart }) => holdsStart)) {
      candidates = candidates.filter((one) => one.holdsStart || one.evidence > EVIDENCE.intron);
    }
    const [first, ...others] = candidates.length > 1 ? strongest(candidates) : candidates;
    if (!first) return 'unassigned';
    return others.every(({ gene }) => gene === first.gene) ? first.gene : 'ambiguous';
  }

  #buildTree(): IntervalTree<Locus> {
    const tree = new IntervalTree<Locus>();
    for (const gene of this.#genes.values()) {
      for (const strand of new Set(gene.transcripts.map((one) => one.strand))) {
        const transcripts = gene.transcripts.filter((one) => one.strand === strand);
        const exons = mergedExons(transcripts);
        const start = transcripts.reduce((least, one) => Math.min(least, one.start), Infinity);
        const end = transcripts.reduce((last, one) => Math.max(last, one.end), 0);
        tree.insert([start, end], { gene, strand, transcripts, exons });
      }
    }
    return tree;
  }
}
