// --control: tails that are known to be pure A, so that their calls are the method's background.
import type { Annotation } from '../lib/exchange/annotated/annotated.ts';
import type { Background } from '../lib/exchange/results/analysis.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { withoutVersion } from '../lib/formats/transcript-ids.ts';
import { Counts } from './counts.ts';
import { TOTALS, type SampleData } from './sample.ts';

/** For each transcript, whether the control names it. A sample of that name comes first. */
export function controlTranscripts(
  { transcripts, targets, level }: Annotation,
  samples: Sample[],
  control?: string,
): boolean[] {
  const wanted = samples.some(({ name }) => name === control) ? undefined : control;
  const isControl = transcripts.map(({ id, symbol }) => id === wanted || symbol === wanted);
  for (const { contig, fullId, transcript } of targets) {
    // A site can hold a few reads of a gene that is not its own.
    const isOwn = level !== 'site' || transcripts[transcript]!.geneId === withoutVersion(fullId);
    if (contig === wanted || (fullId === wanted && isOwn)) isControl[transcript] = true;
  }
  return isControl;
}

/** Undefined if the control has no merged read. */
export function backgroundOf(name: string, samples: SampleData[]): Background | undefined {
  const own = samples.filter((sample) => sample.name === name);
  const kind = own.length > 0 ? 'sample' : 'contig';
  const [members, group] = kind === 'sample' ? [own, TOTALS.merged] : [samples, TOTALS.control];
  const whole = Counts.sum(members.map(({ totals }) => totals)).tally(group);
  const bySample = members.map((one) => ({ sample: one.name, ...one.totals.tally(group) }));
  return whole.reads === 0 ? undefined : { name, kind, ...whole, bySample };
}
