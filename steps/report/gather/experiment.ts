// Gathers all that the report shows, holding counts and never rows.
import { join } from 'node:path';
import { InputError } from '../../lib/errors.ts';
import { readJson } from '../../lib/files/json.ts';
import { ANALYSIS_FILES, type Base, type Findings } from '../../lib/exchange/results/analysis.ts';
import { findSampleFiles, sampleFiles } from '../../lib/exchange/results/layout.ts';
import type { RunRecord } from '../../lib/exchange/results/run.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import { readSampleList } from '../../lib/exchange/sheet.ts';
import type { ByteRange } from '../../lib/files/ranges.ts';
import { IN_TURN } from '../../lib/passes/passes.ts';
import { median } from '../../lib/stats/vectors.ts';
import { hasComposition } from '../page/composition.ts';
import { COUNTED_BASES, TEST_FIELDS, TRANSCRIPT_LENGTH_BINS } from '../page/data.ts';
import { levelOf } from '../../lib/exchange/results/level.ts';
import type { CallSummary, Example, Overview } from '../page/data.ts';
import { END_BINS, type Changes } from '../page/trust-data.ts';
import { checkTrust } from '../trust/trust.ts';
import { tellStory } from '../text/story.ts';
import { summariseCalls } from './calls.ts';
import { Design } from './design.ts';
import { chooseExamples, residuesLeft, withFates } from './examples.ts';
import { binWidthFor, LengthTally } from './lengths.ts';
import { byResidue, SHAPE_SIZE, tallyReads, type ReadTally } from './merged.ts';
import { readTests, type TestTables } from './tests.ts';
import { rankTranscripts, readTranscripts, type TranscriptFacts } from './transcripts.ts';

/** Bounds the stage's memory, whatever the number of samples, groups and transcripts. */
const MOST_NUMBERS = 16_000_000;
/** Bounds the time that the page takes to open and to sort. */
const MOST_TRANSCRIPTS = 60_000;
const LENGTH_BINS = 70;
/** So many of the deepest transcripts stand for a sample. */
const DEEPEST = 500;

export interface ReportInputs {
  sheet: string;
  sampleDirs: string[];
  analysis: string;
  reclassified?: string;
  runInfo: string;
  /** If the samples' calls are being summarised elsewhere. */
  calls?: Promise<CallSummary>;
  /** As compare gives them. */
  mergedParts?: ByteRange[];
}

export interface Experiment {
  overview: Overview;
  examples: Example[];
  transcripts: TranscriptFacts;
  tests: TestTables;
  tally: ReadTally;
  changes: Changes<Float64Array>[];
}

function roomForTranscripts(design: Design, comparisons: number): number {
  const numbersInOne =
    design.samples.length * (1 + COUNTED_BASES.length) +
    design.groups.length * SHAPE_SIZE +
    comparisons * (1 + 2 * COUNTED_BASES.length) * TEST_FIELDS.length;
  return Math.min(MOST_TRANSCRIPTS, Math.floor(MOST_NUMBERS / numbersInOne));
}

function checkSameSamples(lists: Record<string, string[]>): void {
  const spelled = Object.entries(lists).map(([source, names]) => [source, JSON.stringify(names)]);
  if (new Set(spelled.map(([, names]) => names)).size === 1) return;
  const found = spelled.map(([source, names]) => `${source} has ${names}`).join('; ');
  throw new InputError(`The samples differ: ${found}. Give those of one run, in sheet order.`);
}

function summariseReads(
  findings: Findings,
  qcs: SampleQc[],
  tally: ReadTally,
): Pick<Overview, 'samples' | 'groups' | 'lengthBinWidth' | 'lengthsByClass' | 'sampledCalls'> {
  const design = new Design(findings);
  const bySample = tally.samples.map(({ blank, decorated }) => LengthTally.sum([blank, decorated]));
  const all = LengthTally.sum(bySample);
  // A few very long tails would squeeze all the others into a corner.
  const [span = 0] = all.quantiles([all.reads < 200 ? 1 : 0.995]);
  // Few reads in narrow bins would show only noise.
  const lengthBinWidth = binWidthFor(
    span + 1,
    Math.min(LENGTH_BINS, 25 + Math.sqrt(all.reads) / 3),
  );
  const summarise = (tallies: LengthTally[]): Overview['lengthsByClass']['blank'] =>
    LengthTally.sum(tallies).summarise(lengthBinWidth, Math.floor(span / lengthBinWidth) + 1);
  // The tally takes any read without a residue for blank.
  const classified = tally.samples.filter((_, index) => hasComposition(findings.samples[index]!));
  return {
    samples: findings.samples.map((sample, index) => ({
      ...sample,
      qc: qcs[index]!,
      groupIndex: design.groupOfSample[index]!,
      residues: tally.samples[index]!.residues,
      byResidueCount: tally.samples[index]!.byResidueCount,
      lengths: summarise([bySample[index]!]),
    })),
    groups: design.groups.map((_, group) => ({
      name: design.groupLabel(group),
      lengths: summarise(bySample.filter((_, sample) => design.groupOfSample[sample] === group)),
      positions: tally.positionsByGroup[group]!,
    })),
    lengthBinWidth,
    lengthsByClass: {
      blank: summarise(classified.map(({ blank }) => blank)),
      decorated: summarise(classified.map(({ decorated }) => decorated)),
    },
    sampledCalls: byResidue((base) => tally.sampledCalls[base].items),
  };
}

function describeComparisons(
  findings: Findings,
  design: Design,
  tests: TestTables,
): Overview['comparisons'] {
  return findings.comparisons.map((comparison, index) => {
    const { condition1, condition2, test, table, base } = comparison;
    const tested = COUNTED_BASES.filter((base) => tests.has(`fisher-${index}-${base}`));
    const bases = tested.length > 0 ? tested : (['all'] satisfies Base[]);
    const significantFor = (each: Base): number =>
      tests.get(`${table ?? test}-${index}-${each}`)?.significant.filter(Boolean).length ?? 0;
    return {
      condition1,
      condition2,
      test,
      table,
      base,
      compositionMeasured: comparison.compositionMeasured,
      lengthTable: comparison.tailLength.table,
      isRelative: comparison.global !== undefined,
      groups: [design.groups.indexOf(condition1), design.groups.indexOf(condition2)],
      bases,
      differing: bases.map(significantFor),
    };
  });
}

export async function gatherExperiment(
  inputs: ReportInputs,
  passes = IN_TURN,
): Promise<Experiment> {
  const { analysis, reclassified = join(analysis, ANALYSIS_FILES.reclassified) } = inputs;
  const findings = readJson<Findings>(join(analysis, ANALYSIS_FILES.findings));
  const run = readJson<RunRecord>(inputs.runInfo);
  const files = inputs.sampleDirs.map(findSampleFiles);
  const qcs = files.map(({ qc }) => readJson<SampleQc>(qc));
  const design = new Design(findings);
  const sheet = readSampleList(inputs.sheet);
  checkSameSamples({
    '--sheet': sheet.map(({ name }) => name),
    '--sample-dirs': qcs.map(({ sample }) => sample),
    '--analysis': design.samples,
  });

  const ranking = await rankTranscripts(analysis, findings);
  const ids = ranking.ids.slice(0, roomForTranscripts(design, findings.comparisons.length));
  const indexOf = new Map(ids.map((id, index) => [id, index]));
  const chosen = chooseExamples(files.map(({ examples }) => examples));
  const transcriptBinWidth = binWidthFor(3 * ranking.meanLength, TRANSCRIPT_LENGTH_BINS - 1);
  const endBinWidth = binWidthFor(ranking.meanLength, END_BINS);
  const merged = { path: join(analysis, ANALYSIS_FILES.merged), parts: inputs.mergedParts };
  const plan = {
    design,
    transcripts: indexOf,
    transcriptBinWidth,
    endBinWidth,
    watched: new Set(chosen.map(({ read }) => read.readname)),
  };
  const tally = await tallyReads(merged, plan, passes);
  passes.end();
  for (const [index, { molecules }] of findings.samples.entries()) {
    if (!molecules) continue;
    const folder = join(reclassified, sheet[index]!.folder);
    const names = chosen.map(({ read }) => read.readname);
    tally.watched[index] = await residuesLeft(sampleFiles(folder).residues, names);
  }
  const tests = await readTests(analysis, indexOf, findings.comparisons, design);
  const reads = summariseReads(findings, qcs, tally);
  const deepest = ranking.byDepth.slice(0, DEEPEST);
  const spreads = deepest
    .flatMap((id) => indexOf.get(id) ?? [])
    .map((at) => tally.profiles.spread(at));
  const { trust, changes } = await checkTrust({
    ...{ analysis, findings, run, sheet, qcs, deepest },
    ids: ranking.ids,
    spread: median(spreads.filter(Number.isFinite)),
  });
  const { alpha, adjust, whyNoTest, control, features } = findings;
  return {
    overview: {
      ...{
        alpha,
        adjust,
        whyNoTest,
        control,
        features,
        run,
        transcriptBinWidth,
        endBinWidth,
        trust,
      },
      level: levelOf(findings),
      ...reads,
      story: tellStory({ findings, run, samples: reads.samples }),
      comparisons: describeComparisons(findings, design, tests),
      calls: await (inputs.calls ?? summariseCalls(files.map(({ calls }) => calls))),
      transcriptCount: ranking.ids.length,
    },
    examples: chosen.map(({ sample, read }) =>
      withFates(read, design.samples[sample]!, tally.watched[sample]!.get(read.readname)),
    ),
    transcripts: await readTranscripts(analysis, indexOf, design),
    tests,
    tally,
    changes,
  };
}
