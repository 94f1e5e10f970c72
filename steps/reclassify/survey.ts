// The first pass over the samples, which learns the rule.
import { readsByTranscript, readTargets } from '../lib/exchange/annotated/annotated.ts';
import { forEachInSlice, type SliceJob } from '../lib/exchange/annotated/reads.ts';
import { GrowingArray } from '../lib/growing-array.ts';
import { forEachTail, TailCollector, type Tails } from '../lib/passes/columns.ts';
import type { Give, Passes } from '../lib/passes/passes.ts';
import { jobsOf, type Annotated, type SlicedSample } from './jobs.ts';
import { RuleLearner, type Rule } from './learn.ts';

type ListedTails = Tails & { transcripts: Uint32Array };

export async function listTails(job: SliceJob, give: Give<ListedTails>): Promise<void> {
  const [tails, transcripts] = [new TailCollector(), new GrowingArray(Uint32Array)];
  const flush = (): void => give({ ...tails.take(), transcripts: transcripts.take() });
  await forEachInSlice(job, ({ length, calls }, transcript) => {
    transcripts.push(transcript);
    if (tails.add(length, calls)) flush();
  });
  flush();
}

/** One rule from the reads of all these samples. `isWhitelisted` is by transcript. */
export async function learnRule(
  samples: SlicedSample[],
  annotated: Annotated,
  isWhitelisted: boolean[],
  passes: Passes,
): Promise<Rule> {
  const { folder, annotation } = annotated;
  const reads = samples.reduce((total, { sample }) => {
    const own = readsByTranscript(annotation, readTargets(folder, sample));
    return total.map((count, transcript) => count + own[transcript]!);
  }, new Uint32Array(annotation.transcripts.length));
  const learner = new RuleLearner(reads);

  function* jobs(): Generator<SliceJob> {
    for (const sample of samples) yield* jobsOf(sample, annotated);
  }
  await passes.run(listTails, jobs(), (tails) => {
    const { transcripts } = tails;
    forEachTail(tails, (row, length, calls) => {
      if (!isWhitelisted[transcripts[row]!]) learner.add({ length, calls }, transcripts[row]!);
    });
  });
  return learner.rule();
}
