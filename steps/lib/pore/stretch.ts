// Solves one disturbance, with enough quiet signal around it to hold a residue's outer k-mers.
import { gatherArrivals, type Arrival } from './arrivals.ts';
import type { Gap } from './borders.ts';
import type { Visit } from './lattice.ts';
import type { Span } from './plateau.ts';
import { cutStretch, withoutRamps } from './segments.ts';
import { solveLattice } from './solve.ts';
import { FREE, type States } from './states.ts';
import type { Survey } from './survey.ts';

/** In points of the survey. */
export interface Solved {
  arrivals: Arrival[];
  visits: Visit[];
}

/** The chances of the plain, shifted and free states where a stretch begins. */
const OPENINGS = { plateau: [1, 0.01, 1e-6], adapter: [0.7, 0.27, 0.03] };
/** Beyond what the outer k-mers take. */
const MARGIN_BASES = 1.5;
/** A longer disturbance is not a few residues, and is not solved. */
const LONGEST_SOLVED_BASES = 80;

export const unexplained = ({ start, end }: Span): Solved => ({
  arrivals: [],
  visits: [{ state: FREE, start, end }],
});

export function solveGap(
  survey: Survey,
  states: States,
  gap: Gap,
  follows: keyof typeof OPENINGS,
): Solved {
  const { gain, noise, pointsPerBase } = survey;
  if (gap.end - gap.start > LONGEST_SOLVED_BASES * pointsPerBase) return unexplained(gap);
  const margin = (kmers: number): number => Math.round((kmers + MARGIN_BASES) * pointsPerBase);
  const kmersAfter = states.kmers[0]!.length - states.narrowest - 1;
  const start = Math.max(gap.before.start, gap.start - margin(states.narrowest));
  const end = Math.min(gap.after.end, gap.end + margin(kmersAfter));

  const points = withoutRamps(survey.points.subarray(start, end), noise, 1 / gain);
  const stretch = cutStretch(points, noise / gain, pointsPerBase);
  const { arrivals, visits } = solveLattice(states, stretch, OPENINGS[follows], gap.end - start);
  const cuts = stretch.cuts.map((cut) => start + cut);
  return {
    arrivals: gatherArrivals(arrivals, cuts, pointsPerBase),
    visits: visits.map((visit) => ({
      state: visit.state,
      start: start + visit.start,
      end: start + visit.end,
    })),
  };
}
