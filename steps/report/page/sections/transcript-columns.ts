import type { Overview } from '../data.ts';
import { capitalised, baseName, pValue, ratio } from '../words.ts';
import { element } from '../ui/dom.ts';
import { shareColumn, textColumn, type Column } from '../ui/table.ts';
import {
  nameOf,
  type Results,
  type Selection,
  type ShownTest,
  type Transcripts,
} from './selection.ts';

function adjustedP(group: string, { padj, significant }: Results): Column<number> {
  return {
    group,
    title: 'Adj. p',
    value: (transcript) => padj[transcript],
    show: (transcript) =>
      element(significant[transcript] === 1 ? 'strong' : 'span', pValue(padj[transcript]!)),
  };
}

function testColumns({ title: group, effect: title, results }: ShownTest): Column<number>[] {
  const { effect, low, high, localFdr } = results;
  return [
    { group, title, value: (at) => effect[at], show: (at) => ratio(effect[at]!) },
    { group, title: '95% interval from', value: (at) => low[at], isHidden: true },
    { group, title: '95% interval to', value: (at) => high[at], isHidden: true },
    adjustedP(group, results),
    ...(localFdr
      ? [{ group, title: 'Its own local FDR', value: (at: number) => localFdr[at], isHidden: true }]
      : []),
  ];
}

export function transcriptColumns(
  overview: Overview,
  transcripts: Transcripts,
  selection: Selection,
): Column<number>[] {
  const { base, tests, length, lengthRatios } = selection;
  const groups = selection.groups.map((index) => ({
    title: overview.groups[index]!.name,
    ...transcripts.groups[index]!,
  }));
  // With one group there is nothing to set side by side, so a heading alone will do.
  const byGroup = (
    heading: string,
    column: (group: (typeof groups)[number]) => Omit<Column<number>, 'title'>,
  ): Column<number>[] =>
    groups.map((group) => ({
      ...column(group),
      ...(groups.length > 1 ? { group: heading, title: group.title } : { title: heading }),
    }));
  const composition = [
    ...byGroup(`Tails with ${baseName(base)}`, (group) => ({
      value: (at) => group[base][at],
      isHidden: true,
    })),
    ...byGroup(`% with ${baseName(base)}`, (group) =>
      shareColumn<number>('', (at) => [group[base][at]!, group.reads[at]!]),
    ),
  ];
  const median = 'Median tail (nt)';
  return [
    {
      ...textColumn(capitalised(overview.level), (at) => nameOf(transcripts, at)),
      show: (at) =>
        element(
          'span',
          nameOf(transcripts, at),
          transcripts.symbols[at] && element('small', transcripts.ids[at]!),
        ),
    },
    { ...textColumn('Id', (at) => transcripts.ids[at]!), isHidden: true },
    ...byGroup('Tails', ({ reads }) => ({ value: (at) => reads[at] })),
    ...(selection.showsComposition ? composition : []),
    ...tests.flatMap(testColumns),
    ...byGroup(median, (group) => ({ value: (at) => group.median[at] })),
    ...(lengthRatios
      ? testColumns({ ...lengthRatios, title: 'Tail length', effect: 'Ratio' })
      : []),
    ...(length && !lengthRatios ? [adjustedP(median, length)] : []),
  ];
}
