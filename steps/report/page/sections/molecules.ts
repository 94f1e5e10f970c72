// Molecules: how many reads only repeat one, and how often two reads of one agree.
import {
  agreeing,
  confirmed,
  duplication,
  type Agreement,
  type MoleculeSummary,
} from '../../../lib/exchange/results/molecules.ts';
import type { Overview } from '../data.ts';
import { bars } from '../plots/bars.ts';
import { section, type Child } from '../ui/dom.ts';
import { figure } from '../ui/figure.ts';
import { shareColumn, table, textColumn, type Column } from '../ui/table.ts';
import { total } from '../words.ts';

type Named<Row> = Row & { sample: string };

/** Each takes `bySize` from one index up to the next. */
const SIZES = [
  { label: '1 read', color: '#c6dbef', from: 0 },
  { label: '2', color: '#9ecae1', from: 1 },
  { label: '3 to 4', color: '#6baed6', from: 2 },
  { label: '5 to 9', color: '#3182bd', from: 4 },
  { label: '10 or more', color: '#08519c', from: 9 },
];

function duplicationTable(rows: Named<MoleculeSummary>[]): HTMLElement {
  const ofUmis: Column<MoleculeSummary>[] = [
    { title: 'Left out, with no UMI', value: ({ copies, withoutUmi }) => copies && withoutUmi },
  ];
  const ofPairs: Column<MoleculeSummary>[] = [
    { title: 'Duplex pairs listed', value: ({ duplex }) => duplex?.listed },
    { title: 'Pairs joined', value: ({ duplex }) => duplex?.joined },
  ];
  return table<Named<MoleculeSummary>>({
    title: 'Duplication',
    caption: 'Duplication is the share of reads that only repeat a molecule.',
    items: rows,
    columns: [
      textColumn('Sample', ({ sample }) => sample),
      { title: 'Reads that pass QC', value: ({ reads }) => reads },
      ...(rows.some(({ copies }) => copies) ? ofUmis : []),
      { title: 'Molecules', value: ({ molecules }) => molecules },
      shareColumn('Duplication', duplication),
      { title: 'Most reads of one', value: ({ mostReads }) => mostReads },
      ...(rows.some(({ duplex }) => duplex) ? ofPairs : []),
    ],
  });
}

function sizeFigure(samples: Named<MoleculeSummary>[]): HTMLElement {
  const rows = samples.map(({ sample, bySize }) => ({
    name: sample,
    counts: SIZES.map(({ from }, index) => total(bySize.slice(from, SIZES[index + 1]?.from))),
  }));
  const spec = { rows, keys: SIZES, axis: '% of molecules' };
  return figure({ title: 'Reads of each molecule', draw: (width) => bars(spec, width) });
}

function agreementTable(
  samples: Named<MoleculeSummary>[],
  agreementOf: (summary: MoleculeSummary) => Agreement | undefined,
  { own, ...words }: { title: string; caption: string; own: Column<Agreement>[] },
): Child[] {
  const items = samples.flatMap((summary) => {
    const two = agreementOf(summary);
    return two?.molecules ? [{ ...two, sample: summary.sample }] : [];
  });
  if (items.length === 0) return [];
  const columns: Column<Named<Agreement>>[] = [
    textColumn('Sample', ({ sample }) => sample),
    { title: 'Compared', value: ({ molecules }) => molecules },
    shareColumn('Agree', agreeing),
    shareColumn('Decorated reads confirmed', confirmed),
    { title: 'Median gap in length, nt', value: ({ lengthGap }) => lengthGap },
    ...own,
  ];
  return [table({ ...words, items, columns })];
}

const COPIES = {
  title: 'Agreement of copies',
  caption:
    'Two copies agree if they have the same residues in like places, or none. A decorated read is ' +
    'confirmed if the other copy agrees; if not, one of the two has an error of calling or of PCR.',
  own: [],
};

const STRANDS = {
  title: 'Agreement of duplex strands',
  caption:
    'The poly(A) and the poly(T) strand of one duplex hold the same tail. They agree if they have ' +
    'the same residues in like places, or none. Unequal counts show a caller that favours one strand.',
  own: [
    shareColumn<Agreement>('Only poly(A) decorated', (two) => [two.onlyFirst, agreeing(two)[1]]),
    shareColumn<Agreement>('Only poly(T) decorated', (two) => [two.onlySecond, agreeing(two)[1]]),
    { title: 'Poly(T) less poly(A), median nt', value: (two: Agreement) => two.lengthShift },
  ],
};

/** None if every sample was counted by read. */
export function moleculeSections({ samples }: Overview): HTMLElement[] {
  const rows = samples.flatMap(({ name, molecules }) =>
    molecules ? [{ ...molecules, sample: name }] : [],
  );
  if (rows.length === 0) return [];
  const lead =
    'In these samples each molecule counts once, with the median length of its reads and the ' +
    'residues that most of them have. Where the findings speak of their reads or tails, they mean molecules.';
  return [
    section(
      'molecules',
      'Molecules',
      lead,
      duplicationTable(rows),
      sizeFigure(rows),
      ...agreementTable(rows, ({ copies }) => copies, COPIES),
      ...agreementTable(rows, ({ duplex }) => duplex?.strands, STRANDS),
    ),
  ];
}
