// The pore caller: from a read's signal and rough borders to residues, borders and a fitted path.
import { logistic } from './arithmetic.ts';
import { existence, gatherArrivals, LEAST_PROBABILITY, type Arrival } from './arrivals.ts';
import { bridgesFrom, coreRun, isStalledAdapter, type Gap } from './borders.ts';
import { Lattice, type Visit } from './lattice.ts';
import { DEFAULT_PARAMETERS, type PoreName, type PoreParameters } from './parameters.ts';
import { fittedPath, type PathStep } from './path.ts';
import type { Span } from './plateau.ts';
import { cutSegments, withoutRamps } from './segments.ts';
import { buildStates, FREE } from './states.ts';
import { canSurvey, surveyTail, type PoreModel, type Survey, type TailSignal } from './survey.ts';

/** A possible residue. Times are in samples, and mark its passage through the narrowest part; the span is that of its main k-mers. */
export type Candidate = Arrival & Span;

/** Spans count samples of the read. */
export interface TailFit extends Span {
  /** In the order of time, also those under the threshold. */
  candidates: Candidate[];
  /** The stretches within the tail that leave its plateau, whatever the cause. */
  disturbances: Span[];
  /** Worked out when asked for. It covers the tail from start to end. */
  path(): PathStep[];
}

interface Solved {
  arrivals: Arrival[];
  visits: Visit[];
}

/** The chances of the first states where a stretch begins. */
const FROM_PLATEAU = [1, 0.01, 0, 0, 1e-6];
const FROM_ADAPTER = [0.7, 0.27, 0, 0, 0.03];
/** In log odds against the transcript: each residue after the first, and an unexplained stretch. */
const RESIDUE_COSTS = { first: 6.5, further: 3, free: 10 };
/** Quiet signal that is solved with a disturbance, beyond what a residue's outer k-mers take. */
const MARGIN_BASES = 1.5;
/** A longer disturbance is not a few residues, and is not solved. */
const LONGEST_SOLVED_BASES = 80;
/** A border that is this close to the given one confirms it. */
const AGREEMENT_BASES = 4;
/** The jump from the adapter takes this long at most. */
const JUMP_BASES = 1;
/** The chance that what looks like a stalled adapter is a tail after all. */
const STALL_IS_TAIL = 0.2;
const SHOWN_BASES = { before: 1.5, after: 2.5 };

function solveStretch(
  survey: Survey,
  { states }: PoreModel,
  span: Span,
  opening: number[],
): Solved {
  const { gain, noise, pointsPerBase } = survey;
  const { start, end } = span;
  if (end - start > LONGEST_SOLVED_BASES * pointsPerBase) {
    return { arrivals: [], visits: [{ state: FREE, start, end }] };
  }
  const points = withoutRamps(survey.points.subarray(start, end), noise).map(
    (point) => point / gain,
  );
  const segments = cutSegments(points, noise / gain, pointsPerBase);
  const { arrivals, visits } = new Lattice(states, segments).solve(opening);
  const cuts = segments.cuts.map((cut) => start + cut);
  return {
    arrivals: gatherArrivals(arrivals, cuts, pointsPerBase),
    visits: visits.map((visit) => ({
      ...visit,
      start: start + visit.start,
      end: start + visit.end,
    })),
  };
}

function withMargins({ start, end, before, after }: Gap, survey: Survey, model: PoreModel): Span {
  const { narrowest, kmers } = model.states;
  const points = (bases: number): number =>
    Math.round((bases + MARGIN_BASES) * survey.pointsPerBase);
  return {
    start: Math.max(before.start, start - points(narrowest)),
    end: Math.min(after.end, end + points(kmers[0]!.length - narrowest - 1)),
  };
}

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
function fitTail(
  survey: Survey,
  model: PoreModel,
  hasAdapter: boolean,
): Span & { pieces: Piece[] } {
  const { given, runs, pointsPerBase } = survey;
  const core = coreRun(survey);
  if (core < 0) {
    const solved = solveStretch(survey, model, given, FROM_ADAPTER);
    return { ...given, pieces: [{ ...solved, arrivals: [], gap: given, inTail: 1 }] };
  }
  const solutions = new Map<Gap, Solved>();
  const solve = (gap: Gap): number => {
    solutions.set(gap, solveStretch(survey, model, withMargins(gap, survey, model), FROM_PLATEAU));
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
    const solved = solveStretch(survey, model, withMargins(gap, survey, model), FROM_ADAPTER);
    pieces.unshift({ ...solved, gap, inTail: isTail });
    start = solved.visits.find(({ state }) => state !== FREE)?.start ?? start;
  }
  return { start, end: (later.at(-1)?.gap.after ?? runs[anchor]!).end, pieces };
}

export class PoreCaller {
  readonly parameters: PoreParameters;
  readonly #models = new Map<PoreName, PoreModel>();

  constructor(parameters = DEFAULT_PARAMETERS) {
    this.parameters = parameters;
  }

  model(name: PoreName): PoreModel {
    const pore = this.parameters.pores[name];
    if (!this.#models.has(name)) {
      this.#models.set(name, { pore, states: buildStates(pore, this.parameters) });
    }
    return this.#models.get(name)!;
  }

  /** Undefined if the borders hold too little signal to look at. */
  call(signal: TailSignal, given: Span, name: PoreName): TailFit | undefined {
    const model = this.model(name);
    const { samplesPerPoint } = model.pore;
    if (!canSurvey(signal, given, model)) return undefined;
    const survey = surveyTail(signal, given, model);
    const fit = fitTail(survey, model, model.pore.isRna);

    const sampleOf = (point: number): number => survey.origin + point * samplesPerPoint;
    const samplesPerBase = survey.pointsPerBase * samplesPerPoint;
    // An arrival begins a passage that lasts about a base.
    const passing = (point: number): number => Math.round(sampleOf(point) + samplesPerBase / 2);
    const candidates = fit.pieces.flatMap(({ arrivals, inTail }) =>
      arrivals.map(({ probabilities, at, earliest, latest }) => ({
        probabilities: probabilities.map((probability) => probability * inTail),
        at: passing(at),
        earliest: passing(earliest),
        latest: passing(latest),
        start: Math.max(signal.start, passing(at - SHOWN_BASES.before * survey.pointsPerBase)),
        end: Math.min(signal.end, passing(at + SHOWN_BASES.after * survey.pointsPerBase)),
      })),
    );
    const border = (side: keyof Span): number => {
      const own = sampleOf(fit[side]);
      return Math.abs(own - given[side]) <= AGREEMENT_BASES * samplesPerBase ? given[side] : own;
    };
    const tail = { start: border('start'), end: border('end') };
    return {
      ...tail,
      candidates: candidates.filter((candidate) => existence(candidate) >= LEAST_PROBABILITY),
      disturbances: fit.pieces.map(({ gap }) => ({
        start: sampleOf(gap.start),
        end: sampleOf(gap.end),
      })),
      path: () =>
        fittedPath(
          survey,
          model,
          tail,
          fit.pieces.flatMap(({ visits }) => visits),
        ),
    };
  }
}
