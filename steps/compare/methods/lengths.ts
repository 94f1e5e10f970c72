import { ANALYSIS_FILES, LENGTH_COLUMNS } from '../../lib/exchange/results/analysis.ts';
import type { CompareOptions } from '../../lib/options/analysis.ts';
import { pooledValues, quantile } from '../../lib/stats/grouped.ts';
import { testLength, type LengthModel } from '../../lib/stats/lengths/model.ts';
import type { Models } from '../models.ts';
import { presentSamples, testWithReplicates, type TranscriptTest } from './method.ts';
import { replicatesAgree } from './tail-length.ts';

function modelOf(models: Models, { dropOutliers }: CompareOptions): LengthModel {
  return (dropOutliers ? models.trimmedLengths() : undefined) ?? models.lengths();
}

/** The mean log tail length, judged against the variation between replicates. */
export const lengths: TranscriptTest = {
  file: ANALYSIS_FILES.lengths,
  columns: LENGTH_COLUMNS,
  dependence: {
    correlations(models, { transcript }, column, options) {
      const { layout, weights } = modelOf(models, options).fits[models.placeOf(transcript)]!;
      return layout.weighted(weights).correlations(column);
    },
    isStudent: true,
  },
  *run(contrast, options) {
    if (!contrast.replicated) return;
    const { models, column } = contrast.replicated;
    const model = modelOf(models, options);
    yield contrast.transcripts.map((transcript) => {
      const place = models.placeOf(transcript);
      const { test, code } = testWithReplicates(contrast, transcript, options.minReads, () =>
        testLength(model, place, column),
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
        dropped_sample: test?.dropped && models.samples[test.dropped.sample]!.name,
        p_all_samples:
          test && options.dropOutliers ? testLength(models.lengths(), place, column)?.p : undefined,
        p_naive: test?.dropped?.naive,
      };
      return { transcript, p: test?.p ?? NaN, sign: test?.estimate, code, values };
    });
  },
};
