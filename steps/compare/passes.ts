// The pass over each sample's reads, as jobs that can run side by side. Each writes its own part
// of the tables that have a row for each read, and the parts are then joined in order.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { EachSample } from '../lib/each-sample.ts';
import {
  readTargets,
  type Annotation,
  type Experiment,
} from '../lib/exchange/annotated/annotated.ts';
import { hasTailTypes, openClasses } from '../lib/exchange/annotated/reads.ts';
import { findSampleFiles, sampleFiles } from '../lib/exchange/results/layout.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { readJson } from '../lib/files/json.ts';
import { Counts } from './counts.ts';
import { joinReadTables, mostResiduesInARead, ReadTables, type ReadLayout } from './merged.ts';
import { countMolecules, type CollapseEach } from './molecules/count.ts';
import { scanSample, type SampleData, type SampleInput } from './scan.ts';

/** What the earlier stages left. */
export interface Prepared {
  annotated: string;
  reclassified?: string;
  /** In one read of each sample, if reclassify has just said so. */
  mostResidues?: number[];
}

type Request = Experiment & Prepared & { pairs?: string };

export interface ScanJob extends SampleInput {
  annotation: Annotation;
  isControl: boolean[];
  layout: ReadLayout;
  /** For its parts of the tables. */
  folder: string;
}

export interface Passes {
  collapse: CollapseEach;
  scan: EachSample<ScanJob, SampleData>;
}

/** `hasSpareCore` lets the tables be compressed beside the pass. */
export async function scanPart(job: ScanJob, hasSpareCore = false): Promise<SampleData> {
  const { sample, annotation, isControl } = job;
  const targets = readTargets(job.annotated, sample);
  const tables = new ReadTables(job.folder, annotation, job.layout, hasSpareCore);
  try {
    const data = await scanSample(
      job,
      { annotation, targets, isControl },
      tables.writerFor(sample),
    );
    await tables.commit();
    return data;
  } finally {
    tables.discard();
  }
}

function findInputs(request: Request): SampleInput[] {
  const { samples, sampleDirs, annotated, reclassified } = request;
  return samples.map((sample, index) => {
    const raw = findSampleFiles(sampleDirs[index]!);
    const { classes, residues } = reclassified
      ? sampleFiles(join(reclassified, sample.folder))
      : raw;
    const hasComposition = readJson<SampleQc>(raw.qc).compositionMeasured !== false;
    const mostResidues = request.mostResidues?.[index];
    return { sample, classes, residues, annotated, hasComposition, mostResidues };
  });
}

async function layoutOf(inputs: SampleInput[]): Promise<ReadLayout> {
  let withTailTypes = false;
  for (const { classes } of inputs) withTailTypes ||= hasTailTypes(await openClasses(classes));
  const sheetColumns = Object.keys(inputs[0]!.sample.columns);
  return { sheetColumns, withTailTypes, mostResidues: await mostResiduesInARead(inputs) };
}

export async function scanSamples(
  request: Request,
  facts: Pick<ScanJob, 'annotation' | 'isControl'>,
  passes: Passes,
): Promise<SampleData[]> {
  const { outdir } = request;
  mkdirSync(outdir, { recursive: true });
  const parts = mkdtempSync(join(outdir, '.parts-'));
  try {
    const place = { annotation: facts.annotation, scratch: parts };
    const inputs = await countMolecules(request, findInputs(request), place, passes.collapse);
    const layout = await layoutOf(inputs);
    const folders = inputs.map((_, index) => join(parts, String(index)));
    const scanned = await passes.scan(
      inputs.map((input, index) => ({
        ...input,
        ...facts,
        layout,
        folder: folders[index]!,
      })),
    );
    joinReadTables(outdir, layout, folders);
    return scanned.map((data) => ({
      ...data,
      counts: Counts.revive(data.counts),
      totals: Counts.revive(data.totals),
    }));
  } finally {
    rmSync(parts, { recursive: true, force: true });
  }
}
