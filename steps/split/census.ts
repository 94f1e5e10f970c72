// Counts a sample's reads as they pass, and says what is wrong with them as a whole.
import type { Read } from '../lib/exchange/chunks/read.ts';
import { badFile, InputError } from '../lib/errors.ts';
import type { ReadTally } from '../lib/inputs/reads/source.ts';
import { counted } from '../lib/wording.ts';

/** Enough reads to be sure that the rest have no coordinates either. */
const EARLY_VERDICT_READS = 100_000;
const COORDINATES_REMEDY =
  'Basecall with Dorado 1.0.0 or later and --estimate-poly-a, or add --find-tails to find ' +
  'direct RNA tails in the signal.';

/** Whether one file's reads can say where their tails are. */
export class CoordinateCheck {
  reads = 0;
  #hasRange = false;
  #hasLength = false;
  #hasField = false;

  add({ tailStart, tailLength }: Read): void {
    this.reads++;
    this.#hasRange ||= tailStart >= 0;
    this.#hasLength ||= tailLength > 0;
    this.#hasField ||= !Number.isNaN(tailStart);
  }

  /** Undefined also where the caller looked for tails and found none. */
  get fault(): string | undefined {
    if (this.reads === 0 || this.#hasRange) return undefined;
    if (this.#hasLength) return 'the reads have tail lengths (pt) but no tail coordinates (pa)';
    return this.#hasField ? undefined : 'the reads have no tail estimates (the pt and pa tags)';
  }

  get isHopeless(): boolean {
    return this.reads >= EARLY_VERDICT_READS && this.fault !== undefined;
  }

  /** Reads without coordinates are unclassified, so a small odd file costs no wrong number. */
  static verdict(checks: Map<string, CoordinateCheck>): string[] {
    const faulty = [...checks].filter(([, check]) => check.fault);
    if (faulty.length === 0) return [];
    const [path, first] = faulty[0]!;
    const isUsable = [...checks.values()].some((check) => check.#hasRange);
    if (!isUsable || faulty.some(([, check]) => check.isHopeless)) {
      throw badFile(path, first.fault!, COORDINATES_REMEDY);
    }
    const files = `${counted(faulty.length, 'file')}, such as ${path}`;
    return [`In ${files}, ${first.fault}; they are unclassified. ${COORDINATES_REMEDY}`];
  }
}

export class Census implements ReadTally {
  readonly skipped = new Map<string, number>();
  readonly otherBarcodes = new Set<string>();
  reads = 0;
  splitReads = 0;
  readsWithSignal = 0;
  readsWithDecision = 0;

  /** A wrong folder or barcode must never end as a success with empty tables. */
  check(sample: string, readPaths: string[], signalFiles: string[]): void {
    const reads = readPaths.join(', ');
    if (this.reads === 0 && this.otherBarcodes.size > 0) {
      const seen = [...this.otherBarcodes].sort().join(', ');
      const cause = `no read has the barcode of sample ${sample}`;
      throw badFile(reads, cause, `Mend the sheet's barcode column. The reads have: ${seen}.`);
    }
    if (this.reads === 0) {
      throw badFile(reads || signalFiles.join(', '), 'there are no reads', 'Check the path.');
    }
    if (this.readsWithSignal > 0) return;
    const example = signalFiles.length > 0 ? ` (such as ${signalFiles[0]})` : '';
    throw new InputError(
      `${reads}: none of its ${counted(this.reads, 'read')} is in the ` +
        `${counted(signalFiles.length, 'signal file')} of sample ${sample}${example}. ` +
        'Check that the reads and the signal come from the same run.',
    );
  }
}
