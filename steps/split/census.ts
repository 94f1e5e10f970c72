// Counts a sample's reads as they pass, and says what is wrong with them as a whole.
import { badFile, InputError } from '../lib/errors.ts';
import type { DuplexTally, ReadTally } from '../lib/inputs/reads/source.ts';
import { counted } from '../lib/wording.ts';

export class Census implements ReadTally {
  readonly skipped = new Map<string, number>();
  readonly otherBarcodes = new Set<string>();
  readonly flowCells = new Set<string>();
  reads = 0;
  splitReads = 0;
  readsWithSignal = 0;
  readsWithDecision = 0;
  readonly duplexes?: DuplexTally;

  constructor(duplexes?: DuplexTally) {
    this.duplexes = duplexes;
  }

  /** A wrong folder or barcode must never end as a success with empty tables. */
  check(sample: string, readPaths: string[], signalFiles: string[] | undefined): void {
    const reads = readPaths.join(', ');
    if (this.reads === 0 && this.otherBarcodes.size > 0) {
      const seen = [...this.otherBarcodes].sort().join(', ');
      const cause = `no read has the barcode of sample ${sample}`;
      throw badFile(reads, cause, `Mend the sheet's barcode column. The reads have: ${seen}.`);
    }
    if (this.reads === 0) {
      throw badFile(reads || signalFiles!.join(', '), 'there are no reads', 'Check the path.');
    }
    if (!signalFiles || this.readsWithSignal > 0) return;
    const example = signalFiles.length > 0 ? ` (such as ${signalFiles[0]})` : '';
    throw new InputError(
      `${reads}: none of its ${counted(this.reads, 'read')} is in the ` +
        `${counted(signalFiles.length, 'signal file')} of sample ${sample}${example}. ` +
        'Check that the reads and the signal come from the same run.',
    );
  }
}
