// Without a design: notes a disturbance that is too long for a residue and has tail on both sides.
import { bridgesFrom, coreRun } from '../pore/borders.ts';
import { canSurvey, surveyTail, type PoreModel, type TailSignal } from '../pore/survey.ts';
import type { GivenTail } from './locate.ts';
import { overhangOf } from './overhang.ts';

/** In nt, from 5' to 3'. */
export type Interruption = [before: number, length: number, after: number];

/** A disturbance must last this long beyond its overhang. */
const SHORTEST_BASES = { disturbance: 4.5, side: 8 };

/** The tail's longest such disturbance, within the given borders or beyond them. */
export function findInterruption(
  signal: TailSignal,
  given: GivenTail,
  model: PoreModel,
): Interruption | undefined {
  if (!canSurvey(signal, given, model)) return undefined;
  const survey = surveyTail(signal, given, model);
  const core = coreRun(survey);
  if (core < 0) return undefined;
  const bridges = [...bridgesFrom(survey, core, -1).reverse(), ...bridgesFrom(survey, core, 1)];
  const gaps = bridges.map(({ gap }) => gap);
  const bases = (from: number, to: number): number =>
    Math.round(((to - from) * model.pore.samplesPerPoint) / given.samplesPerBase);
  const overhang = overhangOf(model);
  const shortest = SHORTEST_BASES.disturbance + overhang.earlier + overhang.later;
  const [longest] = gaps
    .map(({ start, end }): Interruption => {
      const [earlier, later] = [
        bases(gaps[0]!.before.start, start),
        bases(end, gaps.at(-1)!.after.end),
      ];
      const length = bases(start, end);
      return given.isFivePrimeFirst ? [earlier, length, later] : [later, length, earlier];
    })
    .filter(
      ([before, length, after]) =>
        length >= shortest && Math.min(before, after) >= SHORTEST_BASES.side,
    )
    .sort((a, b) => b[1] - a[1]);
  return longest;
}
