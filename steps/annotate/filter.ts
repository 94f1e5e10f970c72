// Which classified reads the analysis counts. This is decided here alone.
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import type { AnnotateOptions } from '../lib/options/analysis.ts';

/** The last two are classified reads of finished tables. */
export const FATES = { counted: 0, unclassified: 1, lowMapq: 2, failedMapq: 3, failedTag: 4 };

/** Gives a read's fate from its row of the class table. */
type ReadFilter = (row: { tag: string; label: string; comment: string; contig: string }) => number;

export type FilterSettings = Pick<SampleQc, 'source' | 'aligned'> &
  Pick<AnnotateOptions, 'minMapq' | 'noPassOnly'>;

/**
 * A sample that foxtail called has been through the run's filters. Finished tables have not:
 * ninetails lists reads that it never looked at as blank.
 */
export function readFilter({ source, aligned, minMapq, noPassOnly }: FilterSettings): ReadFilter {
  return ({ tag, label, comment, contig }) => {
    // A read of a sample without signal is unclassified (LEN), yet its length counts.
    if (label === 'unclassified' && comment !== 'LEN')
      return comment === 'LMQ' ? FATES.lowMapq : FATES.unclassified;
    if (source !== 'tables' || tag === 'PASS') return FATES.counted;
    if (noPassOnly && tag === 'SUFFCLIP') return FATES.counted;
    if (!aligned && (tag === '0' || tag === 'NA')) return FATES.counted;
    if (Number.isNaN(Number(tag)) || (aligned && contig === '*')) return FATES.failedTag;
    return Number(tag) >= minMapq ? FATES.counted : FATES.failedMapq;
  };
}
