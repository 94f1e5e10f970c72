import {
  ANALYSIS_FILES,
  LOCAL_FDR_COLUMNS,
  type Base,
} from '../../lib/exchange/results/analysis.ts';
import type { CompareOptions } from '../../lib/options/analysis.ts';
import { listFdrs } from '../../lib/stats/local-fdr/local-fdr.ts';
import { FEWEST_FOR_LOCAL_FDR as FEWEST, testPair } from '../../lib/stats/local-fdr/pair.ts';
import { sum } from '../../lib/stats/vectors.ts';
import { grouped } from '../../lib/wording.ts';
import { residuesOf } from '../models.ts';
import type { Listed } from '../summaries.ts';
import {
  baseOfFindings,
  basesToTest,
  decoratedEnough,
  presentSamples,
  statsCode,
  type Contrast,
  type TranscriptTest,
} from './method.ts';

function richEnough({ pools, transcripts }: Contrast, base: Base): Listed[] {
  return transcripts.filter(
    ({ index }) =>
      pools.every(({ counts }) => counts.reads(index) > 0) &&
      sum(pools.map(({ counts }) => counts.hits(index, base))) >= FEWEST.residues,
  );
}

/** The end of a sentence, if a contrast without replicates cannot have local FDRs for this base. */
export function whyNoLocalFdr(
  contrast: Contrast,
  options: CompareOptions,
  base = baseOfFindings(options),
): string | undefined {
  if (contrast.pools.some(({ samples }) => samples.length > 1))
    return 'it is for one sample against one';
  if (options.noNormalise)
    return 'it judges changes relative to the typical one, which --no-normalise rules out';
  if (options.adjust !== 'bh') return `--adjust ${options.adjust} asks for another error rate`;
  const count = richEnough(contrast, base).length;
  if (count >= FEWEST.transcripts) return undefined;
  return `it needs ${grouped(FEWEST.transcripts)} with ${FEWEST.residues} or more residues, and there are ${grouped(count)}`;
}

/** Residues given tail length in one sample against one, judged against the other transcripts. */
export const localFdr: TranscriptTest = {
  file: ANALYSIS_FILES.localFdr,
  columns: LOCAL_FDR_COLUMNS,
  *run(contrast, options) {
    if (contrast.replicated) return;
    const samples = contrast.pools.flatMap((pool) => pool.samples);
    const wanted = new Set(decoratedEnough(contrast, options.minNonaReads));
    for (const base of basesToTest(options)) {
      if (whyNoLocalFdr(contrast, options, base)) continue;
      const transcripts = richEnough(contrast, base);
      const residues = transcripts.map(({ index }) => residuesOf(samples, index, base));
      const tests = testPair(
        samples.map(({ lengths }) => lengths),
        residues,
      )
        .map((test, at) => ({
          ...test,
          transcript: transcripts[at]!,
          counts: residues[at]!.counts,
        }))
        .filter(
          ({ transcript }) =>
            wanted.has(transcript) && statsCode(contrast, transcript, options.minReads) === 'OK',
        );
      const adjusted = listFdrs(tests.map((test) => test.localFdr));
      yield tests.map(({ transcript, p, counts, ...test }, at) => {
        const values = {
          ...presentSamples(contrast, transcript),
          residues_1: counts[0],
          residues_2: counts[1],
          rate_ratio: test.ratio,
          z: test.statistic,
          null_sd: test.nullSd,
          local_fdr: test.localFdr,
        };
        return { transcript, base, p, padj: adjusted[at], code: 'OK', values };
      });
    }
  },
};
