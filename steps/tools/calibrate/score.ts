// One caller's calls against the known tails.
import { CLASSES, type Residue } from '../../lib/exchange/results/labels.ts';
import type { KeptCall, Observation } from './observations.ts';
import type { Standard } from './standards.ts';

type Class = (typeof CLASSES)[number];

interface Pairing {
  right: KeptCall[];
  /** For each residue that no call names rightly, the call that stands for it, if any. */
  others: [known: Residue, call: KeptCall | undefined][];
  extra: KeptCall[];
}

/**
 * Positions are not compared: they are timed, and a standard's tail is seldom as long as designed.
 * `calls` has the most probable first.
 */
function pair(known: Residue[], calls: KeptCall[]): Pairing {
  const left = [...calls];
  const right: KeptCall[] = [];
  const unnamed = known.filter((base) => {
    const at = left.findIndex((call) => call.base === base);
    if (at >= 0) right.push(...left.splice(at, 1));
    return at < 0;
  });
  return { right, others: unnamed.map((base) => [base, left.shift()]), extra: left };
}

/** Every residue has one call, of its base, and there is no other. */
export function isRight(known: Residue[], calls: KeptCall[]): boolean {
  return calls.length === known.length && pair(known, calls).others.length === 0;
}

export const PROBABILITY_BINS = 10;

const perClass = <Value>(make: () => Value): Record<Class, Value> =>
  Object.fromEntries(CLASSES.map((name) => [name, make()])) as Record<Class, Value>;

export interface StandardCounts {
  reads: number;
  analysed: number;
  right: number;
  calls: number;
  nucleotides: number;
}

export class Score {
  /** Known, then called. The row A counts pure-A tails by their most probable call; the others count residues. */
  readonly confusion = perClass(() => perClass(() => 0));
  /** Calls beyond those in `confusion`, by the row of the tail's first residue. */
  readonly extra = perClass(() => 0);
  /** Every call in a pure-A tail, by its base. */
  readonly falseCalls = perClass(() => 0);
  readonly bins = Array.from({ length: PROBABILITY_BINS }, () => ({
    calls: 0,
    right: 0,
    probabilities: 0,
  }));
  readonly byStandard: Map<Standard, StandardCounts>;

  constructor(standards: Standard[]) {
    const none = { reads: 0, analysed: 0, right: 0, calls: 0, nucleotides: 0 };
    this.byStandard = new Map(standards.map((standard) => [standard, { ...none }]));
  }

  add({ standard, isAnalysed, length, calls }: Observation): void {
    if (!standard) return;
    const counts = this.byStandard.get(standard)!;
    counts.reads++;
    if (!isAnalysed) return;
    const { residues } = standard;
    counts.analysed++;
    counts.nucleotides += length;
    counts.calls += calls.length;
    if (isRight(residues, calls)) counts.right++;

    const { right, others, extra } = pair(residues, calls);
    for (const { base } of right) this.confusion[base][base]++;
    for (const [known, call] of others) this.confusion[known][call?.base ?? 'A']++;
    if (residues.length === 0) {
      for (const { base } of calls) this.falseCalls[base]++;
      this.confusion.A[extra.shift()?.base ?? 'A']++;
    }
    this.extra[residues[0] ?? 'A'] += extra.length;
    for (const call of calls) {
      const bin =
        this.bins[Math.min(PROBABILITY_BINS - 1, Math.floor(call.probability * PROBABILITY_BINS))]!;
      bin.calls++;
      bin.probabilities += call.probability;
      if (right.includes(call)) bin.right++;
    }
  }

  /** Summed over the standards of pure A, or over those with residues. */
  total(isPure: boolean, key: keyof StandardCounts): number {
    return [...this.byStandard]
      .filter(([{ residues }]) => (residues.length === 0) === isPure)
      .reduce((sum, [, counts]) => sum + counts[key], 0);
  }

  /** The mean distance between a bin's probabilities and its share of right calls; NaN if no call could be right. */
  get calibrationError(): number {
    if (this.total(false, 'analysed') === 0) return NaN;
    const calls = this.bins.reduce((sum, bin) => sum + bin.calls, 0);
    return this.bins.reduce((sum, bin) => sum + Math.abs(bin.right - bin.probabilities), 0) / calls;
  }
}
