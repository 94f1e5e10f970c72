import type { Lengths } from '../page/data.ts';

export const QUANTILES = [0.05, 0.25, 0.5, 0.75, 0.95];
const BIN_WIDTHS = [1, 2, 3, 4, 5, 8, 10, 15, 20, 25, 50, 100];

/** A whole, round width, so that whole-number lengths fill the bins evenly. */
export function binWidthFor(span: number, bins: number): number {
  return BIN_WIDTHS.find((width) => width * bins >= span) ?? 100 * Math.ceil(span / bins / 100);
}

/** Counts tails by length, to the hundredth of a nucleotide that tail callers report. */
export class LengthTally {
  reads = 0;
  readonly #counts = new Map<number, number>();

  static sum(tallies: LengthTally[]): LengthTally {
    const total = new LengthTally();
    for (const tally of tallies) {
      for (const [hundredths, reads] of tally.#counts) total.add(hundredths / 100, reads);
    }
    return total;
  }

  add(length: number, reads = 1): void {
    const hundredths = Math.round(length * 100);
    this.#counts.set(hundredths, (this.#counts.get(hundredths) ?? 0) + reads);
    this.reads += reads;
  }

  /** Interpolated as R does by default. */
  quantiles(shares: number[]): number[] {
    if (this.reads === 0) return [];
    const sorted = [...this.#counts].sort(([a], [b]) => a - b);
    const atRank = (rank: number): number => {
      let passed = 0;
      return sorted.find(([, reads]) => (passed += reads) > rank)![0];
    };
    return shares.map((share) => {
      const rank = share * (this.reads - 1);
      const low = atRank(Math.floor(rank));
      return (low + (rank % 1) * (atRank(Math.ceil(rank)) - low)) / 100;
    });
  }

  summarise(binWidth: number, binCount: number): Lengths {
    const bins = new Array<number>(binCount).fill(0);
    for (const [hundredths, reads] of this.#counts) {
      const bin = Math.floor(hundredths / 100 / binWidth);
      if (bin >= 0 && bin < binCount) bins[bin]! += reads;
    }
    const quantiles = this.quantiles(QUANTILES).map((value) => Number(value.toFixed(2)));
    return { reads: this.reads, quantiles, bins };
  }
}
