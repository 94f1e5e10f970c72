// The fitted path of a tail: what the model takes each part of the signal to be.
import type { FittedStep } from '../exchange/results/sample.ts';
import { clamp } from './arithmetic.ts';
import type { Visit } from './lattice.ts';
import type { Span } from './plateau.ts';
import { FREE, PLAIN } from './states.ts';
import type { PoreModel, Survey } from './survey.ts';

/** It counts samples of the read, and pA. An artefact has the level that was seen. */
export interface PathStep extends FittedStep {
  /** The bases in the pore, the latest first. "" for an artefact. */
  kmer: string;
  /** The mean that was seen, from the tail's level and on the scale of the table of levels. */
  observed: number;
}

/** The plain tail is drawn in steps of this length, which follow its drift. */
const PLAIN_STEP_BASES = 12;

export function fittedPath(
  { points, levelAt, origin, gain, pointsPerBase }: Survey,
  { pore, states }: PoreModel,
  tail: Span,
  visits: Visit[],
): PathStep[] {
  const sampleOf = (point: number): number =>
    clamp(origin + point * pore.samplesPerPoint, tail.start, tail.end);
  const steps: PathStep[] = [];
  let reached = Math.floor((tail.start - origin) / pore.samplesPerPoint);
  const addStep = (state: number, end: number): void => {
    if (end <= reached) return;
    const seen = points.subarray(reached, end);
    const mean = seen.reduce((sum, point) => sum + point, 0) / (seen.length || 1);
    const kind = state === PLAIN ? 'tail' : state > FREE ? 'residue' : 'artefact';
    const step = kind === 'artefact' ? mean : gain * states.level[state]!;
    steps.push({
      start: sampleOf(reached),
      end: sampleOf(end),
      kind,
      kmer: states.kmers[state]!,
      level: levelAt((reached + end) / 2) + step,
      observed: mean / gain,
    });
    reached = end;
  };
  const addPlain = (end: number): void => {
    const length = Math.ceil(PLAIN_STEP_BASES * pointsPerBase);
    while (reached < end) addStep(PLAIN, Math.min(end, reached + length));
  };
  for (const { state, start, end } of visits) {
    if (state === PLAIN) continue;
    addPlain(start);
    addStep(state, end);
  }
  addPlain(Math.ceil((tail.end - origin) / pore.samplesPerPoint));
  return steps.filter(({ start, end }) => end > start);
}
