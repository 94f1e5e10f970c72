import * as Plot from '@observablehq/plot';
import { CLASSES } from '../../../lib/exchange/results/labels.ts';
import type { Example, Span } from '../data.ts';
import type { Drawing } from './compose.ts';
import { pathMarks, UNDER_PATH } from './path.ts';
import { BASE_COLORS, bottomAxis, frame, INK, leftAxis } from './theme.ts';
import { tracePoints, windowMarks } from './trace.ts';

const MOVE_COLOR = '#aa3377';

/** The runs of equal pseudomoves that are not 0. */
function runsOf(moves: number[]): { from: number; to: number; move: number }[] {
  const runs: { from: number; to: number; move: number }[] = [];
  moves.forEach((move, index) => {
    if (move === 0) return;
    if (move === moves[index - 1]) runs.at(-1)!.to++;
    else runs.push({ from: index, to: index + 1, move });
  });
  return runs;
}

function direction({ tailType }: Example): string {
  return tailType === 'polyA' ? '5′ → 3′' : '3′ → 5′';
}

/** The tail as the detector saw it, with pseudomoves as ticks along the top and the bottom. */
export function tailPlot(read: Example, chosen: number, width: number): Drawing {
  const whole: Span = [0, read.tail.length];
  const isRaw = read.route !== 'detector';
  const fitted = pathMarks(read.path ?? [], whole);
  const windows = read.windows.map((window) => ({
    ...window,
    span: [window.start, window.start + window.values.length] as Span,
  }));
  const runs = runsOf(read.pseudomoves);
  const trace = tracePoints(read.tail, whole, width);
  const levels = trace.map(([, value]) => value);
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const gap = 0.06 * (high - low) || 1;
  const levelOf = ({ move }: { move: number }): number => (move > 0 ? high + gap : low - gap);
  const svg = Plot.plot({
    ...frame(width, 304),
    marginTop: 42,
    x: {
      ...bottomAxis(`${isRaw ? 'Sample' : 'Point'} along the tail, ${direction(read)}`, width),
      domain: whole,
    },
    y: { ...leftAxis('Signal (raw units)'), inset: 6, tickFormat: 'd' },
    marks: [
      ...windowMarks(windows, whole, width - 64, chosen),
      Plot.ruleY(runs, { y: levelOf, x1: 'from', x2: 'to', stroke: MOVE_COLOR, strokeWidth: 6 }),
      Plot.line(trace, { stroke: read.path ? UNDER_PATH : INK, strokeWidth: 1 }),
      fitted.mark,
    ],
  });
  const bases = CLASSES.filter((base) => windows.some((window) => window.prediction === base));
  const keys = [
    ...bases.map((base) => ({ label: `Window called ${base}`, color: BASE_COLORS[base] })),
    ...fitted.keys,
    ...(isRaw
      ? []
      : [{ label: 'Pseudomove: up at the top, down at the bottom', color: MOVE_COLOR }]),
  ];
  return { svg, keys };
}
