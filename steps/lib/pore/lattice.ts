// Forward-backward over one disturbed stretch. The model is semi-Markov: each visit of a state is
// a whole segment, with a dwell, a level and a noise of its own.
import { RESIDUES } from '../exchange/results/labels.ts';
import { exp, log } from './arithmetic.ts';
import type { Segments } from './segments.ts';
import { FREE, type States } from './states.ts';

export interface Visit {
  state: number;
  /** In points of the stretch. */
  start: number;
  end: number;
  mean: number;
}

export interface Solution {
  /** For each cut and residue, the probability that it reaches the narrowest part there. */
  arrivals: Float64Array;
  visits: Visit[];
}

/** Paths that are this much less probable than the best are dropped. */
const BEAM = 1e-9;
/** In the backward pass, the same for what is by then a probability. */
const NEGLIGIBLE = 1e-6;

/** A segment that some path takes. Weights and variances are for steady and for noisy states. */
interface Link {
  from: number;
  mean: number;
  steadyWeight: number;
  noisyWeight: number;
  steadyVariance: number;
  noisyVariance: number;
}

/** The states that paths are in at one cut, before and after the step between two visits. */
interface Column {
  links: Link[];
  logScale: number;
  ending: number[];
  beginning: number[];
}

/** Three tables of cuts by states, kept between stretches since allocation would cost the most. */
let memory = new Float64Array(0);

export class Lattice {
  readonly #states: States;
  readonly #segments: Segments;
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
    if (memory.length < 3 * size) memory = new Float64Array(6 * size);
    memory.fill(0, 0, 3 * size);
    this.#ended = memory.subarray(0, size);
    this.#begun = memory.subarray(size, 2 * size);
    this.#afterBegin = memory.subarray(2 * size, 3 * size);
  }

  /** `opening` holds the chances of the first states at the start of the stretch. */
  solve(opening: number[]): Solution {
    this.#begun.set(opening);
    this.#columns.push({ links: [], logScale: 0, ending: [], beginning: [...opening.keys()] });
    for (let cut = 1; cut < this.#segments.cuts.length; cut++) {
      const column = this.#endVisits(cut);
      this.#beginVisits(cut, column);
      this.#columns.push(column);
    }
    return { arrivals: this.#backward(), visits: this.#traceBack() };
  }

  /** A visit's level follows Student's t with 7 degrees of freedom about the table's. */
  #fit(link: Link, state: number): number {
    const { level, variance, isNoisy } = this.#states;
    const noisy = isNoisy[state] === 1;
    const spread = variance[state]! + (noisy ? link.noisyVariance : link.steadyVariance);
    const miss = link.mean - level[state]!;
    const near = spread / (spread + (miss * miss) / 7);
    const weight = noisy ? link.noisyWeight : link.steadyWeight;
    return (0.385 * weight * near * near * near * near) / Math.sqrt(spread);
  }

  #linksTo(cut: number): { links: Link[]; logScale: number } {
    const segments = this.#segments;
    const { cuts, longest, logWeight, meanVariance } = segments;
    const links: Link[] = [];
    let logScale = -Infinity;
    for (let from = cut - 1; from >= 0 && cuts[cut]! - cuts[from]! <= longest; from--) {
      segments.measure(from, cut);
      const before = this.#columns[from]!.logScale;
      const link = {
        from,
        mean: segments.mean,
        steadyWeight: before + logWeight[0]!,
        noisyWeight: before + logWeight[1]!,
        steadyVariance: meanVariance[0]!,
        noisyVariance: meanVariance[1]!,
      };
      logScale = Math.max(logScale, link.steadyWeight, link.noisyWeight);
      links.push(link);
    }
    for (const link of links) {
      link.steadyWeight = exp(link.steadyWeight - logScale);
      link.noisyWeight = exp(link.noisyWeight - logScale);
    }
    return { links, logScale };
  }

  #endVisits(cut: number): Column {
    const { count, isNoisy } = this.#states;
    const ended = this.#ended;
    const begun = this.#begun;
    const row = cut * count;
    const { links, logScale } = this.#linksTo(cut);
    let best = 0;
    for (const link of links) {
      const fromRow = link.from * count;
      for (const state of this.#columns[link.from]!.beginning) {
        const mass = begun[fromRow + state]!;
        if (mass * (isNoisy[state] ? link.noisyWeight : link.steadyWeight) < BEAM * best) continue;
        const sum = (ended[row + state]! += mass * this.#fit(link, state));
        if (sum > best) best = sum;
      }
    }
    const ending: number[] = [];
    for (let state = 0; state < count; state++) {
      // The first states are always kept, so that some path goes on whatever the signal does.
      if (ended[row + state]! > BEAM * best || state <= FREE) ending.push(state);
      ended[row + state]! /= best;
    }
    for (const link of links) {
      link.steadyWeight /= best;
      link.noisyWeight /= best;
    }
    return { links, logScale: logScale + log(best), ending, beginning: [] };
  }

  #beginVisits(cut: number, { ending, beginning }: Column): void {
    const { count, firstNext, next, chance, skip, stay } = this.#states;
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
      if (begun[row + state]! > BEAM || state <= FREE) beginning.push(state);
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
    const last = this.#columns.length - 1;
    const arrivals = new Float64Array((last + 1) * RESIDUES.length);
    const here = new Float64Array(RESIDUES.length);
    let total = 0;
    for (const state of this.#columns[last]!.ending) {
      total += ended[last * count + state]! * closing[state]!;
    }
    for (let cut = last; cut > 0; cut--) {
      const { ending, links } = this.#columns[cut]!;
      const row = cut * count;
      here.fill(0);
      for (const state of ending) {
        const mass = ended[row + state]!;
        const worth =
          cut === last
            ? closing[state]! / total
            : this.#stepBack(state, afterBegin, row, mass, here);
        if (mass * worth < NEGLIGIBLE) continue;
        for (const link of links) {
          const at = link.from * count + state;
          if (this.#begun[at]! > BEAM || state <= FREE)
            afterBegin[at]! += worth * this.#fit(link, state);
        }
      }
      arrivals.set(here, cut * RESIDUES.length);
    }
    return arrivals;
  }

  /** From the end backwards, the most probable state and then its most probable start. */
  #traceBack(): Visit[] {
    const { count, closing } = this.#states;
    const { cuts } = this.#segments;
    const visits: Visit[] = [];
    const chosen = new Float64Array(count);
    const unused = new Float64Array(RESIDUES.length);
    for (let cut = cuts.length - 1; cut > 0;) {
      const { ending, links } = this.#columns[cut]!;
      const row = cut * count;
      const state = mostOf(ending, (candidate) => {
        const onward =
          visits.length > 0 ? this.#stepBack(candidate, chosen, 0, 0, unused) : closing[candidate]!;
        return this.#ended[row + candidate]! * onward;
      });
      const { from, mean } = mostOf(
        links,
        (link) => this.#begun[link.from * count + state]! * this.#fit(link, state),
      );
      visits.push({ state, start: cuts[from]!, end: cuts[cut]!, mean });
      chosen.fill(0)[state] = 1;
      cut = from;
    }
    return visits.reverse();
  }
}

function mostOf<Item>(items: Item[], scoreOf: (item: Item) => number): Item {
  let best: Item = items[0]!;
  let bestScore = -1;
  for (const item of items) {
    const score = scoreOf(item);
    if (score > bestScore) [best, bestScore] = [item, score];
  }
  return best;
}
