// Takes every sample through the scan, and joins what its jobs give.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import {
  readTargets,
  type Annotation,
  type Experiment,
} from '../lib/exchange/annotated/annotated.ts';
import { CallTable } from '../lib/exchange/annotated/calls.ts';
import { hasTailTypes, openClasses } from '../lib/exchange/annotated/reads.ts';
import { ANALYSIS_FILES } from '../lib/exchange/results/analysis.ts';
import { findSampleFiles, sampleFiles } from '../lib/exchange/results/layout.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { readJson } from '../lib/files/json.ts';
import type { ByteRange } from '../lib/files/ranges.ts';
import type { Passes } from '../lib/passes/passes.ts';
import type { Slice } from '../lib/passes/slices.ts';
import { namesOfTargets, openReadTables, type ReadLayout } from './merged.ts';
import { countMolecules } from './molecules/count.ts';
import { SampleCounter, type SampleData, type SampleInput } from './sample.ts';
import { scanSlice, type ScanJob } from './scan.ts';

/** What the earlier stages left. */
export interface Prepared {
  annotated: string;
  reclassified?: string;
  /** In one read of each sample, if reclassify has just said so. */
  mostResidues?: number[];
}

type Request = Experiment & Prepared & { pairs?: string };

interface Facts {
  annotation: Annotation;
  isControl: boolean[];
}

export interface Scanned {
  data: SampleData[];
  /** The bytes of the merged table that each job wrote, if it wrote any. */
  mergedParts: ByteRange[];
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

async function layoutOf(inputs: SampleInput[], slices: Slice[][]): Promise<ReadLayout> {
  let [withTailTypes, mostResidues] = [false, 0];
  for (const [index, input] of inputs.entries()) {
    withTailTypes ||= hasTailTypes(await openClasses(input.classes, slices[index]![0]!.classes));
    const own = input.mostResidues ?? (await CallTable.read(input.residues)).mostInOneRead();
    mostResidues = Math.max(mostResidues, own);
  }
  return { sheetColumns: Object.keys(inputs[0]!.sample.columns), withTailTypes, mostResidues };
}

function* scanJobs(
  inputs: SampleInput[],
  slices: Slice[][],
  layout: ReadLayout,
  annotation: Annotation,
): Generator<ScanJob> {
  const failsQc = annotation.targets.map((target) => target.failsQc === true);
  const shared = { layout, failsQc, names: namesOfTargets(annotation) };
  for (const [
    index,
    { sample, classes, residues, annotated, hasComposition },
  ] of inputs.entries()) {
    const ofSample = { ...shared, index, sample, classes, residues, hasComposition };
    const targets = readTargets(annotated, sample);
    for (const slice of slices[index]!) {
      const isLast = slice === slices[index]!.at(-1);
      yield { ...ofSample, slice, isLast, targets: targets.slice(slice.start, slice.end) };
    }
  }
}

async function scanInputs(
  inputs: SampleInput[],
  outdir: string,
  facts: Facts,
  passes: Passes,
): Promise<Scanned> {
  const slices = await passes.slicesOf(inputs);
  const layout = await layoutOf(inputs, slices);
  const tables = openReadTables(outdir, layout);
  const scanned: Scanned = { data: [], mergedParts: [] };
  let counter: SampleCounter | undefined;
  let part: ByteRange | undefined;
  try {
    await passes.run(
      scanSlice,
      scanJobs(inputs, slices, layout, facts.annotation),
      (piece, job) => {
        if ('bytes' in piece) {
          const offset = tables[piece.table].addBlock(piece.bytes);
          if (piece.table !== ANALYSIS_FILES.merged) return;
          if (!part) scanned.mergedParts.push((part = { offset, length: 0 }));
          part.length += piece.bytes.length;
          return;
        }
        const input = inputs[job.index]!;
        counter ??= new SampleCounter(input, readTargets(input.annotated, input.sample), facts);
        counter.add(piece);
        if (piece.isEnd) part = undefined;
        if (!piece.isEnd || !job.isLast) return;
        scanned.data.push(counter.finish());
        counter = undefined;
      },
    );
    for (const table of Object.values(tables)) table.commit();
  } finally {
    for (const table of Object.values(tables)) table.discard();
  }
  return scanned;
}

export async function scanSamples(
  request: Request,
  facts: Facts,
  passes: Passes,
): Promise<Scanned> {
  const { outdir } = request;
  mkdirSync(outdir, { recursive: true });
  const scratch = mkdtempSync(join(outdir, '.parts-'));
  try {
    const place = { annotation: facts.annotation, scratch };
    const inputs = await countMolecules(request, findInputs(request), place, passes);
    return await scanInputs(inputs, outdir, facts, passes);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
