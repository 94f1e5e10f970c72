// Charts as boxes, lines and words, which SVG and PDF can both show. Units are points, from the top left.
import { grouped, percent } from '../../../lib/wording.ts';
import type { Bar, Chart, Curve } from './content.ts';

export type Point = [x: number, y: number];
export type Shape =
  | { kind: 'box'; at: Point; size: Point; colour: string }
  | { kind: 'line'; points: Point[]; width: number; colour: string }
  | { kind: 'text'; at: Point; text: string; size: number; isBold?: boolean };

export interface Drawing {
  height: number;
  shapes: Shape[];
}

export const WIDTH = 500;
export const INK = '#222222';
const DATA = '#0072b2';
const MARK = '#d55e00';
const GRID = '#d9d9d9';

const FONT = 9;
/** In Helvetica and Arial, as a share of the font's size. */
const DIGIT_WIDTH = 0.556;
const ROW = 15;
const LABEL_WIDTH = 165;
const MAX_LABEL = 28;
const BAR_WIDTH = 235;
const PLOT = { left: 45, right: WIDTH - 15, top: 8, bottom: 128 };

/** Cuts out the middle, since both ends of a name or an order of primers tell the most. */
export function fitted(text: string, length: number): string {
  const half = (length - 3) >> 1;
  return text.length <= length ? text : `${text.slice(0, half)}...${text.slice(-half)}`;
}

function label(text: string, x: number, y: number): Shape {
  return { kind: 'text', at: [x, y], text, size: FONT };
}

function drawBars(bars: Bar[]): Drawing {
  const counts = bars.map(([, count]) => count);
  const total = counts.reduce((sum, count) => sum + count);
  const shapes = bars.flatMap(([name, count], row): Shape[] => {
    const [top, length] = [row * ROW, (BAR_WIDTH * count) / Math.max(...counts)];
    return [
      label(fitted(name, MAX_LABEL), 0, top + FONT),
      { kind: 'box', at: [LABEL_WIDTH, top], size: [length, ROW - 3], colour: DATA },
      label(`${grouped(count)} (${percent(count, total)})`, LABEL_WIDTH + length + 4, top + FONT),
    ];
  });
  return { height: bars.length * ROW, shapes };
}

/** Round values from zero to `most` or just above. */
function ticksTo(most: number): number[] {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = power * [1, 2, 5, 10].find((factor) => 5 * factor * power >= most)!;
  const length = Math.ceil(most / step) + 1;
  return Array.from({ length }, (_, index) => Number((index * step).toPrecision(3)));
}

function drawCurve({ points, marked }: Curve): Drawing {
  const { left, right, top, bottom } = PLOT;
  const across = ticksTo(points.reduce((most, [x]) => Math.max(most, x), 1));
  const up = ticksTo(points.reduce((most, [, y]) => Math.max(most, y), 5));
  const xOf = (x: number): number => left + ((right - left) * x) / across.at(-1)!;
  const yOf = (y: number): number => bottom - ((bottom - top) * y) / up.at(-1)!;
  const widthOf = (digits: string): number => digits.length * FONT * DIGIT_WIDTH;
  const line = (colour: string, width: number, through: Point[]): Shape => ({
    kind: 'line',
    points: through,
    width,
    colour,
  });
  const shapes = [
    ...up.flatMap((y) => [
      line(GRID, 0.5, [
        [left, yOf(y)],
        [right, yOf(y)],
      ]),
      label(grouped(y), left - 5 - widthOf(grouped(y)), yOf(y) + 3),
    ]),
    ...across.map((x) => label(String(x), xOf(x) - widthOf(String(x)) / 2, bottom + 13)),
    label('Cutoff (-q)', (left + right) / 2 - 20, bottom + 26),
    line(MARK, 1, [
      [xOf(marked), top],
      [xOf(marked), bottom],
    ]),
    line(
      DATA,
      1.5,
      points.map(([x, y]) => [xOf(x), yOf(y)]),
    ),
  ];
  return { height: bottom + 30, shapes };
}

export function drawChart(chart: Chart): Drawing {
  return 'bars' in chart ? drawBars(chart.bars) : drawCurve(chart);
}
