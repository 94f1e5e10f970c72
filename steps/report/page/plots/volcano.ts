import * as Plot from '@observablehq/plot';
import type { TestResults } from '../data.ts';
import { pValue, ratio } from '../words.ts';
import type { Drawing } from './compose.ts';
import { bottomAxis, frame, INK, leftAxis, MUTED, shortened, textWidth } from './theme.ts';

const HEIGHT = 340;
const NOT_SIGNIFICANT = '#aab0b8';
const MOST_LABELS = 8;
const LABEL_LIFT = 14;
/** Of points that fall in one square of this many pixels, one is drawn. */
const GRAIN = 3;

export interface VolcanoSpec {
  results: TestResults<number[]>;
  nameOf: (transcript: number) => string;
  alpha: number;
  color: string;
  /** What the ratios are called. */
  effect: string;
  axis: string;
  chosen: number;
  choose: (transcript: number) => void;
}

interface Point {
  transcript: number;
  x: number;
  y: number;
  isOffScale: boolean;
  isSignificant: boolean;
}

/** By falling significance. A ratio of 0 or infinity stands at the edge. */
function placePoints({ results, alpha }: VolcanoSpec): {
  points: Point[];
  reach: number;
  top: number;
} {
  const points: Point[] = [];
  let [reach, top] = [0.5, 1 - Math.log10(alpha || 1)];
  results.padj.forEach((padj, transcript) => {
    const [x, y] = [Math.log2(results.effect[transcript]!), -Math.log10(Math.max(padj, 1e-300))];
    if (Number.isNaN(x) || Number.isNaN(y)) return;
    const isOffScale = !Number.isFinite(x);
    points.push({
      transcript,
      x,
      y,
      isOffScale,
      isSignificant: results.significant[transcript] === 1,
    });
    if (!isOffScale) reach = Math.max(reach, Math.abs(x));
    top = Math.max(top, y);
  });
  reach *= 1.15;
  for (const point of points) if (point.isOffScale) point.x = Math.sign(point.x) * reach;
  return { points: points.sort((a, b) => b.y - a.y), reach, top: 1.08 * top };
}

type ToPixels = (point: Point) => [number, number];

function thinned(points: Point[], toPixels: ToPixels): Point[] {
  const taken = new Set<number>();
  return points.filter((point) => {
    const [x, y] = toPixels(point).map((pixels) => Math.round(pixels / GRAIN));
    const square = 2 * (x! * HEIGHT + y!) + Number(point.isSignificant);
    return !taken.has(square) && taken.add(square);
  });
}

interface Label extends Point {
  text: string;
  /** Pixels above the point, or below it if negative. */
  lift: number;
}

/** Labels the first points, each above or else below, as long as labels do not collide. */
function placeLabels(
  points: Point[],
  textOf: (point: Point) => string,
  toPixels: ToPixels,
): Label[] {
  const labels: Label[] = [];
  const collide = (a: Label, b: Label): boolean => {
    const [[ax, ay], [bx, by]] = [toPixels(a), toPixels(b)];
    const gaps = [ay + a.lift - by - b.lift, ay + a.lift - by, by + b.lift - ay].map(Math.abs);
    return Math.abs(ax - bx) < textWidth(a.text + b.text) / 2 && Math.min(...gaps) < LABEL_LIFT - 2;
  };
  for (const point of new Set(points)) {
    const places = [LABEL_LIFT, -LABEL_LIFT].map((lift) => ({
      ...point,
      lift,
      text: textOf(point),
    }));
    const free = places.find((label) => !labels.some((other) => collide(label, other)));
    if (free && labels.length < MOST_LABELS) labels.push(free);
  }
  return labels;
}

export function volcano(spec: VolcanoSpec, width: number): Drawing {
  const { results, nameOf, alpha, color } = spec;
  const { points, reach, top } = placePoints(spec);
  const toPixels: ToPixels = ({ x, y }) => [
    (x / reach / 2) * (width - 70),
    (y / top) * (HEIGHT - 68),
  ];
  const drawn = thinned(points, toPixels).reverse();
  const chosen = points.filter(({ transcript }) => transcript === spec.chosen);
  const labelOf = ({ transcript }: Point): string => shortened(nameOf(transcript), 14);
  const candidates = [...chosen, ...points.slice(0, 40).filter((point) => point.isSignificant)];
  const tipOf = ({ transcript }: Point): string =>
    `${nameOf(transcript)}\n${spec.effect} ${ratio(results.effect[transcript]!)}\n` +
    `Adjusted p ${pValue(results.padj[transcript]!)}`;

  const place = { x: 'x', y: 'y' };
  const svg = Plot.plot({
    ...frame(width, HEIGHT),
    marginLeft: 38,
    marginRight: 32,
    x: { ...bottomAxis(spec.axis, width), domain: [-reach, reach], inset: 6 },
    y: { ...leftAxis('−log₁₀ adjusted p'), domain: [0, top], insetBottom: 5 },
    r: { type: 'identity' },
    marks: [
      Plot.ruleX([0], { stroke: NOT_SIGNIFICANT }),
      Plot.ruleY([-Math.log10(alpha)], { stroke: MUTED, strokeDasharray: '4 3' }),
      Plot.dot(drawn, {
        ...place,
        sort: null,
        r: (point: Point) => (point.isSignificant && drawn.length < 1000 ? 4 : 2.6),
        fill: (point: Point) => (point.isSignificant ? color : NOT_SIGNIFICANT),
        symbol: (point: Point) => (point.isOffScale ? 'triangle' : 'circle'),
        fillOpacity: 0.85,
      }),
      Plot.dot(chosen, { ...place, r: 7, stroke: INK }),
      ...placeLabels(candidates, labelOf, toPixels).map((label) =>
        Plot.text([label], {
          ...place,
          text: 'text',
          dy: -label.lift,
          fontSize: 11,
          fill: INK,
          stroke: 'white',
        }),
      ),
      Plot.tip(drawn, Plot.pointer({ ...place, title: tipOf, maxRadius: 16 })),
    ],
  });
  svg.addEventListener('click', () => {
    const point = svg.value as Point | null;
    if (point) spec.choose(point.transcript);
  });
  const keys = [
    { label: `Significant at ${alpha}`, color },
    { label: 'Not significant', color: NOT_SIGNIFICANT },
  ];
  return { svg, keys };
}
