// Normal mean log2 lengths, in some of which one sample is far off.
import {
  fitLengths,
  testLength,
  trimLengths,
  type LengthModel,
} from '../../../steps/lib/stats/lengths/model.ts';
import { ModelMatrix } from '../../../steps/lib/stats/model-matrix.ts';
import type { Random } from '../../../steps/lib/stats/random.ts';
import { normal } from '../draws.ts';
import { calledBy, type Run } from './score.ts';

const SPREAD = 0.1;
const READS = 400;

/** A tenth of the transcripts change. `effect` is in standard errors, and `outlier` in SDs. */
export function drawAberrant(
  random: Random,
  { transcripts = 600, replicates = 3, share = 0.1, effect = 4, outlier = 8 } = {},
): { changed: boolean[]; kept: LengthModel; dropped: LengthModel } {
  const rows = Array.from({ length: 2 * replicates }, (_, at) => [1, Number(at >= replicates)]);
  const matrix = new ModelMatrix(rows, 1);
  const changed = Array.from({ length: transcripts }, () => random() < 0.1);
  const signed = (size: number): number => (random() < 0.5 ? size : -size);
  const summaries = changed.map((isChanged) => {
    const shift = isChanged ? signed(effect * Math.sqrt(2 / replicates)) : 0;
    const aberrant = random() < share ? Math.floor(random() * rows.length) : -1;
    return rows.map((row, at) => {
      const value = normal(random) + shift * row[1]! + (at === aberrant ? signed(outlier) : 0);
      return { reads: READS, mean: 6 + SPREAD * value, squares: 0.4 * (READS - 1) };
    });
  });
  const kept = fitLengths(matrix, summaries, true);
  return { changed, kept, dropped: trimLengths(matrix, kept)! };
}

export function drawOutliers(...args: Parameters<typeof drawAberrant>): Run<'dropped' | 'kept'> {
  const { changed, kept, dropped } = drawAberrant(...args);
  const callsOf = (model: LengthModel): boolean[] =>
    calledBy(changed.map((_, at) => testLength(model, at, 1)!.p));
  return { changed, calls: { dropped: callsOf(dropped), kept: callsOf(kept) } };
}
