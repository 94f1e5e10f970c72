import * as Plot from '@observablehq/plot';
import { grouped } from '../../../lib/wording.ts';
import { share, total } from '../words.ts';
import type { Drawing, Key } from './compose.ts';
import { fillOf, hatched, withPatterns } from './signs.ts';
import { bottomAxis, namedRows, wholeNumber } from './theme.ts';

export interface BarRow {
  name: string;
  /** One for each key. */
  counts: number[];
  /** What the counts are shares of; by default their sum. */
  whole?: number;
}

export interface BarSpec {
  rows: BarRow[];
  keys: Key[];
  axis: string;
  /** Plot the counts themselves, and not percentages. */
  isCounts?: boolean;
  /** For counts that overlap, and so must not be added up. */
  isSideBySide?: boolean;
}

/** A bar for each row, stacked by key. */
export function bars(
  { rows, keys: plain, axis, isCounts, isSideBySide }: BarSpec,
  width: number,
): Drawing {
  const keys = hatched(plain);
  const pieces = rows.flatMap(({ name, counts, whole = total(counts) }, row) =>
    keys.map(({ label }, key) => {
      const count = counts[key]!;
      const size = isCounts ? count : (100 * count) / whole || 0;
      return {
        row,
        key,
        color: fillOf(keys[key]!),
        size,
        tip: `${name}\n${label}: ${grouped(count)} (${share(count, whole)})`,
      };
    }),
  );
  const layout = namedRows(
    rows.map(({ name }) => name),
    width,
  );
  const isEmpty = pieces.every(({ size }) => size === 0);
  const x = {
    ...bottomAxis(axis, width),
    grid: true,
    ...(isCounts && { tickFormat: wholeNumber }),
    ...(isEmpty && { domain: [0, 1] }),
  };
  const look = { x: 'size', fill: 'color', title: 'tip' };
  const svg = isSideBySide
    ? Plot.plot({
        ...layout,
        x: { ...x, ticks: width < 480 ? 2 : 3 },
        fx: { axis: null, padding: 0.16 },
        marks: [Plot.barX(pieces, { ...look, fx: 'key', y: 'row' })],
      })
    : Plot.plot({ ...layout, x, marks: [Plot.barX(pieces, { ...look, y: 'row' })] });
  return { svg: withPatterns(svg, keys), keys };
}
