// Random 3' ends, of whose 4-mers a few move the response.
import { countKmers, END_LENGTH, KMERS } from '../../../steps/lib/inputs/features/ends.ts';
import { drawSplits, multiSplit } from '../../../steps/lib/stats/features/multi-split.ts';
import type { Random } from '../../../steps/lib/stats/random.ts';
import { sum } from '../../../steps/lib/stats/vectors.ts';
import { normal } from '../draws.ts';
import { ALPHA, type Run } from './score.ts';

export function drawEnd(random: Random): string {
  return Array.from({ length: END_LENGTH }, () => 'ACGT'[Math.floor(4 * random())]).join('');
}

/** `effect` is that of one more copy, in standard deviations of the noise. */
export function drawFeatures(
  random: Random,
  { transcripts = 240, splits = 20, effect = 0.5, causes = ['AAAA', 'UUAU', 'GCGC'] } = {},
): Run<'features'> {
  const counts = Array.from({ length: transcripts }, () => countKmers(drawEnd(random)));
  const features = KMERS.map((_, kmer) => counts.map((own) => own[kmer]!));
  const response = counts.map(
    (own) => normal(random) + effect * sum(causes.map((kmer) => own[KMERS.indexOf(kmer)]!)),
  );
  const tests = multiSplit({ features, response }, drawSplits(transcripts, random, splits));
  const changed = KMERS.map((kmer) => causes.includes(kmer));
  return { changed, calls: { features: tests.map(({ p }) => p < ALPHA) } };
}
