// The pore caller: from a read's signal and rough borders to residues, borders and a fitted path.
import { existence, LEAST_PROBABILITY, type Arrival } from './arrivals.ts';
import { fitTail, fitWithinBorders } from './fit.ts';
import { DEFAULT_PARAMETERS, type PoreName, type PoreParameters } from './parameters.ts';
import { fittedPath, type PathStep } from './path.ts';
import type { Span } from './plateau.ts';
import { buildStates } from './states.ts';
import { canSurvey, surveyTail, type PoreModel, type TailSignal } from './survey.ts';

/**
 * A possible residue, in samples of the read. The times mark its passage through the narrowest
 * part, and the span is that of its main k-mers.
 */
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

/** A border this close to the given one confirms it. A transcript can begin near the tail's level. */
const AGREEMENT_BASES = { inwards: 4, outwards: 8 };
const SHOWN_BASES = { before: 1.5, after: 2.5 };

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
    const fit = (signal.hasSureBorders ? fitWithinBorders : fitTail)(survey, model);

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
      const outwards = ((side === 'end' ? 1 : -1) * (own - given[side])) / samplesPerBase;
      const agrees = outwards >= -AGREEMENT_BASES.inwards && outwards <= AGREEMENT_BASES.outwards;
      return agrees ? given[side] : own;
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
