// What is kept of a sample once its reads have streamed by.
import type { Call } from '../lib/exchange/annotated/calls.ts';
import { BASES, type Base, type DecoratedTally } from '../lib/exchange/results/analysis.ts';
import { RESIDUES } from '../lib/exchange/results/labels.ts';
import { logLength } from '../lib/stats/rates/exposure.ts';

const ALL = BASES.indexOf('all');
/** A group's cells: its reads, then reads with each base, then residues of each base. */
const WITH_BASE = 1;
const HITS = WITH_BASE + BASES.length;
const WIDTH = HITS + BASES.length;

/** The residues of one read, in the order of BASES. */
export function countResidues(calls: readonly Call[]): number[] {
  const counts = [0, 0, 0, 0];
  for (const { residue } of calls) counts[residue]!++;
  counts[ALL] = calls.length;
  return counts;
}

/** Reads and residues for each of many groups, such as transcripts. */
export class Counts {
  readonly #cells: Uint32Array;
  readonly #logLengths: Float64Array;

  constructor(groups: number) {
    this.#cells = new Uint32Array(groups * WIDTH);
    this.#logLengths = new Float64Array(groups * BASES.length);
  }

  add(group: number, residues: number[], length = NaN): void {
    const start = group * WIDTH;
    this.#cells[start]!++;
    if (residues[ALL] === 0) return;
    const logarithm = logLength(length);
    for (let base = 0; base < residues.length; base++) {
      const count = residues[base]!;
      if (count > 0) this.#cells[start + WITH_BASE + base]!++;
      this.#cells[start + HITS + base]! += count;
      this.#logLengths[group * BASES.length + base]! += count * logarithm;
    }
  }

  reads(group: number): number {
    return this.#cells[group * WIDTH]!;
  }

  withBase(group: number, base: Base): number {
    return this.#cells[group * WIDTH + WITH_BASE + BASES.indexOf(base)]!;
  }

  hits(group: number, base: Base): number {
    return this.#cells[group * WIDTH + HITS + BASES.indexOf(base)]!;
  }

  /** Over residues, the `logLength` of the tails that hold them. */
  logLengthSum(group: number, base: Base): number {
    return this.#logLengths[group * BASES.length + BASES.indexOf(base)]!;
  }

  tally(group: number): DecoratedTally {
    const entries = RESIDUES.map((residue) => [residue, this.withBase(group, residue)]);
    return {
      reads: this.reads(group),
      decorated: this.withBase(group, 'all'),
      withResidue: Object.fromEntries(entries) as DecoratedTally['withResidue'],
    };
  }

  static sum(parts: Counts[]): Counts {
    const total = new Counts(parts[0]!.#cells.length / WIDTH);
    for (const part of parts) {
      part.#cells.forEach((count, at) => (total.#cells[at]! += count));
      part.#logLengths.forEach((value, at) => (total.#logLengths[at]! += value));
    }
    return total;
  }
}
