// The false calls in tails that are known to be pure A, beside each sample's rate.
import type { Findings } from '../../lib/exchange/results/analysis.ts';
import { grouped } from '../../lib/wording.ts';
import { hasComposition, NOT_MEASURED } from '../page/composition.ts';
import type { BackgroundRow, Panel } from '../page/trust-data.ts';
import { listed, share, sum } from '../page/words.ts';
import { notShown, sentences } from './panel.ts';

/** A background of this share of a rate could explain much of it. */
export const HIGH_BACKGROUND = 0.5;

function rowsOf({ samples, control }: Findings): BackgroundRow[] {
  const isSpikeIn = control!.kind === 'contig';
  return samples.flatMap((sample, index): BackgroundRow[] => {
    if (!hasComposition(sample) || (!isSpikeIn && sample.name === control!.name)) return [];
    const spiked = control!.bySample.find((one) => one.sample === sample.name);
    const within = spiked ?? { decorated: 0, reads: 0 };
    const { decorated, reads } = isSpikeIn ? within : control!;
    // A sample's tally takes in its spike-in.
    const own: [number, number] = [
      sample.decorated - within.decorated,
      sample.reads - within.reads,
    ];
    return [{ sample: index, own, control: [decorated, reads] }];
  });
}

export function judgeBackground(findings: Findings): Panel<BackgroundRow[]> {
  const { samples, control } = findings;
  if (!samples.some(hasComposition)) {
    return notShown(NOT_MEASURED, `${NOT_MEASURED}, so there are no calls to doubt.`);
  }
  if (!control) {
    return notShown(
      'Not known without a control',
      'This run has no pure-A control, so it is not known how many of the calls are false. Name a spike-in or a sample with pure poly(A) tails with --control.',
    );
  }
  const data = rowsOf(findings);
  const background = share(control.decorated, control.reads);
  const [decorated, reads] = [sum(data, ({ own }) => own[0]), sum(data, ({ own }) => own[1])];
  const start = `In the control, ${background} of ${grouped(control.reads)} tails were called decorated`;
  const brief = `${background} of pure-A tails get a call`;
  if (reads === 0) return notShown(brief, `${start}. There are no other tails to set beside them.`);
  const high = data
    .filter(({ own, control }) => control[0] / control[1] > (HIGH_BACKGROUND * own[0]) / own[1])
    .map(({ sample }) => samples[sample]!.name);
  const text = sentences(
    `${start}, against ${share(decorated, reads)} of all other tails.`,
    high.length > 0
      ? `In ${listed(high)} the background is over half of the rate, so much of that may be false calls.`
      : 'In no sample is the background over half of the rate.',
    control.kind === 'sample' &&
      'The control is a sample of its own, so it cannot show how flow cells differ.',
  );
  return { verdict: high.length > 0 ? 'caution' : 'good', brief, text, data };
}
