// How often two reads of one molecule agree: a measure of calling error that needs no standard.
import type { Agreement } from '../../lib/exchange/results/molecules.ts';
import { consensusOf } from './consensus.ts';
import type { Tail } from './reads.ts';

const STEPS_IN_NUCLEOTIDE = 10;

/** The lower median, in nucleotides, of values that are counted by step. */
function medianOf(counts: [step: number, count: number][]): number | undefined {
  let left = counts.reduce((total, [, count]) => total + count, 0) / 2;
  const middle = counts.sort(([a], [b]) => a - b).find(([, count]) => (left -= count) <= 0);
  return middle && middle[0] / STEPS_IN_NUCLEOTIDE + 0;
}

export class AgreementTally {
  readonly #counts = {
    molecules: 0,
    bothBlank: 0,
    sameResidues: 0,
    otherResidues: 0,
    onlyFirst: 0,
    onlySecond: 0,
  };
  readonly #shifts = new Map<number, number>();
  readonly #hasComposition: boolean;

  constructor(hasComposition: boolean) {
    this.#hasComposition = hasComposition;
  }

  add(first: Tail, second: Tail): void {
    const counts = this.#counts;
    counts.molecules++;
    const shift = Math.round(STEPS_IN_NUCLEOTIDE * (second.length - first.length));
    if (!Number.isNaN(shift)) this.#shifts.set(shift, (this.#shifts.get(shift) ?? 0) + 1);
    if (!this.#hasComposition) return;
    if (first.calls.length === 0) counts[second.calls.length > 0 ? 'onlySecond' : 'bothBlank']++;
    else if (second.calls.length === 0) counts.onlyFirst++;
    else if (consensusOf([first, second]).agreeingReads === 2) counts.sameResidues++;
    else counts.otherResidues++;
  }

  result(): Agreement {
    const shifts = [...this.#shifts];
    return {
      ...this.#counts,
      lengthShift: medianOf(shifts),
      lengthGap: medianOf(shifts.map(([step, count]) => [Math.abs(step), count])),
    };
  }
}
