// pychopper's statistics table: Category, Name, Value.
import { compareText } from '../../lib/wording.ts';
import type { Tuning } from './tune.ts';

const HISTOGRAMS = ['UnclassHitNr', 'RescueHitNr', 'RescueSegmentNr', 'Unusable'] as const;
/** `Trimmed` is for the report alone. */
export type Category =
  | 'ReadStats'
  | 'Trimmed'
  | 'Classification'
  | 'Strand'
  | 'RescueStrand'
  | 'Hits'
  | (typeof HISTOGRAMS)[number];
type Name = string | number;

/** Counts by category and name. Plain maps, so that they can pass between threads. */
export type Tally = Map<Category, Map<Name, number>>;

export function count(tally: Tally, category: Category, name: Name, amount = 1): void {
  const counts = tally.get(category) ?? new Map<Name, number>();
  tally.set(category, counts.set(name, (counts.get(name) ?? 0) + amount));
}

export function countOf(tally: Tally, category: Category, name: Name): number {
  return tally.get(category)?.get(name) ?? 0;
}

/** Trimmed bases are counted in bins that double from this, each named by its least value. */
export const TRIMMED_BIN = 50;

export function countTrimmed(tally: Tally, bases: number): void {
  const doublings = Math.floor(Math.log2(bases / TRIMMED_BIN));
  count(tally, 'Trimmed', doublings < 0 ? 0 : TRIMMED_BIN * 2 ** doublings);
}

type Fate = 'passed' | 'failed' | 'fullLength' | 'fused' | 'unusable';

/** Numbers of reads. Those that passed the quality filter are full-length, fused or unusable. */
export function fatesOf(tally: Tally): Record<Fate, number> {
  const passed = countOf(tally, 'ReadStats', 'PassReads');
  const failed = countOf(tally, 'ReadStats', 'QcFail');
  const fullLength = countOf(tally, 'Classification', 'Primers_found');
  const unusable = countOf(tally, 'Classification', 'Unusable');
  return { passed, failed, fullLength, fused: passed - fullLength - unusable, unusable };
}

export function addTally(total: Tally, part: Tally): void {
  for (const [category, counts] of part) {
    for (const [name, amount] of counts) count(total, category, name, amount);
  }
}

/** The sequences of primers found in reads, commonest first. */
export function hitOrders(tally: Tally): [order: string, reads: number][] {
  return [...(tally.get('Hits') ?? [])]
    .map(([order, reads]): [string, number] => [String(order), reads])
    .sort((a, b) => b[1] - a[1] || compareText(a[0], b[0]));
}

function countRows(tally: Tally): Name[][] {
  const rowsOf = (category: Category, names: Name[]): Name[][] =>
    names.map((name) => [category, name, countOf(tally, category, name)]);
  const binsOf = (category: Category): number[] =>
    [...(tally.get(category)?.keys() ?? [])].map(Number).sort((a, b) => a - b);
  return [
    ...rowsOf('ReadStats', ['PassReads', 'LenFail', 'QcFail']),
    ...rowsOf('Classification', ['Primers_found', 'Rescue', 'Unusable']),
    ...rowsOf('Strand', ['+', '-']),
    ...rowsOf('RescueStrand', ['+', '-']),
    ...HISTOGRAMS.flatMap((category) => rowsOf(category, binsOf(category))),
    ...hitOrders(tally).map((row) => ['Hits', ...row]),
    ...rowsOf('ReadStats', ['Umi_detected', 'Umi_detected_final']),
  ];
}

function tuningRows({ trials, best }: Tuning): Name[][] {
  return [
    ...trials.map(({ cutoff, fullLength }) => ['AutotuneSample', cutoff, fullLength]),
    ['Parameter', 'Cutoff(q)', best.cutoff],
  ];
}

/** Not guarded against spreadsheets, which would alter "-VNP": primer names are plain words. */
export function formatStats(tally: Tally, tuning: Tuning | undefined): string {
  return [['Category', 'Name', 'Value'], ...countRows(tally), ...(tuning ? tuningRows(tuning) : [])]
    .map((row) => `${row.join('\t')}\n`)
    .join('');
}
