import { join } from 'node:path';
import {
  checkSampleDirs,
  readAnnotation,
  type Experiment,
} from '../lib/exchange/annotated/annotated.ts';
import { planComparisons, type Condition } from '../lib/options/conditions.ts';
import { checkMethods } from '../lib/options/check-methods.ts';
import { planModel } from '../lib/options/formula.ts';
import { IN_TURN } from '../lib/passes/passes.ts';
import { readJson, writeJson } from '../lib/files/json.ts';
import type { CompareOptions } from '../lib/options/analysis.ts';
import {
  ANALYSIS_FILES,
  RECLASSIFIED_FILES,
  type Findings,
  type Reclassification,
  type RemovalCounts,
} from '../lib/exchange/results/analysis.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import { levelOf } from '../lib/exchange/results/level.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { compareText } from '../lib/wording.ts';
import { designWarnings } from './cautions/design.ts';
import { runComparisons } from './comparisons.ts';
import { withCompositionOnly } from './composition.ts';
import { backgroundOf, controlTranscripts } from './control.ts';
import type { Counts } from './counts.ts';
import { summariseDrops } from './dropped.ts';
import { describeTranscripts } from './features/describe.ts';
import { writeFeatures } from './features/features.ts';
import { Models } from './models.ts';
import { moleculeWarnings } from './molecules/warnings.ts';
import { scanSamples, type Prepared, type Scanned } from './passes.ts';
import { TOTALS, type SampleData } from './sample.ts';
import { poolOf, writeCounts, writeSummaries, type Listed } from './summaries.ts';
import type { Contrast } from './methods/method.ts';
import { warningsOf } from './warnings.ts';

type Request = Experiment & CompareOptions & Prepared;

export type Compared = Pick<Scanned, 'mergedParts'> & { findings: Findings };

function contrastOf(
  pair: [Condition, Condition],
  members: SampleData[][],
  testable: Listed[],
): Contrast {
  const [first, second] = members.map(poolOf);
  const hasReads = ({ index }: Listed): boolean =>
    first!.counts.reads(index) + second!.counts.reads(index) > 0;
  const transcripts = testable.filter(hasReads);
  return { names: [pair[0].name, pair[1].name], pools: [first!, second!], transcripts };
}

function readsBySource(transcripts: Listed[], counts: Counts): Findings['annotation'] {
  const reads: Findings['annotation'] = {};
  for (const { source, index } of transcripts) {
    reads[source] = (reads[source] ?? 0) + counts.reads(index);
  }
  return reads;
}

function readRemovals({ samples, reclassified }: Request): Reclassification[] {
  if (!reclassified) return [];
  return samples.map(({ folder }) =>
    readJson<Reclassification>(join(reclassified, folder, RECLASSIFIED_FILES.summary)),
  );
}

function sumRemovals(parts: RemovalCounts[]): RemovalCounts {
  const total = { calls: 0, removedCalls: 0, decoratedReads: 0, readsMadeBlank: 0 };
  for (const key of Object.keys(total) as (keyof RemovalCounts)[]) {
    for (const part of parts) total[key] += part[key];
  }
  return total;
}

/** Writes the tables of analysis/ and findings.json. */
export async function compare(request: Request, passes = IN_TURN): Promise<Compared> {
  const { outdir, control } = request;
  checkSampleDirs(request);
  const { groups, conditions, contrasts, whyNoTest } = planComparisons(request.samples, request);
  const plan = planModel(request.samples, conditions, request);
  checkMethods(plan, request);
  const annotation = readAnnotation(request.annotated);
  const { features, reference } = request;
  const described =
    features && reference
      ? await describeTranscripts(annotation, { ...request, features, reference })
      : undefined;
  const isControl = controlTranscripts(annotation, request.samples, control);
  const { data, mergedParts } = await scanSamples(request, { annotation, isControl }, passes);
  await passes.rest();

  const withSignal = data.filter(({ hasComposition }) => hasComposition);
  const removals = withSignal.length > 0 ? readRemovals(request) : [];
  const { counts } = poolOf(data);
  const transcripts = annotation.transcripts
    .map((transcript, index) => ({ ...transcript, index }))
    .filter(({ index }) => counts.reads(index) > 0)
    .sort((a, b) => compareText(a.id, b.id));
  writeCounts(outdir, data);
  writeSummaries(outdir, transcripts, data, groups);

  // Reads without a gene are a mixture, and a change in it would say nothing about any tail.
  const testable = transcripts.filter(
    ({ index, source }) => !isControl[index] && source !== 'unassigned' && source !== 'ambiguous',
  );
  const measured = withCompositionOnly(data);
  const modelsOf = (samples: SampleData[]): Models | undefined =>
    plan && Models.ifReplicated(plan, samples, testable, !request.noNormalise);
  const ofLengths = modelsOf(data);
  const models = { lengths: ofLengths, rates: measured === data ? ofLengths : modelsOf(measured) };
  const pairs = contrasts.map((pair) => {
    const contrast = (members: SampleData[][], own?: Models): Contrast => ({
      ...contrastOf(pair, members, testable),
      replicated: own && { models: own, column: conditions.indexOf(pair[1]) },
    });
    const all = pair.map(({ samples }) => samples.map((index) => data[index]!));
    const length = contrast(all, models.lengths);
    if (measured === data) return { length, composition: length };
    const sides = all.map((side) => side.filter(({ hasComposition }) => hasComposition));
    const isComparable = sides.every((side) => side.length > 0);
    return { length, composition: isComparable ? contrast(sides, models.rates) : undefined };
  });
  const drops = request.dropOutliers ? summariseDrops(ofLengths, levelOf(annotation)) : undefined;
  const findings: Findings = {
    formatVersion: 1,
    level: annotation.level,
    groupingFactor: request.groupingFactor,
    design: ofLengths && plan?.formula,
    alpha: request.alpha,
    adjust: request.adjust,
    samples: data.map(
      ({ name, totals, leftOut, hasComposition, mergedReads, molecules }, index) => ({
        name,
        group: groups[index]!,
        ...totals.tally(TOTALS.merged),
        leftOut,
        ...(hasComposition
          ? { reclassification: removals[index] && sumRemovals([removals[index]]) }
          : { compositionMeasured: false, lengthOnlyReads: mergedReads }),
        ...(molecules && { molecules }),
      }),
    ),
    transcripts: transcripts.length,
    comparisons: runComparisons(pairs, outdir, request),
    whyNoTest,
    droppedSamples: drops?.droppedSamples,
    annotation: readsBySource(transcripts, counts),
    reclassification: removals[0] && { ...sumRemovals(removals), whitelist: removals[0].whitelist },
    control:
      control === undefined || withSignal.length === 0
        ? undefined
        : backgroundOf(control, withSignal),
    warnings: [],
  };
  const studied = withSignal.filter(({ name }) => name !== control);
  const predicted = writeFeatures(
    described && {
      described,
      pool: studied.length > 0 ? poolOf(studied) : undefined,
      transcripts: testable,
      contrasts: pairs.flatMap(({ composition }) => composition ?? []),
    },
    request,
  );
  findings.features = predicted.features;
  const qcs = request.sampleDirs.map((folder) => readJson<SampleQc>(findSampleFiles(folder).qc));
  const setting = { samples: request.samples, qcs, covariates: plan?.covariates ?? [], models };
  findings.warnings = [
    ...annotation.warnings,
    ...designWarnings(findings, setting),
    ...warningsOf(findings, control),
    ...moleculeWarnings(findings.samples, qcs),
    ...(drops?.warnings ?? []),
    ...predicted.warnings,
  ];
  writeJson(join(outdir, ANALYSIS_FILES.findings), findings);
  return { findings, mergedParts };
}
