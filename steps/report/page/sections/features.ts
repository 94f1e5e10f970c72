// With --features: what it is about a transcript that predicts its residues.
import type { FeatureFindings } from '../../../lib/exchange/results/analysis.ts';
import { times } from '../../../lib/exchange/results/phrases.ts';
import { counted, percent } from '../../../lib/wording.ts';
import type { Overview } from '../data.ts';
import { empty, section } from '../ui/dom.ts';
import { table, textColumn } from '../ui/table.ts';
import { pValue } from '../words.ts';

function predictorTable(findings: FeatureFindings): HTMLElement {
  const { condition1, condition2, genes, tested, predictors } = findings;
  const isChange = condition2 !== undefined;
  const subject = isChange ? `the change in ${condition2} against ${condition1}` : 'the rate';
  const among = `${tested} features in ${counted(genes, 'gene')}`;
  if (predictors.length === 0) return empty(`None of ${among} predicts ${subject}.`);
  return table<FeatureFindings['predictors'][number]>({
    title: `Predictors of ${subject}`,
    caption: `The significant ones of ${among}. analysis/features.tsv has them all.`,
    items: predictors,
    columns: [
      textColumn('Feature', ({ feature }) => feature),
      {
        title: `Change in log ${isChange ? 'ratio' : 'rate'} for one unit`,
        value: ({ coefficient }) => coefficient,
        show: ({ coefficient }) => times(coefficient),
      },
      {
        title: 'Share of splits that selected it',
        value: ({ share }) => share,
        show: ({ share }) => percent(share, 1),
      },
      { title: 'Family-wise p', value: ({ p }) => p, show: ({ p }) => pValue(p) },
    ],
  });
}

export function featureSections({ features }: Overview): HTMLElement[] {
  if (!features) return [];
  const lead =
    'Each feature is tested beside the others. A predictor need not be a cause: it may stand for something that was not measured.';
  return [section('features', 'What predicts residues', lead, ...features.map(predictorTable))];
}
