import * as Plot from '@observablehq/plot';
import { wilsonInterval } from '../../../lib/stats/shares.ts';
import { grouped } from '../../../lib/wording.ts';
import { share } from '../words.ts';
import type { Look } from './signs.ts';
import { bottomAxis, MUTED, namedRows } from './theme.ts';

export interface Rate extends Look {
  name: string;
  part: number;
  whole: number;
}

/** A dot with its interval for each row, and a dashed line at any background share. */
export function ratePlot(rates: Rate[], axis: string, width: number, background?: number): Element {
  const rows = rates.map(({ name, color, symbol, part, whole }, row) => {
    const [low, high] = wilsonInterval(part, whole).map((value) => 100 * value);
    const tip = `${name}: ${grouped(part)} of ${grouped(whole)}`;
    return {
      row,
      color,
      symbol,
      low,
      high,
      tip,
      rate: (100 * part) / whole,
      label: share(part, whole),
    };
  });
  const known = rows.filter(({ rate }) => rate >= 0);
  const lines = background === undefined ? [] : [100 * background];
  const top = Math.max(0.1, ...lines, ...known.map(({ high }) => high!));
  return Plot.plot({
    ...namedRows(
      rates.map(({ name }) => name),
      width,
    ),
    marginRight: 56,
    x: { ...bottomAxis(axis, width), domain: [0, top], nice: true, grid: true },
    marks: [
      Plot.ruleX(lines, { stroke: MUTED, strokeDasharray: '4 3' }),
      Plot.ruleY(known, { y: 'row', x1: 'low', x2: 'high', stroke: 'color', strokeWidth: 2 }),
      Plot.dot(known, {
        y: 'row',
        x: 'rate',
        fill: 'color',
        symbol: 'symbol',
        r: 4.5,
        title: 'tip',
      }),
      Plot.text(rows, { y: 'row', text: 'label', frameAnchor: 'right', textAnchor: 'end', dx: 54 }),
    ],
  });
}
