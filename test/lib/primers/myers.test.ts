import fc from 'fast-check';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { reverseComplement } from '../../../steps/lib/primers/bases.ts';
import {
  compilePattern,
  distancesByEnd,
  infixDistance,
  prefixDistances,
} from '../../../steps/lib/primers/myers.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { PYTHON, pythonModule, testNeeding } from '../../support/needs.ts';
import { below, naiveDistances, randomBases, withErrors } from '../../support/sequences.ts';

const bases = (letters: string, minLength: number, maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...letters), minLength, maxLength, size: 'max' });

test('every column equals the plain edit matrix, across word borders', () => {
  const pair = fc
    .constantFrom('ACGT', 'AT', 'A')
    .chain((letters) => fc.tuple(bases(letters, 1, 130), bases(`${letters}N`, 0, 200)));
  fc.assert(
    fc.property(pair, ([pattern, text]) => {
      const found = distancesByEnd(compilePattern(pattern), Buffer.from(text));
      expect([...found]).toEqual(naiveDistances(pattern, text));
    }),
    { numRuns: 400 },
  );
});

testNeeding([pythonModule('edlib')], "distances and ends equal edlib's on 3,000 cases", () => {
  const random = seededRandom('edlib');
  const cases = Array.from({ length: 3000 }, (_, index) => {
    const pattern = randomBases(random, 1 + (index % 200), index % 7 ? 'ACGT' : 'ACGTV');
    const copy = index % 3 ? withErrors(random, pattern.replaceAll('V', 'C'), random() / 3) : '';
    const flank = () => randomBases(random, 1 + below(random, 150));
    return [pattern, flank() + copy + flank()];
  });
  const script = join(import.meta.dirname, 'edlib_oracle.py');
  const answers = JSON.parse(
    execFileSync(PYTHON, [script], { input: JSON.stringify(cases), encoding: 'utf8' }),
  );
  expect(answers).toHaveLength(cases.length);
  for (const [index, [sequence, letters]] of cases.entries()) {
    const [pattern, text] = [compilePattern(sequence), Buffer.from(letters)];
    const { infix, locations, whole } = answers[index];
    expect(infixDistance(pattern, text)).toBe(infix);
    expect(prefixDistances(pattern, text).at(-1)).toBe(whole);
    const ends = [...distancesByEnd(pattern, text)].flatMap((d, end) => (d === infix ? end : []));
    expect(ends).toEqual(locations.map(([, end]: number[]) => end).filter((e: number) => e >= 0));
  }
});

test('an empty text costs the whole pattern; case, U and wildcards cost nothing', () => {
  const distance = (pattern: string, text: string) =>
    infixDistance(compilePattern(pattern), Buffer.from(text));
  expect(distance('ACGT', '')).toBe(4);
  expect(distance('ACGTVN', 'ggacguctgg')).toBe(0);
  expect(distance('AAVAA', 'AATAA')).toBe(1);
});

test('a text longer than any before it is searched to its end', () => {
  const text = Buffer.from(`${'A'.repeat(100_000)}CGTCGT`);
  expect(infixDistance(compilePattern('CGTCGT'), text)).toBe(0);
});

test('the reverse complement keeps case and knows IUPAC letters', () => {
  expect(reverseComplement('AACGTVNRacg')).toBe('cgtYNBACGTT');
});
