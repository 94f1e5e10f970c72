import * as Plot from '@observablehq/plot';
import { wilsonInterval } from '../../../lib/stats/shares.ts';
import { grouped } from '../../../lib/wording.ts';
import type { Overview } from '../data.ts';
import type { BackgroundRow } from '../trust-data.ts';
import { share } from '../words.ts';
import type { Drawing } from './compose.ts';
import { groupLook, groupSigns, type Key } from './signs.ts';
import { bottomAxis, MUTED, namedRows } from './theme.ts';

const CONTROL = {
  label: 'Pure-A control',
  color: MUTED,
  symbol: 'circle',
  isHollow: true,
} satisfies Key;

/** A row for each sample, with its own rate and the control's. */
export function backgroundPlot(
  rows: BackgroundRow[],
  { samples, groups }: Pick<Overview, 'samples' | 'groups'>,
  width: number,
): Drawing {
  const marksOf = (side: 'own' | 'control'): Plot.Markish[] => {
    const points = rows.flatMap(({ sample, [side]: [part, whole] }, row) => {
      const { name, groupIndex } = samples[sample]!;
      const { color, symbol } = side === 'own' ? groupLook(groupIndex) : CONTROL;
      const [x1, x2] = wilsonInterval(part, whole).map((end) => 100 * end);
      const tip = `${name}${side === 'own' ? '' : ', control'}: ${grouped(part)} of ${grouped(whole)}`;
      return whole > 0 ? [{ row, color, symbol, x1, x2, tip, x: (100 * part) / whole }] : [];
    });
    const fill = side === 'own' ? 'color' : 'white';
    const shared = { y: 'row', stroke: 'color', dy: side === 'own' ? -2 : 2 };
    return [
      Plot.ruleY(points, { ...shared, x1: 'x1', x2: 'x2', strokeWidth: 1.5 }),
      Plot.dot(points, { ...shared, x: 'x', symbol: 'symbol', fill, r: 4, title: 'tip' }),
    ];
  };
  const labels = rows.map(({ own, control }) => `${share(...own)} (${share(...control)})`);
  const svg = Plot.plot({
    ...namedRows(
      rows.map(({ sample }) => samples[sample]!.name),
      width,
    ),
    marginRight: 106,
    x: { ...bottomAxis('% of tails decorated', width - 100), zero: true, nice: true, grid: true },
    marks: [
      ...marksOf('control'),
      ...marksOf('own'),
      Plot.text(labels, {
        y: (_, row: number) => row,
        frameAnchor: 'right',
        textAnchor: 'end',
        dx: 104,
      }),
    ],
  });
  const shown = [...new Set(rows.map(({ sample }) => samples[sample]!.groupIndex))];
  const own =
    shown.length > 1 ? groupSigns(groups, shown) : [{ label: 'Sample', ...groupLook(shown[0]!) }];
  return { svg, keys: [...own, CONTROL] };
}
