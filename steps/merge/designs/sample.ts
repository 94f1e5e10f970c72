// All that merge keeps of a sample's designed tails, and of those that only look designed.
import type { SplitSummary } from '../../lib/exchange/chunks/split-summary.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import type { RowWriter } from '../../lib/formats/tables/rows.ts';
import type { LabelledRead } from '../sample-tables.ts';
import { InterruptionTally, warnOfInterruptions } from './interruptions.ts';
import { DesignTally } from './tally.ts';

export class SampleDesigns {
  readonly counts: { designs?: DesignTally['counts']; interruptions: InterruptionTally['counts'] };
  readonly #isAligned: boolean;
  readonly #designs?: DesignTally;
  readonly #interruptions = new InterruptionTally();

  constructor({ tailDesigns, aligned }: SplitSummary) {
    this.#isAligned = aligned;
    this.#designs = tailDesigns && new DesignTally(tailDesigns);
    this.counts = { designs: this.#designs?.counts, interruptions: this.#interruptions.counts };
  }

  /** For a read that was analysed. */
  add(labelled: LabelledRead, segments: RowWriter): void {
    this.#designs?.add(labelled, segments);
    this.#interruptions.add(labelled.read);
  }

  summarise(): { qc: Pick<SampleQc, 'tailDesigns' | 'interruptedContigs'>; warnings: string[] } {
    const contigs = this.#interruptions.contigs();
    return {
      qc: {
        tailDesigns: this.#designs?.summaries(),
        interruptedContigs: contigs.length > 0 ? contigs : undefined,
      },
      warnings: [
        ...(this.#designs?.warnings(this.#isAligned) ?? []),
        ...warnOfInterruptions(contigs),
      ],
    };
  }
}
