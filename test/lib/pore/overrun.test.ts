// Most tails are settled by a quick look, which must never say other than the whole survey.
import { expect, test } from 'vitest';
import { bridgesFrom, coreRun } from '../../../steps/lib/pore/borders.ts';
import { PoreCaller } from '../../../steps/lib/pore/caller.ts';
import { OVERRUN_BASES, plateauGoesOn } from '../../../steps/lib/pore/overrun.ts';
import type { PoreName } from '../../../steps/lib/pore/parameters.ts';
import { surveyTail } from '../../../steps/lib/pore/survey.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { poreRead, PORES } from '../../support/pore-signal.ts';

test.each(Object.keys(PORES) as PoreName[])('the quick look hides no overrun, on %s', (name) => {
  const model = new PoreCaller().model(name);
  const random = seededRandom('overrun', name);
  const below = (limit: number) => Math.floor(limit * random());
  const verdicts = Array.from({ length: 300 }, () => {
    const bases = Array.from({ length: 40 + below(90) }, () => 'CGU'[below(90)] ?? 'A');
    const { signal, times } = poreRead(name, bases.join(''), random);
    // Of a longer tail only the last 30 bases are used. The end falls up to 30 bases short.
    const end = times[times.length - 1 - below(30)]!;
    const length = Math.floor((30 * signal.sampleRate) / model.pore.basesPerSecond);
    const given = { start: Math.max(times[0]!, end - length), end };

    const survey = surveyTail({ ...signal, start: given.start }, given, model);
    const core = coreRun(survey);
    const last = core < 0 ? undefined : bridgesFrom(survey, core, 1).at(-1)?.gap.after;
    const reach = (last ?? survey.runs[core])?.end ?? 0;
    const expected = reach - survey.given.end >= OVERRUN_BASES * survey.pointsPerBase;
    expect(plateauGoesOn(signal, given, model)).toBe(expected);
    return expected;
  });
  const overruns = verdicts.filter(Boolean).length;
  expect(Math.min(overruns, verdicts.length - overruns)).toBeGreaterThan(50);
});
