// Joins the quiet runs and the solved disturbances of a survey into one tail.
import { logistic } from './arithmetic.ts';
import { existence } from './arrivals.ts';
import { bridgesFrom, coreRun, isStalledAdapter, type Gap } from './borders.ts';
import type { Span } from './plateau.ts';
import { FREE } from './states.ts';
import { solveGap, unexplained, type Solved } from './stretch.ts';
import type { PoreModel, Survey } from './survey.ts';

/** In log odds against the transcript: a residue, each further one, and an unexplained stretch. */
const RESIDUE_COSTS = { first: 6, further: 4.5, free: 10 };
/** The jump from the adapter takes this long at most. */
const JUMP_BASES = 1;
/** The chance that what looks like a stalled adapter is a tail after all. */
const STALL_IS_TAIL = 0.2;

function costOf({ arrivals, visits }: Solved): number {
  if (visits.some(({ state }) => state === FREE)) return RESIDUE_COSTS.free;
  const residues = arrivals.reduce((sum, arrival) => sum + existence(arrival), 0);
  return RESIDUE_COSTS.first + RESIDUE_COSTS.further * Math.max(0, residues - 1);
}

interface Piece extends Solved {
  gap: Span;
  /** The probability that it lies within the tail. */
  inTail: number;
}

/** Borders and solved stretches, in points. */
type Fit = Span & { pieces: Piece[] };

/** Every disturbance between two quiet runs within the given borders is part of the tail. */
export function fitWithinBorders(survey: Survey, { states }: PoreModel): Fit {
  const { given } = survey;
  const runs = survey.runs.filter(({ start, end }) => end > given.start && start < given.end);
  const pieces = runs.slice(1).map((after, index): Piece => {
    const before = runs[index]!;
    const gap = { start: before.end, end: after.start, before, after };
    return { ...solveGap(survey, states, gap, 'plateau'), gap, inTail: 1 };
  });
  return { ...given, pieces };
}

export function fitTail(survey: Survey, model: PoreModel): Fit {
  const { given, runs, pointsPerBase } = survey;
  const { states, pore } = model;
  const hasAdapter = pore.isRna;
  const core = coreRun(survey);
  if (core < 0) return { ...given, pieces: [{ ...unexplained(given), gap: given, inTail: 1 }] };
  const solutions = new Map<Gap, Solved>();
  const solve = (gap: Gap): number => {
    solutions.set(gap, solveGap(survey, states, gap, 'plateau'));
    return costOf(solutions.get(gap)!);
  };
  // No adapter has a plateau, so every quiet run after the given start is tail.
  const firstInside = runs.findIndex(({ start, end }) => (start + end) / 2 > given.start);
  const anchor = hasAdapter && firstInside >= 0 ? Math.min(core, firstInside) : core;
  const earlier = bridgesFrom(survey, anchor, -1, solve).reverse();
  const later = bridgesFrom(survey, anchor, 1, solve, core);
  const isTail = hasAdapter && isStalledAdapter(survey, model) ? STALL_IS_TAIL : 1;
  const pieces = [...earlier, ...later].map(({ gap, logOdds }): Piece => ({
    ...solutions.get(gap)!,
    gap,
    inTail: isTail * logistic(logOdds),
  }));

  const first = earlier[0]?.gap.before ?? runs[anchor]!;
  let start = first.start;
  if (hasAdapter && start - given.start > JUMP_BASES * pointsPerBase) {
    const gap = { start: given.start, end: start, before: given, after: first };
    const solved = solveGap(survey, states, gap, 'adapter');
    pieces.unshift({ ...solved, gap, inTail: isTail });
    start = solved.visits.find(({ state }) => state !== FREE)?.start ?? start;
  }
  if (isTail < 1) return { ...given, pieces: pieces.filter(({ gap }) => gap.end <= given.end) };
  return { start, end: (later.at(-1)?.gap.after ?? runs[anchor]!).end, pieces };
}
