import * as Plot from '@observablehq/plot';
import { RESIDUES, type Residue } from '../../../lib/exchange/results/labels.ts';
import type { Drawing } from './compose.ts';
import { fillOf, hatched, withPatterns } from './signs.ts';
import {
  BASE_COLORS,
  bottomAxis,
  FAINT,
  frame,
  INK,
  leftAxis,
  shortened,
  wholeNumber,
} from './theme.ts';

/** Contours of fewer points would show a pattern that is not there. */
export const FEWEST_FOR_CONTOURS = 50;

/** Calls of one base, as [tail length, position], on axes that end at `longest`. */
export function positionPlot(
  base: Residue,
  calls: [number, number][],
  longest: number,
  width: number,
): Element {
  const points = calls.filter(([length]) => length <= longest);
  const fillOpacity = points.length > 400 ? 0.45 : 0.8;
  return Plot.plot({
    ...frame(width, Math.min(width, 340)),
    marginTop: 36,
    marginLeft: 38,
    marginRight: 22,
    x: { ...bottomAxis('Tail length (nt)', width), domain: [0, longest] },
    y: { ...leftAxis('Position from the 5′ end (nt)'), domain: [0, longest] },
    marks: [
      Plot.line(
        [
          [0, 0],
          [longest, longest],
        ],
        { stroke: FAINT, strokeWidth: 1 },
      ),
      Plot.dot(points, {
        fill: BASE_COLORS[base],
        fillOpacity,
        r: points.length > 100 ? 1.8 : 3.5,
      }),
      points.length >= FEWEST_FOR_CONTOURS
        ? Plot.density(points, {
            stroke: INK,
            strokeOpacity: 0.55,
            strokeWidth: 0.7,
            bandwidth: 10,
            thresholds: 6,
            clip: true,
          })
        : null,
      Plot.text([base], {
        frameAnchor: 'top-left',
        dx: 10,
        dy: 8,
        fontSize: 22,
        fontWeight: 700,
        fill: BASE_COLORS[base],
      }),
      Plot.text(calls.length === 0 ? ['None found'] : [], {
        frameAnchor: 'middle',
        stroke: 'white',
        fill: INK,
        strokeWidth: 8,
      }),
    ],
  });
}

const BASE_KEYS = hatched(RESIDUES.map((base) => ({ label: base, color: BASE_COLORS[base] })));

/** One base's part of a bar. `base` is a place in RESIDUES. */
interface Piece {
  row: number;
  base: number;
  x1: number;
  x2: number;
  y: number;
  tip?: string;
}

/** A histogram for each row, with C, G and U stacked. */
export function residueRows(
  rows: { name: string }[],
  pieces: Piece[],
  axes: { x: string; y: string; domain: number[]; isCounts?: boolean },
  width: number,
): Drawing {
  const svg = Plot.plot({
    ...frame(width, Math.max(216, 68 + 74 * rows.length)),
    marginLeft: 34,
    x: { ...bottomAxis(axes.x, width), domain: axes.domain },
    y: {
      ...leftAxis(axes.y),
      ticks: 2,
      insetTop: 14,
      ...(axes.isCounts && { tickFormat: wholeNumber }),
    },
    fy: { axis: null, padding: 0.12 },
    marks: [
      Plot.rectY(pieces, {
        fy: 'row',
        x1: 'x1',
        x2: 'x2',
        y: 'y',
        fill: ({ base }: Piece) => fillOf(BASE_KEYS[base]!),
        title: 'tip',
        insetLeft: 1,
      }),
      Plot.text(rows, {
        fy: (_, row: number) => row,
        text: ({ name }: { name: string }) => shortened(name, 24),
        frameAnchor: 'top-right',
        fontWeight: 600,
      }),
    ],
  });
  return { svg: withPatterns(svg, BASE_KEYS), keys: BASE_KEYS };
}

/** For each row, the bins of C, G and U along the tail. */
export function positionBars(rows: { name: string; bins: number[][] }[], width: number): Drawing {
  const pieces = rows.flatMap(({ bins }, row) =>
    bins.flatMap((counts, base) =>
      counts.map((y, bin, { length }) => {
        return { row, base, y, x1: (100 * bin) / length, x2: (100 * (bin + 1)) / length };
      }),
    ),
  );
  const axes = { x: 'Position (% of the tail)', y: 'Residues', domain: [0, 100], isCounts: true };
  return residueRows(rows, pieces, axes, width);
}
