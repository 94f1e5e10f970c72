import * as Plot from '@observablehq/plot';
import { grouped } from '../../../lib/wording.ts';
import { P_BINS, type PValueBins } from '../trust-data.ts';
import { total } from '../words.ts';
import type { Drawing } from './compose.ts';
import { fillOf, hatched, withPatterns } from './signs.ts';
import { bottomAxis, CLASS_COLORS, frame, INK, leftAxis, wholeNumber } from './theme.ts';

const KEYS = hatched([
  { label: 'Well counted', color: CLASS_COLORS.blank },
  { label: 'Thinly counted', color: CLASS_COLORS.unclassified },
]);
const LEVEL = { label: 'Level expected if nothing changed', color: INK, dashes: '6 3' };

export function pValuePlot(
  { wellCounted, sparse }: PValueBins,
  noun: string,
  width: number,
): Drawing {
  const pieces = [wellCounted, sparse].flatMap((bins, kind) =>
    bins.map((count, bin) => {
      const [x1, x2] = [bin / P_BINS, (bin + 1) / P_BINS];
      const tip = `${KEYS[kind]!.label}, p from ${x1} to ${x2}: ${grouped(count)}`;
      return { x1, x2, count, tip, fill: fillOf(KEYS[kind]!) };
    }),
  );
  const svg = Plot.plot({
    ...frame(width, 240),
    x: { ...bottomAxis('P-value, before adjustment', width), domain: [0, 1] },
    y: { ...leftAxis(noun), tickFormat: wholeNumber, nice: true },
    marks: [
      Plot.rectY(pieces, {
        x1: 'x1',
        x2: 'x2',
        y: 'count',
        fill: 'fill',
        title: 'tip',
        insetLeft: 1,
      }),
      Plot.ruleY([total(wellCounted) / P_BINS], { stroke: INK, strokeDasharray: LEVEL.dashes }),
    ],
  });
  const keys = total(sparse) > 0 ? KEYS : KEYS.slice(0, 1);
  return { svg: withPatterns(svg, keys), keys: [...keys, LEVEL] };
}
