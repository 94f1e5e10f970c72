// Numbers and labels as the report words them. Free of Node imports.
import type { Base } from '../../lib/exchange/results/analysis.ts';
import { COMMENTS, REASONS, type Reason } from '../../lib/exchange/results/labels.ts';
import { percent } from '../../lib/wording.ts';
import type { Call, Fate } from './data.ts';

export const MISSING = '–';

export function sum<Item>(items: readonly Item[], value: (item: Item) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}

export function total(values: readonly number[]): number {
  return sum(values, (value) => value);
}

/** A share of nothing is missing, not 0%, and a rare event is not rounded to none. */
export function share(part: number, whole: number): string {
  if (whole === 0 || Number.isNaN(part)) return MISSING;
  return part > 0 && part / whole < 0.0005 ? '<0.1%' : percent(part, whole);
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

export function pValue(value: number): string {
  if (Number.isNaN(value)) return MISSING;
  if (value === 0) return '<10⁻³⁰⁰';
  if (value >= 0.001) return value.toPrecision(3);
  const [mantissa, exponent] = value.toExponential(2).split('e-');
  return `${mantissa}×10⁻${[...exponent!].map((digit) => SUPERSCRIPTS[Number(digit)]).join('')}`;
}

export function ratio(value: number): string {
  if (Number.isNaN(value)) return MISSING;
  if (value === Infinity) return '∞';
  return value === 0 || value >= 1000 ? String(value) : value.toPrecision(3);
}

/** "a", "a and b", "a, b and c"; a long list ends in "and 5 more". */
export function listed(items: string[], most = 6): string {
  const shown =
    items.length > most ? [...items.slice(0, most - 1), `${items.length - most + 1} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function baseName(base: Base): string {
  return base === 'all' ? 'C, G or U' : base;
}

const REASON_NAMES = new Map<string, string>(
  Object.entries({
    decorated: 'Holds a C, G or U',
    only_terminal_calls: 'Has calls only at the very ends of the tail',
    no_residue_kept: 'Disturbed signal, but no residue',
    no_candidate_window: 'Undisturbed signal',
    no_tail_estimate: 'No tail was reported',
    no_clear_tail: 'No clear tail in the signal',
    short_tail: 'Tail too short',
    tail_beyond_signal: 'Tail lies beyond the signal',
    not_in_signal_files: 'Not in any signal file',
    damaged_signal: 'Damaged signal',
    split_read_without_offset: 'Split read whose place in the signal is unknown',
  } satisfies Partial<Record<Reason, string>>),
);

/** Words for an exact reason, or for the code of a finished table, which has no finer one. */
export function reasonName(key: string): string {
  const code = Object.hasOwn(REASONS, key) ? REASONS[key as Reason].comment : key;
  const comment = Object.hasOwn(COMMENTS, code) ? COMMENTS[code as 'YAY'] : key;
  return REASON_NAMES.get(key) ?? capitalised(comment);
}

/** Such as "G at 41, C at 50"; "" for a tail with no residue. */
export function residueList(calls: Call[]): string {
  const kept = calls.filter(({ status }) => status === 'kept');
  kept.sort((a, b) => a.position - b.position);
  return kept.map(({ prediction, position }) => `${prediction} at ${position}`).join(', ');
}

export const FATES: Record<Fate, string> = {
  kept: 'Kept',
  adenosine: 'No residue',
  terminal: 'Dropped: at the very end of the tail',
  terminal_warning: 'Left out: at the very end of the tail',
  low_probability: 'Dropped: probability too low',
  reclassified: 'Removed by reclassification',
};

export const ADJUSTMENT_NAMES = {
  bh: 'Benjamini–Hochberg',
  by: 'Benjamini–Yekutieli',
  dbh: 'dependence-adjusted Benjamini–Hochberg',
  holm: 'Holm',
  bonferroni: 'Bonferroni',
};
