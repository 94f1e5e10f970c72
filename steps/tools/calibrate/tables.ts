// The tables of a calibration. Each has rows for every caller.
import { join } from 'node:path';
import { CLASSES, RESIDUES } from '../../lib/exchange/results/labels.ts';
import { writeTable, type Cell } from '../../lib/formats/tables/write.ts';
import { wilsonInterval } from '../../lib/stats/shares.ts';
import { sum } from '../../lib/stats/vectors.ts';
import { PROBABILITY_BINS, type Score } from './score.ts';

export interface Result {
  caller: string;
  reads: 'all' | 'held_out';
  score: Score;
}

const rounded = (value: number): number => Number(value.toPrecision(4));

/** A share and its 95% interval; NaN for a share of nothing. */
export function withInterval(part: number, whole: number, scale = 1): number[] {
  const values = whole > 0 ? [part / whole, ...wilsonInterval(part, whole)] : [NaN, NaN, NaN];
  return values.map((value) => (part === 0 && value < 1e-12 ? 0 : rounded(scale * value)));
}

const interval = (name: string): string[] => [name, `${name}_low`, `${name}_high`];

const TABLES: Record<string, { columns: string[]; rows(score: Score): Cell[][] }> = {
  'summary.tsv': {
    columns: [
      ...['pure_a_tails', 'pure_a_nt', 'false_calls', ...interval('false_calls_per_1000_nt')],
      ...RESIDUES.map((base) => `false_${base}`),
      ...interval('pure_a_decorated'),
      ...['tails_with_residues', ...interval('right'), 'calibration_error'],
    ],
    rows: (score) => {
      const [tails, length, calls] = [
        score.total(true, 'analysed'),
        score.total(true, 'nucleotides'),
        score.total(true, 'calls'),
      ];
      const decorated = score.total(false, 'analysed');
      return [
        [
          ...[tails, Math.round(length), calls, ...withInterval(calls, length, 1000)],
          ...RESIDUES.map((base) => score.falseCalls[base]),
          ...withInterval(tails - score.total(true, 'right'), tails),
          ...[decorated, ...withInterval(score.total(false, 'right'), decorated)],
          rounded(score.calibrationError),
        ],
      ];
    },
  },
  'confusion.tsv': {
    columns: ['known', 'total', ...CLASSES.map((base) => `called_${base}`), 'extra_calls'],
    rows: ({ confusion, extra }) =>
      CLASSES.map((known) => {
        const counts = Object.values(confusion[known]);
        return [known, sum(counts), ...counts, extra[known]];
      }),
  },
  'reliability.tsv': {
    columns: [
      'probability_from',
      'probability_to',
      'calls',
      'mean_probability',
      ...interval('right'),
    ],
    rows: ({ bins }) =>
      bins.map(({ calls, right, probabilities }, bin) => [
        ...[bin / PROBABILITY_BINS, (bin + 1) / PROBABILITY_BINS],
        ...[calls, rounded(probabilities / calls), ...withInterval(right, calls)],
      ]),
  },
  'by_standard.tsv': {
    columns: [
      'sample',
      'contig',
      'known_tail',
      'tails',
      'analysed',
      'mean_length',
      'calls',
      ...interval('right'),
    ],
    rows: ({ byStandard }) =>
      [...byStandard].map(
        ([{ sample, contig, tail }, { reads, analysed, right, calls, nucleotides }]) => [
          ...[sample || undefined, contig || undefined, tail],
          ...[
            reads,
            analysed,
            rounded(nucleotides / analysed),
            calls,
            ...withInterval(right, analysed),
          ],
        ],
      ),
  },
};
export const TABLE_FILES = Object.keys(TABLES);

export function writeTables(outdir: string, results: Result[]): void {
  for (const [name, { columns, rows }] of Object.entries(TABLES)) {
    const lines = results.flatMap(({ caller, reads, score }) =>
      rows(score).map((row) => [caller, reads, ...row]),
    );
    writeTable(join(outdir, name), ['caller', 'reads', ...columns], lines);
  }
}
