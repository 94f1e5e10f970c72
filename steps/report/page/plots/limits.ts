import * as Plot from '@observablehq/plot';
import type { Limit, Subject } from '../trust-data.ts';
import type { Drawing } from './compose.ts';
import { dashed } from './signs.ts';
import { CLASS_COLORS, frame, INK, leftAxis, readsAxis } from './theme.ts';

const LINES = dashed([
  { label: 'A rise', color: CLASS_COLORS.decorated, side: 'rise' as const },
  { label: 'A fall', color: INK, side: 'fall' as const },
]);
const FOLDS = [1, 1.2, 1.5, 2, 3, 5, 10, 20, 50, 100, 300, 1000];

/** Lengths are shown as percent longer, and residues as a fold change in either direction. */
export function limitsPlot(limits: Limit[], subject: Subject, width: number): Drawing {
  const isLength = subject === 'length';
  const lines = (isLength ? LINES.slice(0, 1) : LINES).map((line) => {
    const points = limits.flatMap(({ reads, [line.side]: factor }) => {
      if (factor === null) return [];
      const y = isLength ? 100 * (factor - 1) : factor;
      const text = `${Number(y.toPrecision(isLength || y >= 2 ? 2 : 3))}${isLength ? '%' : '×'}`;
      return [{ x: reads, y, text }];
    });
    return { ...line, points };
  });
  const highest = Math.max(2, ...lines.flatMap(({ points }) => points.map(({ y }) => y)));
  const folds = FOLDS.filter((fold) => fold <= 1.3 * highest && (fold !== 1.2 || highest < 5));
  const place = { x: 'x', y: 'y' };
  const svg = Plot.plot({
    ...frame(width, 260),
    x: readsAxis(
      limits.map(({ reads }) => reads),
      width,
    ),
    y: isLength
      ? { ...leftAxis('% longer'), domain: [0, 1.15 * highest] }
      : {
          ...leftAxis('Fold change'),
          type: 'log',
          domain: [1, 1.3 * highest],
          ticks: folds,
          tickFormat: String,
        },
    marks: lines.flatMap(({ points, color, dashes, side }) => [
      Plot.line(points, { ...place, stroke: color, strokeWidth: 2, strokeDasharray: dashes }),
      Plot.dot(points, { ...place, stroke: color, fill: side === 'rise' ? color : 'white' }),
      Plot.text(width / limits.length > 36 ? points : [], {
        ...place,
        text: 'text',
        dy: side === 'rise' && !isLength ? 13 : -12,
        fontSize: 11,
        fill: INK,
        stroke: 'white',
      }),
    ]),
  });
  return { svg, keys: isLength ? [] : lines.filter(({ points }) => points.length > 0) };
}
