// The pore caller's fitted path, drawn over the signal.
import * as Plot from '@observablehq/plot';
import type { FittedStep } from '../../../lib/exchange/results/sample.ts';
import type { Span } from '../data.ts';
import type { Key } from './compose.ts';

const KINDS: Record<FittedStep['kind'], Key> = {
  tail: { label: 'Fitted: plain tail', color: '#e69f00', dashes: '2 1' },
  residue: { label: 'Fitted: a residue in the pore', color: '#e6194b', dashes: 'none' },
  artefact: { label: 'Fitted: no residue explains it', color: '#9467bd', dashes: '5 3' },
};

/** The signal is drawn in this under a path, which has to stand out. */
export const UNDER_PATH = '#7d8590';

export function pathMarks(
  path: FittedStep[],
  [from, to]: Span,
): { mark: Plot.Markish; keys: Key[] } {
  const steps = path
    .map(({ start, end, kind, level }) => ({
      x1: Math.max(from, start),
      x2: Math.min(to, end),
      level,
      color: KINDS[kind].color,
    }))
    .filter(({ x1, x2 }) => x1 < x2);
  const channels = { y: 'level', x1: 'x1', x2: 'x2', stroke: 'color' };
  const keys = Object.values(KINDS).filter((key) => steps.some(({ color }) => color === key.color));
  return {
    mark: keys.map(({ color, dashes }) =>
      Plot.ruleY(
        steps.filter((step) => step.color === color),
        { ...channels, strokeWidth: 2.5, strokeDasharray: dashes, ariaDescription: 'Fitted path' },
      ),
    ),
    keys,
  };
}
