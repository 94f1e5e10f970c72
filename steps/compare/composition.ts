// A sample without signal has tail lengths alone. Its reads must never pass for blank ones, so all
// that is about composition sees the experiment through this file.
import { GroupedValues } from '../lib/stats/grouped.ts';
import { Counts } from './counts.ts';
import type { SampleData } from './sample.ts';

/** The samples in their places, where one without signal has no reads at all. */
export function withCompositionOnly(samples: SampleData[]): SampleData[] {
  if (samples.every(({ hasComposition }) => hasComposition)) return samples;
  const transcripts = samples[0]!.lengths.starts.length - 1;
  const nothing = {
    counts: new Counts(transcripts),
    lengths: new GroupedValues(new Uint32Array(transcripts)).toHistograms(),
  };
  return samples.map((sample) => (sample.hasComposition ? sample : { ...sample, ...nothing }));
}
