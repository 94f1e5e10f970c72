import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { overlapScore, type Scoring } from '../../../steps/lib/primers/overlap.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { PYTHON, pythonModule, testNeeding } from '../../support/needs.ts';
import { below, randomBases, withErrors } from '../../support/sequences.ts';

const USUAL = { scoreMatch: 2, scoreMismatch: -1, penaltyOpen: 4, penaltyExtend: 1 };

const score = (first: string, second: string, scoring: Scoring) =>
  overlapScore(Buffer.from(first), Buffer.from(second), scoring);

test('the second sequence overhangs for free, and the first only on request', () => {
  const [core, longer] = ['ACGTCAGT', 'GGGACGTCAGTCC'];
  expect(score(core, longer, { ...USUAL, noEndPenalties: false })).toBe(16);
  expect(score(longer, core, { ...USUAL, noEndPenalties: false })).toBe(16 - 6 - 5);
  expect(score(longer, core, { ...USUAL, noEndPenalties: true })).toBe(16);
});

testNeeding([pythonModule('parasail')], "scores are parasail's", () => {
  const random = seededRandom('overlap');
  const cases = Array.from({ length: 600 }, () => {
    const first = randomBases(random, 1 + below(random, 120), 'ACGTACGTACGTN');
    const related = withErrors(random, first.slice(below(random, 30)), random() / 2);
    const penaltyExtend = below(random, 3);
    return {
      first,
      second: related + randomBases(random, 1 + below(random, 30)),
      scoreMatch: 1 + below(random, 4),
      scoreMismatch: -below(random, 5),
      penaltyOpen: penaltyExtend + below(random, 6),
      penaltyExtend,
      noEndPenalties: random() < 0.5,
    };
  });
  const oracle = join(import.meta.dirname, 'parasail_oracle.py');
  const printed = execFileSync(PYTHON, [oracle], { input: JSON.stringify(cases) });
  expect(cases.map((one) => score(one.first, one.second, one))).toEqual(
    JSON.parse(printed.toString()),
  );
});
