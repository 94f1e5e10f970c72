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

type ReadCalls = (path: string) => Promise<CallTable>;

const readAfresh: ReadCalls = (path) => CallTable.read(path);

/** Holds the table that it last read, so that two passes over one sample read it once. */
export function keepingLastCalls(): ReadCalls {
  let last: { path: string; calls: Promise<CallTable> } | undefined;
  return (path) => {
    if (last?.path !== path) last = { path, calls: CallTable.read(path) };
    return last.calls;
  };
}

async function pass(
  { files, annotation, targets }: SampleJob,
  table: Table,
  readCalls: ReadCalls,
  visit: (read: ClassifiedRead, transcript: number) => void,
): Promise<void> {
  await forEachRead(table, await readCalls(files.residues), targets, (read, target) =>
    visit(read, annotation.targets[target]!.transcript),
  );
}

/** One rule from the reads of all these samples. `isWhitelisted` is by transcript. */
export async function learnRule(
  jobs: SampleJob[],
  isWhitelisted: boolean[],
  readCalls = readAfresh,
): Promise<Rule> {
  const reads = jobs
    .map(({ annotation, targets }) => readsByTranscript(annotation, targets))
    .reduce((total, own) => total.map((count, transcript) => count + own[transcript]!));
  const learner = new RuleLearner(reads);
  for (const job of jobs) {
    await pass(job, await openClasses(job.files.classes), readCalls, (read, transcript) => {
      if (!isWhitelisted[transcript]) learner.add(read, transcript);
    });
  }
  return learner.rule();
}

export type RuledJob = SampleJob & { rule: Rule };

export interface Reclassified {
  counts: RemovalCounts;
  /** That are left in one read. */
  mostResidues: number;
}

export async function reclassifySample(
  job: RuledJob,
  readCalls = readAfresh,
): Promise<Reclassified> {
  const keeps = judgeBy(job.rule);
  const table = await openClasses(job.files.classes);
  const counts = { calls: 0, removedCalls: 0, decoratedReads: 0, readsMadeBlank: 0 };
  const removed = new TableWriter(join(job.outdir, RECLASSIFIED_FILES.removed), RESIDUE_COLUMNS);
  let mostResidues = 0;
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
    mostResidues = Math.max(mostResidues, kept.length);
    keepCalls(read, kept);
  };
  try {
    await writeSampleTables(sampleFiles(job.outdir), hasTailTypes(table), (write) =>
      pass(job, table, readCalls, (read, transcript) => {
        if (read.calls.length > 0) sift(read, transcript);
        write(read);
      }),
    );
    removed.commit();
  } finally {
    removed.discard();
  }
  return { counts, mostResidues };
}
