// Runs reclassification and the tests on drawn reads, and holds their findings to the truth.
import { countResidues, Counts } from '../../../steps/compare/counts.ts';
import { Models, type ModelledSample } from '../../../steps/compare/models.ts';
import type { Sample } from '../../../steps/lib/exchange/sheet.ts';
import { planComparisons } from '../../../steps/lib/options/conditions.ts';
import { planModel } from '../../../steps/lib/options/formula.ts';
import { adjustPValues } from '../../../steps/lib/stats/adjust.ts';
import { GroupedValues } from '../../../steps/lib/stats/grouped.ts';
import { testLength } from '../../../steps/lib/stats/lengths/model.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { testRate } from '../../../steps/lib/stats/rates/test.ts';
import type { Effect } from '../../../steps/lib/stats/student.ts';
import { median, sum } from '../../../steps/lib/stats/vectors.ts';
import { RuleLearner } from '../../../steps/reclassify/learn.ts';
import { drawExperiment, USUAL, type DrawnRead, type Scenario } from './draw.ts';

const ALPHA = 0.05;

export interface Trial extends Partial<Scenario> {
  reclassify?: boolean;
  noNormalise?: boolean;
}

/** Means over runs; NaN where there is nothing to find, or no global test. */
export interface Score {
  /** The share of discoveries that are false. If nothing differs, that of runs with a discovery. */
  fdr: number;
  power: number;
  coverage: number;
  /** The share of runs that report a change of all transcripts. */
  global: number;
}

export function sheetOf({ groups, batches, ages }: Scenario): {
  samples: Sample[];
  design: string;
} {
  const samples = groups.map((group, at) => {
    const columns = { group, batch: `b${batches[at] ?? 0}`, age: String(ages[at] ?? '') };
    return { name: `${group}_${at}`, folder: `${group}_${at}`, columns, runs: [] };
  });
  const terms = [batches.length > 0 && 'batch', ages.length > 0 && 'numeric(age)', 'group'];
  return { samples, design: `~ ${terms.filter(Boolean).join(' + ')}` };
}

function depthsOf(reads: DrawnRead[][], transcripts: number): Uint32Array {
  const depths = new Uint32Array(transcripts);
  for (const sample of reads) for (const { transcript } of sample) depths[transcript]!++;
  return depths;
}

function reclassify(reads: DrawnRead[][], transcripts: number): void {
  const learner = new RuleLearner(depthsOf(reads, transcripts));
  for (const sample of reads) for (const read of sample) learner.add(read, read.transcript);
  const keeps = learner.verdict();
  for (const sample of reads) {
    for (const read of sample) {
      if (read.calls.length > 0)
        read.calls = read.calls.filter((call) => keeps(call, read, read.transcript));
    }
  }
}

export function tally(reads: DrawnRead[], transcripts: number): ModelledSample {
  const counts = new Counts(transcripts);
  const lengths = new GroupedValues(depthsOf([reads], transcripts));
  for (const { transcript, length, calls } of reads) {
    counts.add(transcript, countResidues(calls), length);
    lengths.add(transcript, length);
  }
  return { name: '', counts, lengths: lengths.toHistograms() };
}

function judge(tests: (Effect | undefined)[], truth: number[]): Omit<Score, 'global'> {
  const adjusted = adjustPValues(
    tests.map((test) => test?.p ?? NaN),
    'bh',
  );
  const called = truth.filter((_, at) => adjusted[at]! < ALPHA);
  const right = called.filter((effect) => effect !== 0).length;
  // A transcript with no residue has no estimate, and an interval that would cover anything.
  const covers = tests.flatMap((test, at) =>
    test && !Number.isNaN(test.estimate)
      ? [Number(test.low <= truth[at]! && truth[at]! <= test.high)]
      : [],
  );
  return {
    fdr: (called.length - right) / Math.max(1, called.length),
    power: right / truth.filter((effect) => effect !== 0).length,
    coverage: sum(covers) / covers.length,
  };
}

function runOnce(trial: Trial, seed: number): [rates: Score, lengths: Score] {
  const scenario = { ...USUAL, ...trial };
  const { reads, truth } = drawExperiment(scenario, seededRandom('confounders', seed));
  if (trial.reclassify) reclassify(reads, truth.length);
  const { samples, design } = sheetOf(scenario);
  const options = { groupingFactor: 'group', condition1: 'WT', design };
  const { conditions } = planComparisons(samples, options);
  const column = conditions.findIndex(({ name }) => name === 'KO');
  const models = new Models(
    planModel(samples, conditions, options)!,
    reads.map((sample) => tally(sample, truth.length)),
    truth.map((_, index) => ({ index })),
    !trial.noNormalise,
  );
  const [rates, lengths] = [models.rates('all'), models.lengths()];
  const globals = [rates, lengths].map(({ libraries }) => libraries.globalEffect(column)?.p ?? NaN);
  const [rateGlobal, lengthGlobal] = adjustPValues(globals, 'bh').map((padj) =>
    Number.isNaN(padj) ? NaN : Number(padj < ALPHA),
  );
  const typical = lengths.offsets ? median(truth.map(({ length }) => length)) : 0;
  const unremoved = rates.factors ? 0 : Math.log(scenario.globalRate);
  const ofRates = judge(
    truth.map((_, at) => testRate(rates, at, column)),
    truth.map(({ rate }) => rate + unremoved),
  );
  const ofLengths = judge(
    truth.map((_, at) => testLength(lengths, at, column)),
    truth.map(({ length }) => (length - typical) / Math.LN2),
  );
  return [
    { ...ofRates, global: rateGlobal! },
    { ...ofLengths, global: lengthGlobal! },
  ];
}

function meanOf(scores: Score[]): Score {
  const mean = (key: keyof Score): number => {
    const known = scores.map((one) => one[key]).filter((value) => !Number.isNaN(value));
    return sum(known) / known.length;
  };
  return {
    fdr: mean('fdr'),
    power: mean('power'),
    coverage: mean('coverage'),
    global: mean('global'),
  };
}

export function score(trial: Trial, runs: number): { rates: Score; lengths: Score } {
  const all = Array.from({ length: runs }, (_, seed) => runOnce(trial, seed));
  return { rates: meanOf(all.map(([one]) => one)), lengths: meanOf(all.map(([, one]) => one)) };
}
