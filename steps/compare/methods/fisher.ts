import { ANALYSIS_FILES, FISHER_COLUMNS } from '../../lib/exchange/results/analysis.ts';
import { fisherTest, type OddsRatioTest, type TwoByTwo } from '../../lib/stats/fisher.ts';
import { basesToTest, decoratedEnough, statsCode, type TranscriptTest } from './method.ts';

/** ninetails' test: reads with no residue against reads with the base, replicates pooled. */
export const fisher: TranscriptTest = {
  file: ANALYSIS_FILES.fisher,
  columns: FISHER_COLUMNS,
  *run(contrast, options) {
    // Most transcripts have few reads, so the same tables come up again and again.
    const known = new Map<string, OddsRatioTest>();
    const testOnce = (table: TwoByTwo): OddsRatioTest => {
      const key = table.join();
      if (!known.has(key)) known.set(key, fisherTest(table));
      return known.get(key)!;
    };

    const transcripts = decoratedEnough(contrast, options.minNonaReads);
    for (const base of basesToTest(options)) {
      yield transcripts.map((transcript) => {
        const { index } = transcript;
        const [a = 0, b = 0, c = 0, d = 0] = contrast.pools.flatMap(({ counts }) => [
          counts.reads(index) - counts.withBase(index, 'all'),
          counts.withBase(index, base),
        ]);
        const code = statsCode(contrast, transcript, options.minReads);
        const test = code === 'OK' ? testOnce([a, b, c, d]) : undefined;
        const values = {
          blank_1: a,
          with_base_1: b,
          blank_2: c,
          with_base_2: d,
          odds_ratio: test?.oddsRatio,
          ci_low: test?.low,
          ci_high: test?.high,
        };
        return { transcript, base, p: test?.p ?? NaN, code, values };
      });
    }
  },
};
