// What the plots with a dot for each transcript share.
import * as Plot from '@observablehq/plot';
import { INK, textWidth } from './theme.ts';

export const NOT_SIGNIFICANT = '#8b929b';
const MOST_LABELS = 8;
const LABEL_LIFT = 14;
/** Of points that fall in one square of this many pixels, one is drawn. */
const GRAIN = 3;

interface Place {
  x: number;
  y: number;
}

export type ToPixels = (point: Place) => [number, number];

/** Keeps the first of each kind on each spot. */
export function thinned<Point extends Place>(
  points: Point[],
  toPixels: ToPixels,
  kindOf: (point: Point) => number,
): Point[] {
  const taken = new Set<number>();
  return points.filter((point) => {
    const [x, y] = toPixels(point).map((pixels) => Math.round(pixels / GRAIN));
    const square = 4 * (1024 * x! + y!) + kindOf(point);
    return !taken.has(square) && taken.add(square);
  });
}

interface Label extends Place {
  text: string;
  /** Pixels above the point, or below it if negative. */
  lift: number;
}

/** Labels the first points, each above or else below, as long as labels do not collide. */
export function labelMarks<Point extends Place>(
  points: Point[],
  textOf: (point: Point) => string,
  toPixels: ToPixels,
  { most = MOST_LABELS, height = LABEL_LIFT } = {},
): Plot.Markish[] {
  const labels: Label[] = [];
  const collide = (a: Label, b: Label): boolean => {
    const [[ax, ay], [bx, by]] = [toPixels(a), toPixels(b)];
    const gaps = [ay + a.lift - by - b.lift, ay + a.lift - by, by + b.lift - ay].map(Math.abs);
    return Math.abs(ax - bx) < textWidth(a.text + b.text) / 2 && Math.min(...gaps) < LABEL_LIFT - 2;
  };
  for (const point of new Set(points)) {
    const places = [height, -height].map((lift) => ({ ...point, lift, text: textOf(point) }));
    const free = places.find((label) => !labels.some((other) => collide(label, other)));
    if (free && labels.length < most) labels.push(free);
  }
  const look = { x: 'x', y: 'y', text: 'text', fontSize: 11, fill: INK, stroke: 'white' };
  return labels.map((label) => Plot.text([label], { ...look, dy: -label.lift }));
}

/** For a plot with a pointer: a click chooses the transcript under it. */
export function onChoice(svg: Plot.Plot & Element, choose: (transcript: number) => void): void {
  svg.addEventListener('click', () => {
    const point = svg.value as { transcript: number } | null;
    if (point) choose(point.transcript);
  });
}
