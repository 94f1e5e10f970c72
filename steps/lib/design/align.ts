// Lays a design over a read's quiet runs: which disturbances are its linkers, and which runs its
// segments. Everything here is in the order of time, and scores are log odds.
import { exp, log } from '../pore/arithmetic.ts';
import type { Span } from '../pore/plateau.ts';
import type { QuietRun } from '../pore/screen.ts';
import { designedLength, timingSpread, type TailDesign } from './design.ts';

/** Runs `firstRun` to `lastRun` as one stretch of tail. It is several segments if linkers are missing. */
export interface Stretch extends Span {
  firstRun: number;
  lastRun: number;
  firstSegment: number;
  lastSegment: number;
}

export interface Evidence {
  runs: QuietRun[];
  /** A run that is surely tail, and the borders that the tail caller gave. */
  core: number;
  given: Span;
  pointsPerBase: number;
  /** A linker disturbs the current for this many bases more than it has. */
  overhang: number;
  isFivePrimeFirst: boolean;
  /** How well the signal between two runs suits a linker's bases: 0 at best. */
  suits(linker: string, before: QuietRun, after: QuietRun): number;
}

const COSTS = {
  linker: 2,
  missingLinker: 2,
  /** Tails are worn down from their 3' end. */
  missingSegment: { fivePrime: 3.5, threePrime: 2.5 },
  residue: 6.5,
  /** For each base by which a disturbance outlasts a residue's. */
  longDisturbance: 0.5,
  /** For going past a given border. */
  crossing: 2,
};
const RESIDUE_BASES = 3;
/** A run within the given borders has the tail caller's word for it. */
const GIVEN_RUN = 4;
/** Beside a linker, less plateau than this is as likely a stall on a base of the transcript. */
const SHORTEST_STRETCH = 6;
/** The share of segments whose length has nothing to do with the design's. */
const ALTERED_SHARE = 0.02;
/** Lengths choose between readings, so they are judged more mildly than for being intact. */
const MILDER = { segment: 1.3, linker: 1.25 };
/** No linker lasts over some three times, or under a third of, what it should. */
const WORST_DURATION = -5;

interface Chain {
  score: number;
  stretches: Stretch[];
}
const IMPOSSIBLE: Chain = { score: -Infinity, stretches: [] };
const better = (a: Chain, b: Chain): Chain => (b.score > a.score ? b : a);

const endCost = (isFivePrime: boolean): number =>
  COSTS.missingSegment[isFivePrime ? 'fivePrime' : 'threePrime'];

function misfit(measured: number, expected: number, milder: number): number {
  const deviations = log(measured / expected) / (milder * timingSpread(expected));
  return (-deviations * deviations) / 2;
}

/** The A's at a linker's ends look like its segments. */
export const visiblePart = (linker: string): string => linker.replace(/^A+|A+$/g, '');

class Alignment {
  readonly #design: Pick<TailDesign, 'segments' | 'linkers'>;
  readonly #evidence: Evidence;
  readonly #known = new Map<number, Chain>();

  constructor(design: Pick<TailDesign, 'segments' | 'linkers'>, evidence: Evidence) {
    this.#design = design;
    this.#evidence = evidence;
  }

  best(): Stretch[] {
    let best = IMPOSSIBLE;
    for (let run = 0; run <= this.#evidence.core; run++) {
      for (const segment of this.#design.segments.keys()) {
        const { score, stretches } = this.#from(run, segment);
        best = better(best, {
          score: score - segment * endCost(this.#evidence.isFivePrimeFirst),
          stretches,
        });
      }
    }
    return best.stretches;
  }

  #isGiven(run: number): boolean {
    const { runs, given } = this.#evidence;
    return runs[run]!.end > given.start && runs[run]!.start < given.end;
  }

  #gap(before: number, after: number): { bases: number; crossing: number } {
    const { runs, pointsPerBase } = this.#evidence;
    return {
      bases: (runs[after]!.start - runs[before]!.end) / pointsPerBase,
      crossing: this.#isGiven(before) === this.#isGiven(after) ? 0 : COSTS.crossing,
    };
  }

  #remembered(key: number, find: () => Chain): Chain {
    if (!this.#known.has(key)) this.#known.set(key, find());
    return this.#known.get(key)!;
  }

  /** The best chain whose first stretch begins with this run and this segment. */
  #from(firstRun: number, firstSegment: number): Chain {
    const { runs, pointsPerBase } = this.#evidence;
    const count = this.#design.segments.length;
    return this.#remembered(2 * (firstRun * count + firstSegment), () => {
      let best = IMPOSSIBLE;
      let ofRuns = 0;
      for (let lastRun = firstRun; lastRun < runs.length; lastRun++) {
        ofRuns += runs[lastRun]!.evidence + (this.#isGiven(lastRun) ? GIVEN_RUN : 0);
        if (lastRun > firstRun) ofRuns -= this.#residueCost(lastRun);
        const span = { start: runs[firstRun]!.start, end: runs[lastRun]!.end };
        const bases = (span.end - span.start) / pointsPerBase;
        if (bases < SHORTEST_STRETCH) continue;
        for (let lastSegment = firstSegment; lastSegment < count; lastSegment++) {
          const designed = designedLength(this.#design, firstSegment, lastSegment);
          const ofLength = log(ALTERED_SHARE + exp(misfit(bases, designed, MILDER.segment)));
          const missing = (lastSegment - firstSegment) * COSTS.missingLinker;
          const rest = this.#after(lastRun, lastSegment);
          const score = ofRuns + ofLength - missing + rest.score;
          if (score <= best.score) continue;
          const stretch = { ...span, firstRun, lastRun, firstSegment, lastSegment };
          best = { score, stretches: [stretch, ...rest.stretches] };
        }
      }
      return best;
    });
  }

  #residueCost(after: number): number {
    const { bases, crossing } = this.#gap(after - 1, after);
    const excess = Math.max(0, bases - RESIDUE_BASES - this.#evidence.overhang);
    return COSTS.residue + COSTS.longDisturbance * excess + crossing;
  }

  /** The best that can follow a stretch: the tail's end, or a linker and more stretches. */
  #after(run: number, segment: number): Chain {
    const { runs, core, overhang, isFivePrimeFirst, suits } = this.#evidence;
    const { segments, linkers } = this.#design;
    return this.#remembered(2 * (run * segments.length + segment) + 1, () => {
      const missing = (linkers.length - segment) * endCost(!isFivePrimeFirst);
      let best = run >= core ? { score: -missing, stretches: [] as Stretch[] } : IMPOSSIBLE;
      if (segment === linkers.length) return best;
      const linker = visiblePart(linkers[segment]!);
      for (let next = run + 1; next < runs.length; next++) {
        const { bases, crossing } = this.#gap(run, next);
        const ofDuration = misfit(bases, linker.length + overhang, MILDER.linker);
        if (ofDuration < WORST_DURATION) continue;
        const { score, stretches } = this.#from(next, segment + 1);
        const most = score + ofDuration - COSTS.linker - crossing;
        // The closer look is slow, and can only lower the score.
        if (most <= best.score) continue;
        best = better(best, { score: most + suits(linker, runs[run]!, runs[next]!), stretches });
      }
      return best;
    });
  }
}

/** Between each two stretches lies a linker. Empty if no run is long enough. */
export function alignDesign(
  design: Pick<TailDesign, 'segments' | 'linkers'>,
  evidence: Evidence,
): Stretch[] {
  return new Alignment(design, evidence).best();
}
