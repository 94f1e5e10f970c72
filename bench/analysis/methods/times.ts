// Times each method's own arithmetic. The difference of two whole runs would be lost in their noise.
import { countKmers, KMERS } from '../../../steps/lib/inputs/features/ends.ts';
import { dependenceAdjustedBh } from '../../../steps/lib/stats/dbh.ts';
import { drawSplits, multiSplit } from '../../../steps/lib/stats/features/multi-split.ts';
import { fitLengths, trimLengths, testLength } from '../../../steps/lib/stats/lengths/model.ts';
import { testPair } from '../../../steps/lib/stats/local-fdr/pair.ts';
import { ModelMatrix } from '../../../steps/lib/stats/model-matrix.ts';
import { seededRandom, type Random } from '../../../steps/lib/stats/random.ts';
import { grouped } from '../../../steps/lib/wording.ts';
import type { Measurement } from '../../measurement.ts';
import { normal, poisson } from '../draws.ts';
import { TRANSCRIPTS } from '../experiment.ts';
import { drawEnd } from './features.ts';
import { blockOf } from './joint.ts';
import { ALPHA } from './score.ts';

const COLUMNS = [1, 2, 3, 4];
/** Three samples of the control and of each mutant. */
const MATRIX = new ModelMatrix(
  Array.from({ length: 15 }, (_, at) => [1, ...COLUMNS.map((one) => Number(at % 5 === one))]),
  COLUMNS.length,
);

const forEachTranscript = <Value>(make: (at: number) => Value): Value[] =>
  Array.from({ length: TRANSCRIPTS }, (_, at) => make(at));

/** Draws the input, and gives the work to be timed. */
type Prepare = (random: Random) => () => unknown;

const joint: Prepare = (random) => {
  const layout = MATRIX.layoutWhere(() => true);
  const weights = MATRIX.rows.map(() => 1);
  const blocks = forEachTranscript((at) => {
    const [control, shift] = [normal(random), at % 10 === 0 ? 3.2 : 0];
    const { tests } = blockOf(COLUMNS.map(() => (normal(random) - control) / Math.SQRT2 + shift));
    const correlations = (test: number): number[] =>
      layout.weighted(weights).correlations(COLUMNS[test]!).slice(1);
    return { tests, correlations };
  });
  return () => dependenceAdjustedBh(blocks, { alpha: ALPHA, random });
};

const outliers: Prepare = (random) => {
  const summaries = forEachTranscript((at) =>
    MATRIX.rows.map((_, sample) => {
      const value = normal(random) + (at % 10 === 0 && sample === at % 15 ? 8 : 0);
      return { reads: 400, mean: 6 + 0.1 * value, squares: 160 };
    }),
  );
  const whole = fitLengths(MATRIX, summaries, true);
  return () => {
    const trimmed = trimLengths(MATRIX, whole)!;
    for (const column of COLUMNS) summaries.forEach((_, at) => testLength(trimmed, at, column));
  };
};

const features: Prepare = (random) => {
  const counts = forEachTranscript(() => countKmers(drawEnd(random)));
  const columns = KMERS.map((_, kmer) => Float32Array.from(counts, (own) => own[kmer]!));
  const response = counts.map((own) => normal(random) + 0.1 * own[0]!);
  return () => multiSplit({ features: columns, response }, drawSplits(TRANSCRIPTS, random));
};

const pair: Prepare = (random) => {
  const residues = forEachTranscript((group) => {
    const mean = 50 * Math.exp(0.5 * normal(random));
    const counts = [1, group % 10 === 0 ? 2.5 : 1].map((times) =>
      poisson(times * mean * Math.exp(0.15 * normal(random)), random),
    );
    return { group, counts, logLengthSum: 0 };
  });
  const lengths = {
    starts: Uint32Array.from({ length: TRANSCRIPTS + 1 }, (_, at) => at),
    values: new Float64Array(TRANSCRIPTS).fill(80),
    counts: Uint32Array.from(residues, () => 200 + 400 * random()),
  };
  return () => testPair([lengths, lengths], residues);
};

const METHODS: [name: string, prepare: Prepare, repeats: number, why: string][] = [
  ['--adjust dbh', joint, 5, 'four bases, and lengths'],
  ['--drop-outliers', outliers, 1, 'lengths'],
  ['--features', features, 5, 'the rate, and four comparisons'],
  ['local FDR', pair, 16, 'four bases in four comparisons'],
];

export function* timeMethods(): Generator<Measurement> {
  for (const [name, prepare, repeats, why] of METHODS) {
    const work = prepare(seededRandom('times', name));
    const before = process.cpuUsage();
    work();
    const { user, system } = process.cpuUsage(before);
    const seconds = (user + system) / 1e6;
    yield {
      work: name,
      beside: `${grouped(TRANSCRIPTS)} transcripts, four comparisons`,
      result: `${Math.round(repeats * seconds)} s`,
      target: 'at most 60 s',
      detail: `${repeats} times ${seconds.toFixed(1)} s: ${why}`,
    };
  }
}
