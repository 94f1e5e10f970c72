import { ANALYSIS_FILES, RATE_COLUMNS } from '../../lib/exchange/results/analysis.ts';
import { testRate } from '../../lib/stats/rates/test.ts';
import {
  basesToTest,
  decoratedEnough,
  presentSamples,
  testWithReplicates,
  type TranscriptTest,
} from './method.ts';

/** The number of residues given the tails' lengths, judged against the variation between replicates. */
export const rates: TranscriptTest = {
  file: ANALYSIS_FILES.rates,
  columns: RATE_COLUMNS,
  dependence: {
    correlations(models, { transcript, base }, column) {
      const { fit } = models.rates(base!).transcripts[models.placeOf(transcript)]!;
      // A condition without a residue has a mean of 0, which would give it no weight at all.
      const weights = fit?.means.map((mean) => 1 / (1 / Math.max(mean, 0.5) + fit.phi));
      return fit?.layout.weighted(weights!).correlations(column) ?? [];
    },
  },
  *run(contrast, options) {
    if (!contrast.replicated) return;
    const { models, column } = contrast.replicated;
    const [first, second] = contrast.pools;
    const transcripts = decoratedEnough(contrast, options.minNonaReads);
    for (const base of basesToTest(options)) {
      const model = models.rates(base);
      yield transcripts.map((transcript) => {
        const { test, code } = testWithReplicates(contrast, transcript, options.minReads, () =>
          testRate(model, models.placeOf(transcript), column),
        );
        const values = {
          ...presentSamples(contrast, transcript),
          residues_1: first.counts.hits(transcript.index, base),
          residues_2: second.counts.hits(transcript.index, base),
          rate_ratio: test && Math.exp(test.estimate),
          ci_low: test && Math.exp(test.low),
          ci_high: test && Math.exp(test.high),
          rate_ratio_uncentred: test && Math.exp(test.uncentred),
          slope: test?.slope,
          phi: test?.phi,
          scale: test?.scale,
          df: test?.df,
        };
        return { transcript, base, p: test?.p ?? NaN, sign: test?.estimate, code, values };
      });
    }
  },
};
