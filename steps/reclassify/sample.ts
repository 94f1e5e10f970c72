// Reclassifies one sample in two passes: one to learn each transcript's shape, one to write.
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
import { RESIDUES } from '../lib/exchange/results/labels.ts';
import { sampleFiles, type SampleFiles } from '../lib/exchange/results/layout.ts';
import { RESIDUE_COLUMNS } from '../lib/exchange/results/sample.ts';
import { GroupedValues } from '../lib/stats/grouped.ts';
import { TableWriter } from '../lib/formats/tables/write.ts';
import { FEW_CALLS, isKept, shapeOf, type Shape } from './rule.ts';

export interface SampleJob {
  files: SampleFiles;
  annotation: Annotation;
  targets: Uint32Array;
  /** For each transcript. */
  isWhitelisted: boolean[];
  outdir: string;
}

type Pass = (visit: (read: ClassifiedRead, transcript: number) => void) => Promise<void>;
type Verdict = (call: Call, read: ClassifiedRead, transcript: number) => boolean;

const pileOf = (transcript: number, call: Call): number =>
  transcript * RESIDUES.length + call.residue;

async function learnShapes(job: SampleJob, pass: Pass): Promise<Verdict> {
  const lengths = new GroupedValues(readsByTranscript(job.annotation, job.targets));
  const positions = new Map<number, number[]>();
  await pass((read, transcript) => {
    if (job.isWhitelisted[transcript]) return;
    if (!Number.isNaN(read.length)) lengths.add(transcript, read.length);
    for (const call of read.calls) {
      const pile = positions.get(pileOf(transcript, call));
      if (pile) pile.push(call.position);
      else positions.set(pileOf(transcript, call), [call.position]);
    }
  });

  const shapes = new Map<number, { calls: Shape; tails: Shape }>();
  for (const [pile, values] of positions) {
    if (values.length <= FEW_CALLS) continue;
    const tails = shapeOf(lengths.sorted(Math.floor(pile / RESIDUES.length)));
    shapes.set(pile, { calls: shapeOf(new Float64Array(values).sort()), tails });
  }
  return judgeBy(shapes);
}

function judgeBy(shapes: Map<number, { calls: Shape; tails: Shape }>): Verdict {
  return (call, read, transcript) => {
    const shape = shapes.get(pileOf(transcript, call));
    return !shape || isKept(call.position, read.length, shape.calls, shape.tails);
  };
}

export async function reclassifySample(job: SampleJob): Promise<RemovalCounts> {
  const table = await openClasses(job.files.classes);
  const calls = await CallTable.read(job.files.residues);
  const pass: Pass = (visit) =>
    forEachRead(table, calls, job.targets, (read, target) =>
      visit(read, job.annotation.targets[target]!.transcript),
    );
  const keeps = await learnShapes(job, pass);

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
      pass((read, transcript) => {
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
