// What merge needs to know of a sample's alignments, to say whose tail each read has.
import { InputError } from '../lib/errors.ts';
import { newRead, type Read } from '../lib/exchange/chunks/read.ts';
import { writeSecondaries, type Alignment } from '../lib/exchange/chunks/secondaries.ts';
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import type { AlignedTo, Level } from '../lib/exchange/results/level.ts';
import { detach } from '../lib/files/text.ts';
import { FLAGS, type AlignmentFile } from '../lib/formats/bam/record.ts';
import type { CramReference } from '../lib/formats/cram/reference.ts';
import { ReadIdTable } from '../lib/formats/read-id-table.ts';
import { isTranscriptName } from '../lib/inputs/annotation/contig-names.ts';
import { isGenomeSized } from '../lib/inputs/annotation/reference-size.ts';
import { addPlacement } from '../lib/inputs/reads/placement.ts';
import type { ReadSource } from '../lib/inputs/reads/source.ts';
import { ALIGN_TO_GENOME } from '../lib/sites/ends.ts';

export class AlignmentSurvey {
  /** Split's own limit. At gene level a low MAPQ may be forgiven, which merge decides. */
  readonly minMapq: number;
  readonly #pendingMinMapq: number;
  readonly #sample: string;
  readonly #level: Level;
  readonly #files: AlignmentFile[];
  /** Where no header gives the contigs' lengths, the furthest alignments stand for them. */
  readonly #furthest = new Map<string, { end: number }>();
  readonly #lowMapq = new ReadIdTable();

  constructor(
    inputs: ReadSource[],
    { sample, level, minMapq }: { sample: string; level: Level; minMapq: number },
  ) {
    this.#files = inputs.flatMap(({ alignments }) => alignments ?? []);
    [this.minMapq, this.#pendingMinMapq] = level === 'gene' ? [0, minMapq] : [minMapq, 0];
    this.#level = level;
    this.#sample = sample;
  }

  add({ name, contig, qcTag, alignedEnd, reason }: Read): void {
    if (contig === '*') return;
    const furthest = this.#furthest.get(contig);
    if (!furthest) this.#furthest.set(detach(contig), { end: alignedEnd || 0 });
    else if (alignedEnd > furthest.end) furthest.end = alignedEnd;
    if ((!reason || reason === 'length_only') && Number(qcTag) < this.#pendingMinMapq)
      this.#lowMapq.add(name);
  }

  async finish(
    outdir: string,
    cram?: CramReference,
  ): Promise<Pick<SplitSummary, 'reference' | 'pendingMinMapq'>> {
    const reference = this.#furthest.size > 0 ? this.#reference() : undefined;
    if (this.#level === 'site') this.#checkForSites(reference);
    if (this.#lowMapq.size === 0) return { reference };
    await writeSecondaries(outdir, this.#secondaries(cram));
    return { reference, pendingMinMapq: this.#pendingMinMapq };
  }

  /** Annotate would refuse too, but only once all the signal has been read. */
  #checkForSites(reference: AlignedTo | undefined): void {
    const isUnaligned =
      !reference && this.#files.length > 0 && !this.#files.some(({ hasContigs }) => hasContigs);
    if (reference !== 'transcriptome' && !isUnaligned) return;
    const cause = isUnaligned ? 'not aligned' : 'aligned to transcripts, and not to a genome';
    throw new InputError(
      `--level site cannot be used: the reads of ${this.#sample} are ${cause}. ${ALIGN_TO_GENOME}`,
    );
  }

  #reference(): AlignedTo {
    const header = this.#files.find(({ hasContigs }) => hasContigs)?.header ?? '';
    const stated = [...header.matchAll(/^@SQ\t(?:.*\t)?LN:(\d+)/gm)].map(([, n]) => Number(n));
    const seen = [...this.#furthest.values()].map(({ end }) => end);
    if ([...this.#furthest.keys()].every(isTranscriptName)) return 'transcriptome';
    return isGenomeSized(stated.length > 0 ? stated : seen) ? 'genome' : 'unknown';
  }

  /** A second pass, as a secondary record may come before its primary, or in another file. */
  async *#secondaries(cram?: CramReference): AsyncGenerator<Alignment[]> {
    for (const file of this.#files) {
      for await (const records of file.records(cram)) {
        yield records
          .filter(({ flags, name }) => flags & FLAGS.secondary && this.#lowMapq.find(name) >= 0)
          .map((record) => addPlacement(newRead(record.name), record));
      }
    }
  }
}
