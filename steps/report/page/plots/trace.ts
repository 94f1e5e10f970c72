// What the plots of a prepared tail and of a whole read share.
import * as Plot from '@observablehq/plot';
import { CLASSES } from '../../../lib/exchange/results/labels.ts';
import type { Call, Span } from '../data.ts';
import { baseColor, INK, MUTED, textWidth } from './theme.ts';

/**
 * The points of a span, as [index, value]. A long span keeps the lowest and the highest of each
 * pixel, so that no spike is lost.
 */
export function tracePoints(
  values: ArrayLike<number>,
  [from, to]: Span,
  pixels: number,
): [number, number][] {
  const step = Math.max(1, Math.floor((to - from) / pixels));
  const points: [number, number][] = [];
  for (let start = from; start < to; start += step) {
    let [lowest, highest] = [start, start];
    for (let index = start + 1; index < Math.min(start + step, to); index++) {
      if (values[index]! < values[lowest]!) lowest = index;
      if (values[index]! > values[highest]!) highest = index;
    }
    for (const index of new Set([Math.min(lowest, highest), Math.max(lowest, highest)])) {
      points.push([index, values[index]!]);
    }
  }
  return points;
}

export function callLabel({ prediction, probabilities, status }: Call): string {
  const probability = probabilities[CLASSES.findIndex((base) => base === prediction)];
  const label = probability === undefined ? prediction : `${prediction} ${probability.toFixed(2)}`;
  return status === 'kept' || status === 'adenosine' ? label : `(${label})`;
}

/** Windows as bands in their base's colour, labelled where there is room, kept calls first. */
export function windowMarks(
  windows: (Call & { span: Span })[],
  [from, to]: Span,
  pixels: number,
  chosen?: number,
): Plot.Markish[] {
  const bands = windows
    .map((window, index) => {
      const [x1, x2] = [Math.max(from, window.span[0]), Math.min(to, window.span[1])];
      const isKept = window.status === 'kept';
      return {
        index,
        x1,
        x2,
        isKept,
        x: (x1 + x2) / 2,
        label: callLabel(window),
        color: baseColor(window.prediction),
      };
    })
    .filter(({ x1, x2 }) => x1 < x2);
  const labels: typeof bands = [];
  const rank = ({ index, isKept }: (typeof bands)[number]): number =>
    index === chosen ? 0 : isKept ? 1 : 2;
  for (const band of bands.toSorted((a, b) => rank(a) - rank(b))) {
    const room = (textWidth(band.label) * (to - from)) / pixels;
    if (labels.every(({ x }) => Math.abs(x - band.x) > room)) labels.push(band);
  }
  const edges = { x1: 'x1', x2: 'x2' };
  const isKept = (wanted: boolean) => (band: { isKept: boolean }) => band.isKept === wanted;
  const text = { x: 'x', text: 'label', frameAnchor: 'top', dy: -17 } as const;
  return [
    Plot.rect(bands.filter(isKept(false)), { ...edges, fill: 'color', fillOpacity: 0.1 }),
    Plot.rect(bands.filter(isKept(true)), { ...edges, fill: 'color', fillOpacity: 0.22 }),
    Plot.rect(
      bands.filter(({ index }) => index === chosen),
      { ...edges, fill: 'none', stroke: 'color', strokeWidth: 1.5 },
    ),
    Plot.text(labels.filter(isKept(false)), { ...text, fill: MUTED }),
    Plot.text(labels.filter(isKept(true)), { ...text, fill: INK, fontWeight: 700 }),
  ];
}
