import { ANALYSIS_FILES, LENGTH_COLUMNS } from '../../lib/exchange/results/analysis.ts';
import { pooledValues, quantile } from '../../lib/stats/grouped.ts';
import { testLength } from '../../lib/stats/lengths/model.ts';
import { presentSamples, testWithReplicates, type TranscriptTest } from './method.ts';
import { replicatesAgree } from './tail-length.ts';

/** The mean log tail length, judged against the variation between replicates. */
export const lengths: TranscriptTest = {
  file: ANALYSIS_FILES.lengths,
  columns: LENGTH_COLUMNS,
  *run(contrast, options) {
    if (!contrast.replicated) return;
    const { models, column } = contrast.replicated;
    yield contrast.transcripts.map((transcript) => {
      const { test, code } = testWithReplicates(contrast, transcript, options.minReads, () =>
        testLength(models.lengths(), models.placeOf(transcript), column),
      );
      const [median1, median2] = contrast.pools.map((pool) =>
        quantile(pooledValues(pool.lengths, transcript.index), 0.5),
      );
      const values = {
        ...presentSamples(contrast, transcript),
        median_1: median1,
        median_2: median2,
        log2_ratio: test?.estimate,
        ci_low: test?.low,
        ci_high: test?.high,
        log2_ratio_uncentred: test?.uncentred,
        replicates_agree: test && replicatesAgree(contrast, transcript.index, test.estimate),
        df: test?.df,
      };
      return { transcript, p: test?.p ?? NaN, code, values };
    });
  },
};
