// The plots of a transcript's profile: its lengths by sample, and its residues from either end.
import type { Overview } from '../data.ts';
import { boxes } from '../plots/distributions.ts';
import { endPlot, type End } from '../plots/ends.ts';
import { groupLook, groupSigns } from '../plots/signs.ts';
import type { Profile } from '../trust-data.ts';
import { figure } from '../ui/figure.ts';

const ENDS: [End, title: string, hint: string][] = [
  [
    'fromBody',
    'Residues from the 5′ end',
    'A peak on the left may be an A-rich 3′ UTR that was taken for tail.',
  ],
  [
    'fromTip',
    'Residues from the 3′ end',
    'A peak on the right means residues near the tail’s tip.',
  ],
];

export function sampleLengths(
  { samples, groups }: Overview,
  shown: number[],
  { lengths }: Profile,
  subject: string,
): HTMLElement {
  const rows = shown.flatMap((group) =>
    samples.flatMap(({ name, groupIndex }, sample) =>
      groupIndex === group
        ? [{ name, ...groupLook(group), lengths: { quantiles: lengths[sample]! } }]
        : [],
    ),
  );
  return figure({
    title: 'Length in each sample',
    subject,
    caption: 'Median, middle half and middle 90%.',
    draw: (width) => ({ svg: boxes(rows, width), keys: groupSigns(groups, shown) }),
  });
}

/** None if these groups have no residue. */
export function endFigures(
  { groups, endBinWidth }: Overview,
  shown: number[],
  { ends }: Profile,
  subject: string,
): HTMLElement[] {
  const rows = shown.map((group) => ({ name: groups[group]!.name, ...ends[group]! }));
  if (rows.every(({ fromBody }) => fromBody.flat().length === 0)) return [];
  return ENDS.map(([end, title, hint]) =>
    figure({
      title,
      subject,
      caption: `${hint} The farthest bar holds all the rest.`,
      draw: (width) => endPlot(rows, end, endBinWidth!, width),
    }),
  );
}
