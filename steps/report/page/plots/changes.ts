// A dot for each transcript: its change against its depth, or its two changes against each other.
import * as Plot from '@observablehq/plot';
import { DIFFERS, type Changes, type Subject, type Trend } from '../trust-data.ts';
import type { Drawing } from './compose.ts';
import { labelMarks, NOT_SIGNIFICANT, onChoice, thinned, type ToPixels } from './points.ts';
import type { Key } from './signs.ts';
import {
  bottomAxis,
  CLASS_COLORS,
  FAINT,
  frame,
  INK,
  leftAxis,
  readsAxis,
  shortened,
} from './theme.ts';

const HEIGHT = 300;
const UNCHANGED: Key = {
  label: 'Not significant',
  color: NOT_SIGNIFICANT,
  symbol: 'circle',
  isHollow: true,
};
/** By `differs`. */
const KINDS: Key[] = [
  UNCHANGED,
  { label: 'Composition differs', color: CLASS_COLORS.decorated, symbol: 'circle' },
  { label: 'Length differs', color: '#0072b2', symbol: 'square' },
  { label: 'Both differ', color: INK, symbol: 'diamond' },
];
/** In log2. An axis reaches at least this far, so that noise does not fill it. */
const LEAST_REACH: Record<Subject, number> = { composition: 1, length: 0.25 };

export interface ChangeSource {
  changes: Changes<number[]>;
  /** Undefined for a transcript that the page does not hold. */
  nameOf: (transcript: number) => string | undefined;
  choose: (transcript: number) => void;
}

interface Point {
  transcript: number;
  x: number;
  y: number;
  kind: number;
}

/** A ratio of 0 or infinity stands at the edge. */
function axisOf(changes: Changes<number[]>, subject: Subject): { reach: number; values: number[] } {
  const sizes = changes[subject].filter(Number.isFinite).map(Math.abs);
  const reach = 1.15 * sizes.reduce((a, b) => Math.max(a, b), LEAST_REACH[subject]);
  return { reach, values: changes[subject].map((one) => Math.max(-reach, Math.min(reach, one))) };
}

function scatter(
  { nameOf, choose }: ChangeSource,
  all: Point[],
  toPixels: ToPixels,
  options: Plot.PlotOptions & { under: Plot.Markish[]; over?: Plot.Markish[] },
): Drawing {
  const points = all.filter(({ x, y }) => !Number.isNaN(x + y));
  const drawn = thinned(points, toPixels, ({ kind }) => kind).sort((a, b) => a.kind - b.kind);
  const named = drawn.filter(({ transcript }) => nameOf(transcript) !== undefined);
  const leaders = points.filter(({ kind, transcript }) => kind > 0 && nameOf(transcript));
  const isCrowded = drawn.length > 300;
  const place = { x: 'x', y: 'y' };
  const svg = Plot.plot({
    ...options,
    r: { type: 'identity' },
    marks: [
      ...options.under,
      Plot.dot(drawn, {
        ...place,
        sort: null,
        r: ({ kind }: Point) => (isCrowded ? 1.8 : 3) + (kind > 0 ? 0.8 : 0),
        symbol: ({ kind }: Point) => KINDS[kind]!.symbol,
        fill: ({ kind }: Point) => (kind > 0 ? KINDS[kind]!.color : 'none'),
        stroke: ({ kind }: Point) => (kind > 0 ? 'none' : NOT_SIGNIFICANT),
        strokeWidth: isCrowded ? 0.6 : 1,
        fillOpacity: 0.85,
      }),
      ...(options.over ?? []),
      ...labelMarks(leaders.slice(0, 5), (one) => shortened(nameOf(one.transcript)!, 14), toPixels),
      Plot.tip(
        named,
        Plot.pointer({ ...place, title: (one: Point) => nameOf(one.transcript), maxRadius: 16 }),
      ),
    ],
  });
  onChoice(svg, choose);
  return { svg, keys: KINDS.filter((_, kind) => drawn.some((point) => point.kind === kind)) };
}

export function depthPlot(
  source: ChangeSource,
  { subject, effect, trend }: { subject: Subject; effect: string; trend: Trend },
  width: number,
): Drawing {
  const { transcript, reads, differs } = source.changes;
  const { reach, values } = axisOf(source.changes, subject);
  const points = values.map((y, at) => {
    return { transcript: transcript[at]!, x: reads[at]!, y, kind: differs[at]! & DIFFERS[subject] };
  });
  const x = readsAxis(reads, width);
  const span = Math.log(x.domain[1] / x.domain[0]);
  const toPixels: ToPixels = (point) => [
    (Math.log(point.x) / span) * (width - 70),
    (point.y / reach / 2) * (HEIGHT - 68),
  ];
  const { svg, keys = [] } = scatter(source, points, toPixels, {
    ...frame(width, HEIGHT),
    x,
    y: { ...leftAxis(`log₂ ${effect.toLowerCase()}`), domain: [-reach, reach], inset: 5 },
    under: [Plot.ruleY([0], { stroke: FAINT })],
    over: [
      Plot.line(trend, { stroke: 'white', strokeWidth: 5 }),
      Plot.line(trend, { stroke: INK, strokeWidth: 2 }),
    ],
  });
  const median = trend.length > 1 ? [{ label: 'Median', color: INK, dashes: 'none' }] : [];
  return { svg, keys: [...keys, ...median] };
}

export function causePlot(
  source: ChangeSource,
  { effect, allowsForLength }: { effect: string; allowsForLength: boolean },
  width: number,
): Drawing {
  const { transcript, differs } = source.changes;
  const [across, up] = [axisOf(source.changes, 'length'), axisOf(source.changes, 'composition')];
  const points = up.values.map((y, at) => {
    return { transcript: transcript[at]!, x: across.values[at]!, y, kind: differs[at]! };
  });
  const toPixels: ToPixels = ({ x, y }) => [
    (x / across.reach / 2) * (width - 70),
    (y / up.reach / 2) * (HEIGHT - 28),
  ];
  const diagonal = { label: 'What length alone would give', color: INK, dashes: '6 3' };
  const ends = allowsForLength
    ? []
    : [-1, 1].map((side) => side * Math.min(across.reach, up.reach));
  const { svg, keys = [] } = scatter(source, points, toPixels, {
    ...frame(width, HEIGHT + 40),
    x: {
      ...bottomAxis('log₂ length ratio', width),
      domain: [-across.reach, across.reach],
      inset: 5,
    },
    y: { ...leftAxis(`log₂ ${effect.toLowerCase()}`), domain: [-up.reach, up.reach], inset: 5 },
    under: [
      Plot.ruleX([0], { stroke: FAINT }),
      Plot.ruleY([0], { stroke: FAINT }),
      Plot.line(ends, {
        x: (end) => end,
        y: (end) => end,
        stroke: INK,
        strokeDasharray: diagonal.dashes,
      }),
    ],
  });
  return { svg, keys: allowsForLength ? keys : [...keys, diagonal] };
}
