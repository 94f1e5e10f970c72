// A quick check for the networks' routes, which cannot read past a border that they are given.
import { bridgesFrom, coreRun } from './borders.ts';
import { endOfQuiet } from './look.ts';
import type { Span } from './plateau.ts';
import {
  canSurvey,
  firstReach,
  planLook,
  surveyTail,
  type PoreModel,
  type TailSignal,
} from './survey.ts';

/** A plateau goes on if it passes a given border by this many bases. */
export const OVERRUN_BASES = 10;
/** This much of the tail tells its level. */
const KNOWN_BASES = 30;

/** Whether the tail's plateau goes on past the given end, straight or across a disturbance. */
export function plateauGoesOn(signal: TailSignal, given: Span, model: PoreModel): boolean {
  const samplesPerBase = signal.sampleRate / model.pore.basesPerSecond;
  if (!canSurvey(signal, given, model)) return false;
  const start = Math.max(given.start, given.end - Math.round(KNOWN_BASES * samplesPerBase));
  const known = { start, end: given.end };

  // A survey reads on only after a run near the end of its first look, which is beyond the overrun.
  // So most tails are settled by that look alone.
  const reach = firstReach(signal, model);
  const look = planLook(
    signal,
    known,
    { start, end: Math.min(signal.end, given.end + reach) },
    model,
  );
  const overrun = OVERRUN_BASES * look.pointsPerBase;
  if (endOfQuiet(look) - look.tail.end < overrun) return false;

  const survey = surveyTail({ ...signal, start }, known, model);
  const core = coreRun(survey);
  if (core < 0) return false;
  const { end } = bridgesFrom(survey, core, 1).at(-1)?.gap.after ?? survey.runs[core]!;
  return end - survey.given.end >= overrun;
}
