import * as Plot from '@observablehq/plot';
import type { TestResults } from '../data.ts';
import { pValue, ratio } from '../words.ts';
import type { Drawing, Key } from './compose.ts';
import { labelMarks, NOT_SIGNIFICANT, onChoice, thinned, type ToPixels } from './points.ts';
import { bottomAxis, frame, INK, leftAxis, MUTED, shortened } from './theme.ts';

const HEIGHT = 340;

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

export function volcano(spec: VolcanoSpec, width: number): Drawing {
  const { results, nameOf, alpha, color } = spec;
  const { points, reach, top } = placePoints(spec);
  const toPixels: ToPixels = ({ x, y }) => [
    (x / reach / 2) * (width - 70),
    (y / top) * (HEIGHT - 68),
  ];
  const drawn = thinned(points, toPixels, (point) => Number(point.isSignificant)).reverse();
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
        fill: (point: Point) => (point.isSignificant ? color : 'none'),
        stroke: (point: Point) => (point.isSignificant ? 'none' : NOT_SIGNIFICANT),
        strokeWidth: 0.8,
        symbol: (point: Point) => (point.isOffScale ? 'triangle' : 'circle'),
        fillOpacity: 0.85,
      }),
      Plot.dot(chosen, { ...place, r: 7, stroke: INK }),
      ...labelMarks(candidates, labelOf, toPixels),
      Plot.tip(drawn, Plot.pointer({ ...place, title: tipOf, maxRadius: 16 })),
    ],
  });
  onChoice(svg, spec.choose);
  const keys: Key[] = [
    { label: `Significant at ${alpha}`, color, symbol: 'circle' },
    { label: 'Not significant', color: NOT_SIGNIFICANT, symbol: 'circle', isHollow: true },
  ];
  return { svg, keys };
}
