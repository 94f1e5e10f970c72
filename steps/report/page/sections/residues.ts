import { RESIDUES } from '../../../lib/exchange/results/labels.ts';
import { counted } from '../../../lib/wording.ts';
import { hasComposition, namesWithoutSignal, NOT_MEASURED } from '../composition.ts';
import { LOWEST_PROBABILITY, PROBABILITY_BINS } from '../data.ts';
import type { CallSummary, Overview, SampleSummary } from '../data.ts';
import { bars, type BarSpec } from '../plots/bars.ts';
import { histograms } from '../plots/distributions.ts';
import { BASE_COLORS } from '../plots/theme.ts';
import { listed, share, sum, total } from '../words.ts';
import { columns, empty, folded, section, type Child } from '../ui/dom.ts';
import { figure } from '../ui/figure.ts';
import { table, textColumn, type Column } from '../ui/table.ts';

const BASE_KEYS = RESIDUES.map((base) => ({ label: base, color: BASE_COLORS[base] }));
const COUNT_KEYS = [
  { label: 'One', color: '#e9b49b' },
  { label: 'Two', color: '#c4653c' },
  { label: 'Three or more', color: '#6b2409' },
];

function barFigure(title: string, caption: string, spec: BarSpec): HTMLElement {
  return figure({ title, caption, draw: (width) => bars(spec, width) });
}

function probabilities({ probabilities, closeBetweenCAndU }: CallSummary): Child {
  const series = RESIDUES.map((base) => ({
    label: base,
    color: BASE_COLORS[base],
    bins: probabilities[base],
  }));
  const calls = sum(series, ({ bins }) => total(bins));
  if (calls === 0) return undefined;
  const pyrimidines = total(probabilities.C) + total(probabilities.U);
  const close = ` In ${share(closeBetweenCAndU, pyrimidines)} of the C and U calls, the other of the two is at least half as probable.`;
  const binWidth = (1 - LOWEST_PROBABILITY) / PROBABILITY_BINS;
  const axes = { xAxis: 'Probability of the called base', yAxis: '% of its calls' };
  return figure({
    title: 'How sure the model is',
    caption: `${counted(calls, 'call')}, before any reclassification.${pyrimidines > 0 ? close : ''}`,
    draw: (width) =>
      histograms({ series, from: LOWEST_PROBABILITY, binWidth, height: 220, ...axes }, width),
  });
}

function numbers(samples: SampleSummary[]): HTMLElement {
  type Columns = Column<SampleSummary>[];
  return table<SampleSummary>({
    title: 'Residues in each sample',
    items: samples,
    columns: [
      textColumn('Sample', ({ name }) => name),
      ...(RESIDUES.map((title) => ({
        group: 'Tails with',
        title,
        value: (sample) => sample.withResidue[title],
      })) satisfies Columns),
      ...(RESIDUES.map((title) => ({
        group: 'Residues',
        title,
        value: (sample) => sample.residues[title],
      })) satisfies Columns),
      ...(COUNT_KEYS.map(({ label }, index) => ({
        group: 'Tails by number of residues',
        title: label,
        value: (sample) => sample.byResidueCount[index],
      })) satisfies Columns),
    ],
  });
}

export function residuesSection({ samples: all, calls }: Overview): HTMLElement {
  const [samples, others] = [all.filter(hasComposition), namesWithoutSignal(all)];
  const title = 'Which residues';
  if (samples.length === 0) {
    return section(
      'residues',
      title,
      undefined,
      empty(`${NOT_MEASURED}: it needs the raw signal.`),
    );
  }
  const lead = others.length > 0 ? `${NOT_MEASURED} in ${listed(others)}.` : undefined;
  const rowsOf = (counts: (sample: SampleSummary) => number[]): BarSpec['rows'] =>
    samples.map((sample) => ({ name: sample.name, counts: counts(sample) }));
  const byRead = rowsOf(({ withResidue }) => RESIDUES.map((base) => withResidue[base]));
  const content = (): Child[] => [
    columns(
      barFigure('Tails with each residue', 'A tail with two kinds of residue counts for both.', {
        rows: byRead.map((row, index) => ({ ...row, whole: samples[index]!.reads })),
        keys: BASE_KEYS,
        axis: '% of analysed tails',
        isSideBySide: true,
      }),
      barFigure('Number of residues', 'Every residue counts, however many share a tail.', {
        rows: rowsOf(({ residues }) => RESIDUES.map((base) => residues[base])),
        keys: BASE_KEYS,
        axis: 'Residues',
        isCounts: true,
      }),
    ),
    columns(
      barFigure('Residues in one tail', 'Decorated tails, by how many residues they hold.', {
        rows: rowsOf(({ byResidueCount }) => byResidueCount),
        keys: COUNT_KEYS,
        axis: '% of decorated tails',
      }),
      probabilities(calls),
    ),
    folded('The numbers behind these plots', () => [numbers(samples)]),
  ];
  const isEmpty = samples.every(({ decorated }) => decorated === 0);
  const body = isEmpty ? [empty('No residue was found.'), probabilities(calls)] : content();
  return section('residues', title, lead, ...body);
}
