// All that merge counts. Each part of a sample is counted on its own, and the parts are then added.
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { addTally } from '../lib/passes/tallies.ts';
import { SampleDesigns } from './designs/sample.ts';
import type { OwnershipCounts } from './ownership.ts';
import { QcCounter } from './qc.ts';

/** Plain data. */
export interface SampleCounts {
  qc: QcCounter['counts'];
  designs: SampleDesigns['counts'];
  ownership: OwnershipCounts;
}

export class SampleTallies {
  readonly qc: QcCounter;
  readonly designs: SampleDesigns;
  readonly ownership: OwnershipCounts = { reads: 0, antisense: 0, fused: 0, unchecked: 0 };
  readonly counts: SampleCounts;

  constructor(split: SplitSummary) {
    this.qc = new QcCounter(split);
    this.designs = new SampleDesigns(split);
    this.counts = { qc: this.qc.counts, designs: this.designs.counts, ownership: this.ownership };
  }

  /** Parts must come in their order. */
  add(part: SampleCounts): void {
    addTally(this.counts, part);
    this.qc.sumLengths();
  }
}
