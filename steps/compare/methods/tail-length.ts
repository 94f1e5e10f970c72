import type { CompareOptions } from '../../lib/options/analysis.ts';
import { seededRandom } from '../../lib/stats/random.ts';
import { ANALYSIS_FILES, TAIL_LENGTH_COLUMNS } from '../../lib/exchange/results/analysis.ts';
import { pooledValues, quantile } from '../../lib/stats/grouped.ts';
import { permutationTest } from '../../lib/stats/permutation.ts';
import type { Listed } from '../summaries.ts';
import { statsCode, type Contrast, type Result, type TranscriptTest } from './method.ts';

/** Whether the samples' medians of one condition all lie beyond those of the other, by `shift`. */
export function replicatesAgree(
  { pools }: Contrast,
  index: number,
  shift: number,
): boolean | undefined {
  const [first = [], second = []] = pools.map(({ lengths }) =>
    lengths
      .map((sample) => quantile(pooledValues([sample], index), 0.5))
      .filter((median) => !Number.isNaN(median)),
  );
  if (first.length < 2 || second.length < 2) return undefined;
  return first.every((before) => second.every((after) => (after - before) * shift > 0));
}

function testTranscript(contrast: Contrast, transcript: Listed, options: CompareOptions): Result {
  const { index, id } = transcript;
  const first = pooledValues(contrast.pools[0].lengths, index);
  const second = pooledValues(contrast.pools[1].lengths, index);
  const code = statsCode(contrast, transcript, options.minReads);
  const logOf = (length: number): number => Math.log2(Math.max(1, length));
  // Each transcript has its own stream, so its p-value does not depend on which others are tested.
  const test =
    code === 'OK'
      ? permutationTest(
          first.map(logOf),
          second.map(logOf),
          options,
          seededRandom(options.seed, id),
        )
      : undefined;
  const [median1, median2] = [quantile(first, 0.5), quantile(second, 0.5)];
  const values = {
    reads_1: first.length,
    reads_2: second.length,
    median_1: median1,
    median_2: median2,
    median_shift: median2 - median1,
    log2_ratio: test?.difference,
    replicates_agree: test && replicatesAgree(contrast, index, test.difference),
    permutations: test?.permutations,
    p_method: test?.method,
  };
  return { transcript, p: test?.p ?? NaN, code, values };
}

/** The mean log tail length, by permuting the conditions of a transcript's reads. */
export const tailLength: TranscriptTest = {
  file: ANALYSIS_FILES.tailLength,
  columns: TAIL_LENGTH_COLUMNS,
  run: (contrast, options) => [
    contrast.transcripts.map((transcript) => testTranscript(contrast, transcript, options)),
  ],
};
