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

export class Ownership {
  readonly #split: SplitSummary;
  readonly #level: Level;
  readonly #lookUp: ContigLookup;
  #secondaries?: SecondaryGenes;
  readonly #counts = { reads: 0, antisense: 0, fused: 0 };

  private constructor(split: SplitSummary, level: Level, lookUp: ContigLookup) {
    this.#split = split;
    this.#level = level;
    this.#lookUp = lookUp;
  }

  static async open(
    split: SplitSummary,
    splitFolder: string,
    { level, annotation }: { level: Level; annotation?: string },
    contigsOf = readContigs,
  ): Promise<Ownership> {
    // A large annotation takes seconds to read, so it is read only where it can change a verdict.
    const needsFile =
      split.aligned && (level === 'gene' || (split.reference ?? 'unknown') === 'unknown');
    const lookUp = await contigsOf(needsFile ? annotation : undefined);
    const ownership = new Ownership(split, level, lookUp);
    if (split.pendingMinMapq)
      ownership.#secondaries = await SecondaryGenes.read(splitFolder, lookUp);
    return ownership;
  }

  /** For a read that nothing has set aside yet. */
  faultOf(read: Read): Reason | undefined {
    this.#counts.reads++;
    const isPolyT = read.tailType === 'polyT';
    const isDoubtful =
      read.contig !== '*' && Number(read.qcTag) < (this.#split.pendingMinMapq ?? 0);
    if (isDoubtful && !this.#secondaries!.isInOneGene(read, isPolyT)) return 'low_mapq';

    const strand = rnaStrand(read, this.#split.library === 'cdna');
    if (!strand || this.#split.isLibraryUnknown) return undefined;
    const nearTail = isPolyT ? read.fusedBefore : read.fusedAfter;
    let fault: 'fused' | 'antisense' | undefined;
    if (nearTail && !this.#isCountedAlike(read.contig, nearTail)) fault = 'fused';
    else if (strand === '-' && this.#isTranscript(read.contig)) fault = 'antisense';
    if (fault) this.#counts[fault]++;
    return fault;
  }

  *warnings(): Generator<string> {
    const { reads, antisense, fused } = this.#counts;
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
    if (this.#secondaries?.unchecked) {
      yield (
        `${share(this.#secondaries.unchecked)} under --min-mapq counted for the gene of the ` +
        "primary alignment, as no other is listed; some may be a paralogue's. To check them, " +
        'give a BAM that keeps its secondary alignments.'
      );
    }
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
