import { REASONS, type Reason } from '../../../lib/exchange/results/labels.ts';
import type { SampleQc, TailTally } from '../../../lib/exchange/results/sample.ts';
import { COPY_COLOR, copiesOf, hasComposition, tailsOf } from '../composition.ts';
import type { Overview, SampleSummary } from '../data.ts';
import { bars } from '../plots/bars.ts';
import { CLASS_COLORS } from '../plots/theme.ts';
import { capitalised, reasonName } from '../words.ts';
import { columns, folded, section, type Child } from '../ui/dom.ts';
import { figure } from '../ui/figure.ts';
import { shareColumn, table, textColumn, type Column } from '../ui/table.ts';

function fates({ samples }: Overview): HTMLElement {
  const kinds = [
    { label: 'Decorated', color: CLASS_COLORS.decorated, isShown: samples.some(hasComposition) },
    { label: 'Blank', color: CLASS_COLORS.blank, isShown: samples.some(hasComposition) },
    {
      label: 'Length only',
      color: CLASS_COLORS.lengthOnly,
      isShown: !samples.every(hasComposition),
    },
    { label: 'Further reads of a molecule', color: COPY_COLOR, isShown: samples.some(copiesOf) },
    { label: 'Not analysed', color: CLASS_COLORS.unclassified, isShown: true },
  ];
  const keys = kinds.filter(({ isShown }) => isShown);
  const rows = samples.map((sample) => {
    const { name, reads, decorated, lengthOnlyReads = 0, qc } = sample;
    const others = [copiesOf(sample), qc.reads - tailsOf(sample) - copiesOf(sample)];
    const counts = [decorated, reads - decorated, lengthOnlyReads, ...others];
    return { name, counts: counts.filter((_, kind) => kinds[kind]!.isShown) };
  });
  const draw = (width: number): ReturnType<typeof bars> =>
    bars({ rows, keys, axis: 'Reads', isCounts: true }, width);
  return figure({ title: 'Reads by class', draw });
}

function sampleTable({ samples, groups }: Overview): HTMLElement {
  const isReclassified = samples.some(({ reclassification }) => reclassification);
  const hasFailed = samples.some(({ leftOut }) => leftOut.failedQc > 0);
  const ifMeasured = (
    title: string,
    value: (sample: SampleSummary) => number,
  ): Column<SampleSummary> => ({
    title,
    value: (sample) => (hasComposition(sample) ? value(sample) : undefined),
  });
  const composition: Column<SampleSummary>[] = [
    ifMeasured('Analysed', ({ reads }) => reads),
    ifMeasured('Blank', ({ reads, decorated }) => reads - decorated),
    ifMeasured('Decorated', ({ decorated }) => decorated),
    shareColumn('% decorated', ({ decorated, reads }) => [decorated, reads]),
  ];
  const lengthOnly: Column<SampleSummary> = {
    title: 'Length only',
    value: ({ lengthOnlyReads }) => lengthOnlyReads,
  };
  return table<SampleSummary>({
    title: 'Samples',
    items: samples,
    columns: [
      textColumn('Sample', ({ name }) => name),
      {
        ...textColumn('Group', ({ groupIndex }) => groups[groupIndex]!.name),
        isHidden: groups.length === 1,
      },
      { title: 'Reads', value: ({ qc }) => qc.reads },
      { title: 'Unclassified', value: ({ leftOut }) => leftOut.unclassified },
      {
        title: 'Failed the quality filter',
        value: ({ leftOut }) => leftOut.failedQc,
        isHidden: !hasFailed,
      },
      {
        title: 'No UMI',
        value: ({ molecules }) => molecules?.withoutUmi,
        isHidden: !samples.some(({ molecules }) => molecules?.withoutUmi),
      },
      { title: 'Further reads of a molecule', value: copiesOf, isHidden: !samples.some(copiesOf) },
      ...(samples.every(hasComposition) ? [] : [lengthOnly]),
      ...(samples.some(hasComposition) ? composition : []),
      {
        title: 'Made blank by reclassification',
        value: ({ reclassification }) => reclassification?.readsMadeBlank,
        isHidden: !isReclassified,
      },
    ],
  });
}

type Counts = Partial<Record<string, number>> | undefined;

/** A row for each key that any sample counts, and a column for each sample. */
function countTable(
  title: string,
  samples: SampleSummary[],
  countsOf: (qc: SampleQc) => Counts,
  { labels, order = [], caption }: { labels: Column<string>[]; order?: string[]; caption?: string },
): Child {
  const counts = samples.map(({ qc }) => countsOf(qc) && new Map(Object.entries(countsOf(qc)!)));
  const keys = new Set([...order, ...counts.flatMap((each) => [...(each?.keys() ?? [])])]);
  const items = [...keys].filter((key) => counts.some((each) => each?.get(key)));
  const bySample = samples.map((sample, index): Column<string> => ({
    title: sample.name,
    value: (key) =>
      counts[index] && (counts[index].get(key) ?? (hasComposition(sample) ? 0 : undefined)),
  }));
  return items.length > 0 && table({ title, caption, items, columns: [...labels, ...bySample] });
}

function reasons(samples: SampleSummary[]): Child {
  // A finished table has only the codes, so an experiment with one is shown by code.
  const isExact = samples.every(({ qc }) => qc.reasons);
  const known = Object.entries(REASONS);
  const labelOf = (key: string): (typeof REASONS)[Reason] | undefined =>
    known.find(([reason, { comment }]) => key === (isExact ? reason : comment))?.[1];
  return countTable('Reasons', samples, (qc) => (isExact ? qc.reasons : qc.comments), {
    caption:
      'Why each read got its class, before any reclassification. The codes are those of read_classes.tsv.',
    order: known.map(([reason, { comment }]) => (isExact ? reason : comment)),
    labels: [
      textColumn('Class', (key) =>
        labelOf(key)?.comment === 'LEN' ? 'Length only' : capitalised(labelOf(key)?.class ?? ''),
      ),
      textColumn('Reason', reasonName),
      textColumn('Code', (key) => labelOf(key)?.comment ?? key),
    ],
  });
}

const plainLabel = (title: string): Column<string>[] => [
  textColumn(title, (key) => key.replaceAll('_', ' ')),
];

function tailTallies(
  title: string,
  heading: string,
  samples: SampleSummary[],
  talliesOf: (qc: SampleQc) => Record<string, TailTally> | undefined,
): Child {
  const items = samples.flatMap(({ name, qc }) =>
    Object.entries(talliesOf(qc) ?? {}).map(([key, tally]) => ({ name, key, ...tally })),
  );
  if (items.length === 0) return undefined;
  return table<TailTally & { name: string; key: string }>({
    title,
    caption: 'Before any reclassification.',
    items,
    columns: [
      textColumn('Sample', ({ name }) => name),
      textColumn(heading, ({ key }) => key.replaceAll('_', ' ')),
      { title: 'Reads', value: ({ reads }) => reads },
      { title: 'Analysed', value: ({ analysed }) => analysed },
      shareColumn('% decorated', ({ decorated, analysed }) => [decorated, analysed]),
      {
        title: 'Mean tail (nt)',
        value: ({ meanTailLength }) =>
          meanTailLength === null ? undefined : Number(meanTailLength.toFixed(1)),
      },
    ],
  });
}

function orientation(samples: SampleSummary[]): Child {
  const cdna = samples.filter(({ qc }) => qc.orientation);
  if (cdna.length === 0) return undefined;
  const rows = cdna.map(({ name, qc }) => {
    const { polyA = 0, polyT = 0, unidentified = 0 } = qc.orientation!.tailTypes;
    return { name, counts: [polyA, polyT, unidentified] };
  });
  const keys = [
    { label: 'Poly(A) strand', color: '#4b4f78' },
    { label: 'Poly(T) strand', color: '#9ba0cc' },
    { label: 'Not oriented', color: CLASS_COLORS.unclassified },
  ];
  const evidence = ({ orientation }: SampleQc): Counts => ({
    ...orientation!.evidence,
    '(signal layout disagrees)': orientation!.layoutDisagrees,
  });
  return columns(
    figure({
      title: 'cDNA orientation',
      draw: (width) => bars({ rows, keys, axis: '% of reads' }, width),
    }),
    countTable('Evidence for the orientation', cdna, evidence, { labels: plainLabel('Evidence') }),
  );
}

export function readsSection(overview: Overview): HTMLElement {
  const { samples } = overview;
  const more = [
    tailTallies('End reasons', 'Why the read ended', samples, (qc) => qc.endReasons),
    countTable('Records that are not reads of the sample', samples, (qc) => qc.skippedRecords, {
      labels: plainLabel('Record'),
    }),
  ].filter(Boolean);
  const lead = samples.some(hasComposition)
    ? 'A decorated tail holds at least one C, G or U. A blank tail was analysed and holds none. ' +
      'Reads that could not be analysed count towards no rate.'
    : 'Without signal, a read that passes the filters gives the length of its tail alone.';
  return section(
    'reads',
    'Where the reads went',
    lead,
    fates(overview),
    sampleTable(overview),
    reasons(samples),
    countTable('Quality tags of the tail caller', samples, (qc) => qc.qcTags, {
      labels: [textColumn('Tag', (key) => key)],
    }),
    orientation(samples),
    tailTallies('Adaptive sampling', 'Decision', samples, (qc) => qc.decisions),
    more.length > 0 && folded('End reasons and skipped records', () => more),
  );
}
