// Whose tail is this? Sets aside the reads whose tail is not their contig's. It is judged here and
// not in split: cDNA is oriented by now, and a new --annotation need not have the signal read again.
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import type { Reason } from '../lib/exchange/results/labels.ts';
import type { Level } from '../lib/exchange/results/level.ts';
import { isChromosomeName, isTranscriptName } from '../lib/inputs/annotation/contig-names.ts';
import { readContigs, type ContigLookup } from '../lib/inputs/annotation/known-contigs.ts';
import { counted, percent } from '../lib/wording.ts';
import { SecondaryGenes } from './one-gene.ts';

/** Above this share of the reads, a loss is worth a warning and not only a count. */
const NOTABLE = 0.1;

/** The strand of the contig that the RNA matches; undefined for cDNA that is not oriented. */
export function rnaStrand(
  { alignedStrand, tailType }: Read,
  isCdna: boolean,
): '+' | '-' | undefined {
  if (!alignedStrand || (isCdna && tailType !== 'polyA' && tailType !== 'polyT')) return undefined;
  return (alignedStrand === '+') !== (tailType === 'polyT') ? '+' : '-';
}

export interface OwnershipCounts {
  reads: number;
  antisense: number;
  fused: number;
  /** Reads that were kept though their file lists no other alignment of theirs. */
  unchecked: number;
}

interface Setting {
  level: Level;
  annotation?: string;
}

/** A large annotation takes seconds to read, so it is read only where it can change a verdict. */
function neededAnnotation(split: SplitSummary, { level, annotation }: Setting): string | undefined {
  const isNeeded =
    split.aligned && (level === 'gene' || (split.reference ?? 'unknown') === 'unknown');
  return isNeeded ? annotation : undefined;
}

/** If so, only one thread should judge the sample's reads. */
export function holdsMuch(split: SplitSummary, setting: Setting): boolean {
  return neededAnnotation(split, setting) !== undefined || Boolean(split.pendingMinMapq);
}

export class Ownership {
  readonly #split: SplitSummary;
  readonly #level: Level;
  readonly #lookUp: ContigLookup;
  #secondaries?: SecondaryGenes;

  private constructor(split: SplitSummary, level: Level, lookUp: ContigLookup) {
    this.#split = split;
    this.#level = level;
    this.#lookUp = lookUp;
  }

  static async open(
    split: SplitSummary,
    splitFolder: string,
    setting: Setting,
    contigsOf = readContigs,
  ): Promise<Ownership> {
    const lookUp = await contigsOf(neededAnnotation(split, setting));
    const ownership = new Ownership(split, setting.level, lookUp);
    if (split.pendingMinMapq)
      ownership.#secondaries = await SecondaryGenes.read(splitFolder, lookUp);
    return ownership;
  }

  /** For a read that nothing has set aside yet. */
  faultOf(read: Read, counts: OwnershipCounts): Reason | undefined {
    counts.reads++;
    const isPolyT = read.tailType === 'polyT';
    const isDoubtful =
      read.contig !== '*' && Number(read.qcTag) < (this.#split.pendingMinMapq ?? 0);
    const place = isDoubtful && this.#secondaries!.placeOf(read, isPolyT);
    if (place === 'no_one_gene') return 'low_mapq';
    if (place === 'unchecked') counts.unchecked++;

    const strand = rnaStrand(read, this.#split.library === 'cdna');
    if (!strand || this.#split.isLibraryUnknown) return undefined;
    const nearTail = isPolyT ? read.fusedBefore : read.fusedAfter;
    let fault: 'fused' | 'antisense' | undefined;
    if (nearTail && !this.#isCountedAlike(read.contig, nearTail)) fault = 'fused';
    else if (strand === '-' && this.#isTranscript(read.contig)) fault = 'antisense';
    if (fault) counts[fault]++;
    return fault;
  }

  #isCountedAlike(contig: string, other: string): boolean {
    const { geneId } = this.#lookUp(contig);
    return this.#level === 'gene' && geneId !== undefined && geneId === this.#lookUp(other).geneId;
  }

  /** A chromosome has genes on both strands. */
  #isTranscript(contig: string): boolean {
    if (this.#split.reference === 'genome') return isTranscriptName(contig);
    const { model, genes } = this.#lookUp(contig);
    return model !== undefined || (!genes && !isChromosomeName(contig));
  }
}

export function* ownershipWarnings(counts: OwnershipCounts): Generator<string> {
  const { reads, antisense, fused, unchecked } = counts;
  const share = (count: number): string => `${counted(count, 'read')} (${percent(count, reads)})`;
  if (antisense > NOTABLE * reads) {
    yield (
      `${share(antisense)} aligned to the wrong strand of a transcript, left unclassified ` +
      '(ANT). If the reference is a plasmid or a small genome, give its genes as --annotation; ' +
      'if it holds transcripts, write each from 5′ to 3′.'
    );
  }
  if (fused > NOTABLE * reads) {
    yield (
      `${share(fused)} with another molecule between the alignment and the tail, left ` +
      "unclassified (FUS). Check that Dorado's read splitting was on."
    );
  }
  if (unchecked > 0) {
    yield (
      `${share(unchecked)} under --min-mapq counted for the gene of the ` +
      "primary alignment, as no other is listed; some may be a paralogue's. To check them, " +
      'give a BAM that keeps its secondary alignments.'
    );
  }
}
