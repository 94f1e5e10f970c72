// Sequences for tests, made without the code under test.
import type { Random } from '../../steps/lib/stats/random.ts';

export const below = (random: Random, limit: number) => Math.floor(random() * limit);

export const randomBases = (random: Random, length: number, letters = 'ACGT') =>
  Array.from({ length }, () => letters[below(random, letters.length)]).join('');

export const turned = (sequence: string) =>
  [...sequence]
    .reverse()
    .map((base) => 'TGCA'['ACGT'.indexOf(base)] ?? base)
    .join('');

/** Substitutions, insertions and deletions in equal shares. */
export const withErrors = (random: Random, sequence: string, rate: number) =>
  [...sequence]
    .map((base) => {
      if (random() >= rate) return base;
      return ['', randomBases(random, 1), base + randomBases(random, 1)][below(random, 3)];
    })
    .join('');

/** The bottom row of the plain edit matrix, where a match may start anywhere. */
export function naiveDistances(pattern: string, text: string): number[] {
  let row = new Array<number>(text.length + 1).fill(0);
  for (const [index, letter] of [...pattern].entries()) {
    const next = [index + 1];
    for (let column = 1; column <= text.length; column++) {
      const diagonal = row[column - 1] + Number(letter !== text[column - 1]);
      next.push(Math.min(diagonal, row[column] + 1, next[column - 1] + 1));
    }
    row = next;
  }
  return row.slice(1);
}

export const naiveInfix = (pattern: string, text: string) =>
  Math.min(pattern.length, ...naiveDistances(pattern, text));
