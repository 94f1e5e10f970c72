// What the report says where samples have tail lengths and no signal.
import type { Comparison } from '../../lib/exchange/results/analysis.ts';
import { counted, grouped } from '../../lib/wording.ts';
import { hasComposition, namesWithoutSignal, NOT_MEASURED, tailsOf } from '../page/composition.ts';
import type { Notice } from '../page/data.ts';
import { listed, sum } from '../page/words.ts';
import type { Evidence } from './evidence.ts';

/** "" if every sample has signal. */
export function describeLengthOnlyReads({ samples }: Evidence): string {
  const own = samples.filter((sample) => !hasComposition(sample));
  if (own.length === 0) return '';
  const reads = counted(
    sum(own, ({ qc }) => qc.reads),
    'read',
  );
  const where = own.length < samples.length ? ` in ${listed(namesWithoutSignal(own))}` : '';
  const tails = grouped(sum(own, tailsOf));
  return `Of ${reads} without signal${where}, ${tails} had a tail length that could be used.`;
}

export function describeUntested({ condition1, condition2 }: Comparison): string {
  return `${condition2} is compared with ${condition1} in tail length alone, for want of signal.`;
}

export function withoutComposition({ samples }: Evidence): Notice[] {
  const names = namesWithoutSignal(samples);
  if (names.length === 0) return [];
  const text =
    names.length === samples.length
      ? 'No sample came with its raw signal, so this report says nothing of C, G or U in the ' +
        'tails. Give the POD5 files as pod5 to measure them.'
      : `No raw signal came with ${listed(names)}. Those reads count towards tail length, and ` +
        'are left out of every rate and test of residues.';
  const title = `${NOT_MEASURED}${names.length < samples.length ? ' in some samples' : ''}.`;
  return [{ level: 'warning', title, text }];
}
