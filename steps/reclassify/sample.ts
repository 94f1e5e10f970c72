// The two passes over a sample: one to learn each transcript's shape, and one to write.
import { join } from 'node:path';
import { readsByTranscript, type Annotation } from '../lib/exchange/annotated/annotated.ts';
import { CallTable, type Call } from '../lib/exchange/annotated/calls.ts';
import {
  forEachRead,
  hasTailTypes,
  keepCalls,
  openClasses,
  residueCells,
  writeSampleTables,
  type ClassifiedRead,
} from '../lib/exchange/annotated/reads.ts';
import { RECLASSIFIED_FILES, type RemovalCounts } from '../lib/exchange/results/analysis.ts';
import { sampleFiles, type SampleFiles } from '../lib/exchange/results/layout.ts';
import { RESIDUE_COLUMNS } from '../lib/exchange/results/sample.ts';
import type { Table } from '../lib/formats/tables/read.ts';
import { TableWriter } from '../lib/formats/tables/write.ts';
import { judgeBy, RuleLearner, type Rule } from './learn.ts';

export interface SampleJob {
  files: SampleFiles;
  annotation: Annotation;
  targets: Uint32Array;
  outdir: string;
}

async function pass(
  { files, annotation, targets }: SampleJob,
  table: Table,
  visit: (read: ClassifiedRead, transcript: number) => void,
): Promise<void> {
  await forEachRead(table, await CallTable.read(files.residues), targets, (read, target) =>
    visit(read, annotation.targets[target]!.transcript),
  );
}

/** One rule from the reads of all these samples. `isWhitelisted` is by transcript. */
export async function learnRule(jobs: SampleJob[], isWhitelisted: boolean[]): Promise<Rule> {
  const reads = jobs
    .map(({ annotation, targets }) => readsByTranscript(annotation, targets))
    .reduce((total, own) => total.map((count, transcript) => count + own[transcript]!));
  const learner = new RuleLearner(reads);
  for (const job of jobs) {
    await pass(job, await openClasses(job.files.classes), (read, transcript) => {
      if (!isWhitelisted[transcript]) learner.add(read, transcript);
    });
  }
  return learner.rule();
}

export type RuledJob = SampleJob & { rule: Rule };

export async function reclassifySample(job: RuledJob): Promise<RemovalCounts> {
  const keeps = judgeBy(job.rule);
  const table = await openClasses(job.files.classes);
  const counts = { calls: 0, removedCalls: 0, decoratedReads: 0, readsMadeBlank: 0 };
  const removed = new TableWriter(join(job.outdir, RECLASSIFIED_FILES.removed), RESIDUE_COLUMNS);
  const sift = (read: ClassifiedRead, transcript: number): void => {
    const kept: Call[] = [];
    for (const call of read.calls) {
      if (keeps(call, read, transcript)) kept.push(call);
      else removed.write(residueCells(read, call));
    }
    counts.calls += read.calls.length;
    counts.removedCalls += read.calls.length - kept.length;
    counts.decoratedReads++;
    if (kept.length === 0) counts.readsMadeBlank++;
    keepCalls(read, kept);
  };
  try {
    await writeSampleTables(sampleFiles(job.outdir), hasTailTypes(table), (write) =>
      pass(job, table, (read, transcript) => {
        if (read.calls.length > 0) sift(read, transcript);
        write(read);
      }),
    );
    removed.commit();
  } finally {
    removed.discard();
  }
  return counts;
}
