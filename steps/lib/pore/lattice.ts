// Forward-backward over one disturbed stretch. The model is semi-Markov: each visit of a state is
// a whole segment, with a dwell, a level and a noise of its own.
import { RESIDUES } from '../exchange/results/labels.ts';
import { exp, log } from './arithmetic.ts';
import { Scratch } from './scratch.ts';
import { MANNER_COUNT, type Segments } from './segments.ts';
import { FREE, type States } from './states.ts';
import { BEAM, NEGLIGIBLE } from './thresholds.ts';

export interface Visit {
  state: number;
  /** In points of the stretch. */
  start: number;
  end: number;
}

export interface Solution {
  /** For each cut and residue, the probability that it reaches the narrowest part there. */
  arrivals: Float64Array;
  visits: Visit[];
}

/** The states that paths are in at one cut, before and after the step between two visits. */
interface Column {
  logScale: number;
  ending: number[];
  beginning: number[];
}

/** Three tables of cuts by states, and the segments' weights. */
const scratch = new Scratch();

/** A visit's level follows Student's t with 7 degrees of freedom about the table's. */
function density(miss: number, variance: number): number {
  const inverse = 1 / (variance + miss * miss * (1 / 7));
  const near = variance * inverse;
  return 0.385 * near * near * near * inverse * Math.sqrt(variance);
}

export class Lattice {
  readonly #states: States;
  readonly #segments: Segments;
  /** For each segment and manner, on the scale of the forward probabilities. */
  readonly #weights: Float64Array;
  readonly #columns: Column[] = [];
  /** Forward probabilities of a visit that ends at a cut, and of one that begins there. */
  readonly #ended: Float64Array;
  readonly #begun: Float64Array;
  /** The backward probability of one that begins there. */
  readonly #afterBegin: Float64Array;

  constructor(states: States, segments: Segments) {
    this.#states = states;
    this.#segments = segments;
    const size = segments.cuts.length * states.count;
    const memory = scratch.take(3 * size + segments.logWeights.length).fill(0, 0, 3 * size);
    this.#weights = memory.subarray(3 * size);
    this.#ended = memory.subarray(0, size);
    this.#begun = memory.subarray(size, 2 * size);
    this.#afterBegin = memory.subarray(2 * size, 3 * size);
  }

  /**
   * `opening` holds the chances of the first states at the start of the stretch. From the point
   * `quietFrom` on, no further residue is looked for.
   */
  solve(opening: number[], quietFrom: number): Solution {
    this.#begun.set(opening);
    this.#columns.push({ logScale: 0, ending: [], beginning: [...opening.keys()] });
    for (let cut = 1; cut < this.#segments.cuts.length; cut++) {
      const column = this.#endVisits(cut);
      this.#beginVisits(cut, column, this.#segments.cuts[cut]! > quietFrom);
      this.#columns.push(column);
    }
    return { arrivals: this.#backward(), visits: this.#traceBack() };
  }

  #fit(segment: number, state: number): number {
    const { level, variance, manner } = this.#states;
    const at = segment * MANNER_COUNT + manner[state]!;
    const spread = variance[state]! + this.#segments.meanVariances[at]!;
    const miss = this.#segments.means[segment]! - level[state]!;
    return this.#weights[at]! * density(miss, spread);
  }

  /** Weighs the segments that end at a cut, and returns the log of their common scale. */
  #weighSegments(cut: number): number {
    const { first, logWeights } = this.#segments;
    const weights = this.#weights;
    const [start, end] = [first[cut]! * MANNER_COUNT, first[cut + 1]! * MANNER_COUNT];
    let logScale = -Infinity;
    for (let at = start, from = cut - 1; at < end; from--) {
      const before = this.#columns[from]!.logScale;
      for (let manner = 0; manner < MANNER_COUNT; manner++, at++) {
        weights[at] = before + logWeights[at]!;
        if (weights[at]! > logScale) logScale = weights[at]!;
      }
    }
    for (let at = start; at < end; at++) weights[at] = exp(weights[at]! - logScale);
    return logScale;
  }

  #endVisits(cut: number): Column {
    const { count, manner, level, variance } = this.#states;
    const { first, means, meanVariances } = this.#segments;
    const ended = this.#ended;
    const begun = this.#begun;
    const weights = this.#weights;
    const row = cut * count;
    const logScale = this.#weighSegments(cut);
    let best = 0;
    for (let segment = first[cut]!, from = cut - 1; segment < first[cut + 1]!; segment++, from--) {
      const { beginning } = this.#columns[from]!;
      const mean = means[segment]!;
      for (let index = 0; index < beginning.length; index++) {
        const state = beginning[index]!;
        const at = segment * MANNER_COUNT + manner[state]!;
        const mass = begun[from * count + state]! * weights[at]!;
        if (mass < BEAM * best && state > FREE) continue;
        const fit = density(mean - level[state]!, variance[state]! + meanVariances[at]!);
        const sum = (ended[row + state]! += mass * fit);
        if (sum > best) best = sum;
      }
    }
    const ending: number[] = [];
    const perBest = 1 / best;
    for (let state = 0; state < count; state++) {
      // The first states are always kept, so that some path goes on whatever the signal does.
      if ((ended[row + state]! *= perBest) > BEAM || state <= FREE) ending.push(state);
    }
    for (let at = first[cut]! * MANNER_COUNT; at < first[cut + 1]! * MANNER_COUNT; at++) {
      weights[at]! *= perBest;
    }
    return { logScale: logScale + log(best), ending, beginning: [] };
  }

  #beginVisits(cut: number, { ending, beginning }: Column, isQuiet: boolean): void {
    const { count, firstNext, next, chance, skip, stay, isAwaiting } = this.#states;
    const begun = this.#begun;
    const row = cut * count;
    for (const state of ending) {
      const mass = this.#ended[row + state]!;
      begun[row + state]! += mass * stay[state]!;
      for (let step = firstNext[state]!; step < firstNext[state + 1]!; step++) {
        const target = next[step]!;
        const moved = mass * chance[step]!;
        const skipped = moved * skip[target]!;
        begun[row + target]! += moved - skipped;
        if (skipped < BEAM) continue;
        for (let leap = firstNext[target]!; leap < firstNext[target + 1]!; leap++) {
          begun[row + next[leap]!]! += skipped * chance[leap]!;
        }
      }
    }
    for (let state = 0; state < count; state++) {
      const isOpen = begun[row + state]! > BEAM && !(isQuiet && isAwaiting[state] === 1);
      if (isOpen || state <= FREE) beginning.push(state);
      else begun[row + state] = 0;
    }
  }

  /**
   * The worth of ending a visit of `state`, given in `worth` from `row` on that of beginning each.
   * Residues that reach the narrowest part on the way are added to `arrivals`, times `mass`.
   */
  #stepBack(
    state: number,
    worth: Float64Array,
    row: number,
    mass: number,
    arrivals: Float64Array,
  ): number {
    const { firstNext, next, chance, skip, stay, residue } = this.#states;
    let total = stay[state]! * worth[row + state]!;
    for (let step = firstNext[state]!; step < firstNext[state + 1]!; step++) {
      const target = next[step]!;
      const skipping = chance[step]! * skip[target]!;
      let through = (chance[step]! - skipping) * worth[row + target]!;
      for (let leap = firstNext[target]!; skipping > 0 && leap < firstNext[target + 1]!; leap++) {
        const landing = next[leap]!;
        const part = skipping * chance[leap]! * worth[row + landing]!;
        through += part;
        if (residue[landing]! >= 0) arrivals[residue[landing]!]! += mass * part;
      }
      if (residue[target]! >= 0) arrivals[residue[target]!]! += mass * through;
      total += through;
    }
    return total;
  }

  #backward(): Float64Array {
    const { count, closing } = this.#states;
    const [ended, afterBegin] = [this.#ended, this.#afterBegin];
    const { first } = this.#segments;
    const last = this.#columns.length - 1;
    const arrivals = new Float64Array((last + 1) * RESIDUES.length);
    const here = new Float64Array(RESIDUES.length);
    let total = 0;
    for (const state of this.#columns[last]!.ending) {
      total += ended[last * count + state]! * closing[state]!;
    }
    for (let cut = last; cut > 0; cut--) {
      const { ending } = this.#columns[cut]!;
      const row = cut * count;
      here.fill(0);
      for (const state of ending) {
        const mass = ended[row + state]!;
        const worth =
          cut === last
            ? closing[state]! / total
            : this.#stepBack(state, afterBegin, row, mass, here);
        if (mass * worth < NEGLIGIBLE) continue;
        for (
          let segment = first[cut]!, from = cut - 1;
          segment < first[cut + 1]!;
          segment++, from--
        ) {
          const at = from * count + state;
          if (this.#begun[at]! > 0) afterBegin[at]! += worth * this.#fit(segment, state);
        }
      }
      arrivals.set(here, cut * RESIDUES.length);
    }
    return arrivals;
  }

  /** From the end backwards, the most probable state and then its most probable start. */
  #traceBack(): Visit[] {
    const { count, closing } = this.#states;
    const { cuts, first } = this.#segments;
    const visits: Visit[] = [];
    const chosen = new Float64Array(count);
    const unused = new Float64Array(RESIDUES.length);
    for (let cut = cuts.length - 1; cut > 0;) {
      const { ending } = this.#columns[cut]!;
      const row = cut * count;
      const weightOf = (candidate: number): number =>
        this.#ended[row + candidate]! *
        (visits.length > 0 ? this.#stepBack(candidate, chosen, 0, 0, unused) : closing[candidate]!);
      // Many k-mers share the chance of a residue, so together they are set against each other state.
      const kmers = ending.filter((candidate) => candidate > FREE);
      const ofKmers = kmers.reduce((sum, candidate) => sum + weightOf(candidate), 0);
      const rival = mostOf(ending.slice(0, FREE + 1), weightOf);
      const state = ofKmers > weightOf(rival) ? mostOf(kmers, weightOf) : rival;
      const segmentFrom = (from: number): number => first[cut]! + cut - 1 - from;
      const starts = Array.from(
        { length: first[cut + 1]! - first[cut]! },
        (_, back) => cut - 1 - back,
      );
      const from = mostOf(
        starts,
        (start) => this.#begun[start * count + state]! * this.#fit(segmentFrom(start), state),
      );
      visits.push({ state, start: cuts[from]!, end: cuts[cut]! });
      chosen.fill(0)[state] = 1;
      cut = from;
    }
    return visits.reverse();
  }
}

function mostOf(items: number[], scoreOf: (item: number) => number): number {
  let best = items[0]!;
  let bestScore = -1;
  for (const item of items) {
    const score = scoreOf(item);
    if (score <= bestScore) continue;
    best = item;
    bestScore = score;
  }
  return best;
}
