import { adjustPValues } from '../../../steps/lib/stats/adjust.ts';
import { seededRandom, type Random } from '../../../steps/lib/stats/random.ts';
import { sum } from '../../../steps/lib/stats/vectors.ts';

export const ALPHA = 0.05;

/** Which things truly changed, and which of them each method called. */
export interface Run<Method extends string> {
  changed: boolean[];
  calls: Record<Method, boolean[]>;
}

/** Means over runs. `anyFalse` is the share of runs with a false call. */
export type Score = Record<'fdr' | 'anyFalse' | 'power', number>;

export function calledBy(pValues: number[], adjust: 'bh' | 'by' = 'bh'): boolean[] {
  return [...adjustPValues(pValues, adjust)].map((padj) => padj < ALPHA);
}

export function scoreRuns<Method extends string>(
  runs: number,
  draw: (random: Random) => Run<Method>,
): Record<Method, Score> {
  const scores = {} as Record<Method, Score>;
  for (let seed = 0; seed < runs; seed++) {
    const { changed, calls } = draw(seededRandom('methods', seed));
    for (const method of Object.keys(calls) as Method[]) {
      const truths = changed.filter((_, at) => calls[method][at]);
      const right = sum(truths.map(Number));
      const score = (scores[method] ??= { fdr: 0, anyFalse: 0, power: 0 });
      score.fdr += (truths.length - right) / Math.max(1, truths.length) / runs;
      score.anyFalse += Number(right < truths.length) / runs;
      score.power += right / sum(changed.map(Number)) / runs;
    }
  }
  return scores;
}
