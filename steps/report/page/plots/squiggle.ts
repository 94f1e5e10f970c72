// The raw signal of a read. `foxtail view` draws it in the page, and `foxtail plot` in Node.
import * as Plot from '@observablehq/plot';
import { CLASSES } from '../../../lib/exchange/results/labels.ts';
import type { ReadRecord, ReadSignal } from '../view-api.ts';
import type { Drawing, Key } from './compose.ts';
import { pathMarks, UNDER_PATH } from './path.ts';
import { BASE_COLORS, bottomAxis, frame, INK, leftAxis, textWidth } from './theme.ts';
import { tracePoints, windowMarks } from './trace.ts';
import type { Span } from '../data.ts';

const PART_COLORS = { adapter: '#c3c8cf', tail: '#e9b49b', body: '#c5bfe0' };
const GIVEN_BORDER = { label: 'Border before the fit (dashed)', color: INK };
const HEIGHT = 340;
const STRIP_HEIGHT = 18;
export const SQUIGGLE_MARGINS = { marginLeft: 48, marginRight: 24 };

/** Adapter, tail and body, in the order in which they went through the pore. */
export function partsOf(read: ReadRecord, length: number): (Key & { span: Span })[] {
  const { tail, tailType } = read;
  if (!tail || tail[1] > length) return [];
  // The signal of a split read is its parent's, which holds other molecules too.
  const others = read.signalReadId === read.readname ? '' : ' and any other read';
  const adapter = { label: `Adapter${others}`, color: PART_COLORS.adapter };
  const body = { label: `Transcript body${others}`, color: PART_COLORS.body };
  const unknown = { label: 'Not oriented', color: PART_COLORS.adapter };
  const [before, after] =
    tailType === 'unidentified'
      ? [unknown, unknown]
      : tailType === 'polyA'
        ? [body, adapter]
        : [adapter, body];
  return [
    { ...before, span: [0, tail[0]] },
    { label: tailType === 'polyT' ? 'Poly(T) tail' : 'Tail', color: PART_COLORS.tail, span: tail },
    { ...after, span: [tail[1], length] },
  ];
}

/** A span with some signal on both sides, within the read. */
export function widened([from, to]: Span, margin: number, length: number): Span {
  const extra = Math.round(margin * (to - from));
  return [Math.max(0, from - extra), Math.min(length, to + extra)];
}

export function squiggle(
  read: ReadRecord,
  { raw, offset, scale, path }: ReadSignal,
  { span, width, document }: { span: Span; width: number; document: Document },
): Drawing {
  const pixels = width - SQUIGGLE_MARGINS.marginLeft - SQUIGGLE_MARGINS.marginRight;
  const trace = tracePoints(raw, span, pixels).map(([index, value]) => [
    index,
    (value + offset) * scale,
  ]);
  const parts = partsOf(read, raw.length)
    .map((part) => ({
      ...part,
      x1: Math.max(span[0], part.span[0]),
      x2: Math.min(span[1], part.span[1]),
    }))
    .filter(({ x1, x2 }) => x1 < x2);
  const roomy = parts.filter(
    ({ x1, x2, label }) => ((x2 - x1) / (span[1] - span[0])) * pixels > textWidth(label),
  );
  const windows = read.calls.flatMap((call) => (call.span ? [{ ...call, span: call.span }] : []));
  const fitted = pathMarks(path ?? [], span);
  const moved = (read.givenTail ?? []).filter(
    (at) => !read.tail?.includes(at) && at > span[0] && at < span[1],
  );
  const layout = { ...frame(width, HEIGHT), ...SQUIGGLE_MARGINS, marginTop: 42 };
  const insetTop = HEIGHT - layout.marginTop - layout.marginBottom! - STRIP_HEIGHT;
  const svg = Plot.plot({
    ...layout,
    document,
    x: { ...bottomAxis('Sample of the raw signal', width), domain: span },
    y: { ...leftAxis('Current (pA)'), insetTop: 6, insetBottom: STRIP_HEIGHT + 8 },
    marks: [
      Plot.rect(parts, { x1: 'x1', x2: 'x2', fill: 'color', fillOpacity: 0.14 }),
      ...windowMarks(windows, span, pixels),
      Plot.rect(parts, { x1: 'x1', x2: 'x2', fill: 'color', insetTop }),
      Plot.text(roomy, {
        x: ({ x1, x2 }: (typeof roomy)[number]) => (x1 + x2) / 2,
        text: 'label',
        frameAnchor: 'bottom',
        dy: -4,
        fontSize: 11,
      }),
      Plot.line(trace, {
        stroke: path ? UNDER_PATH : INK,
        strokeWidth: trace.length > pixels ? 0.7 : 1,
      }),
      fitted.mark,
      Plot.ruleX(moved, { stroke: GIVEN_BORDER.color, strokeDasharray: '4 3' }),
    ],
  });
  const bases = CLASSES.filter((base) => windows.some(({ prediction }) => prediction === base));
  const keys = bases.map((base) => ({ label: `Window called ${base}`, color: BASE_COLORS[base] }));
  return {
    svg,
    keys: [...parts, ...keys, ...fitted.keys, ...(moved.length > 0 ? [GIVEN_BORDER] : [])],
  };
}
