import * as Plot from '@observablehq/plot';
import type { Overview } from '../data.ts';
import type { Batch, SampleMap } from '../trust-data.ts';
import type { Drawing } from './compose.ts';
import { labelMarks } from './points.ts';
import { groupLook, groupSigns } from './signs.ts';
import { bottomAxis, FAINT, frame, INK, leftAxis, shortened } from './theme.ts';

const HEIGHT = 320;
const MARGINS = { marginTop: 26, marginRight: 16, marginBottom: 30, marginLeft: 8 };
/** Pixels kept free around the points, for their labels. */
const INSET = { x: 44, y: 30 };

/** A, B, ... Z, and then numbers. */
const letterOf = (index: number): string =>
  index < 26 ? String.fromCharCode(65 + index) : String(index + 1);

/** Both axes have one scale, so that distances mean the same in every direction. */
export function sampleMap(
  { points, shares }: SampleMap,
  { samples, groups }: Pick<Overview, 'samples' | 'groups'>,
  batch: Batch | undefined,
  width: number,
): Drawing {
  const levels = [...new Set(points.map(({ sample }) => batch?.values[sample] ?? ''))].filter(
    Boolean,
  );
  const dots = points.map(({ sample, x, y }) => {
    const { name, groupIndex } = samples[sample]!;
    const value = batch?.values[sample];
    const letter = value ? letterOf(levels.indexOf(value)) : '';
    const tip = [name, groups[groupIndex]!.name, value].filter(Boolean).join(', ');
    return { x, y, name, letter, tip, groupIndex, ...groupLook(groupIndex) };
  });
  const room = {
    x: width - MARGINS.marginLeft - MARGINS.marginRight - 2 * INSET.x,
    y: HEIGHT - MARGINS.marginTop - MARGINS.marginBottom - 2 * INSET.y,
  };
  const extent = (axis: 'x' | 'y'): [number, number] => [
    Math.min(...dots.map((dot) => dot[axis])),
    Math.max(...dots.map((dot) => dot[axis])),
  ];
  const perPixel = Math.max(
    ...(['x', 'y'] as const).map((axis) => (extent(axis)[1] - extent(axis)[0]) / room[axis]),
  );
  const scale = (axis: 'x' | 'y'): Plot.ScaleOptions => {
    const [middle, reach] = [(extent(axis)[0] + extent(axis)[1]) / 2, (perPixel * room[axis]) / 2];
    return { domain: [middle - reach, middle + reach], inset: INSET[axis], ticks: [], grid: false };
  };
  const [first, second] = shares.map(
    (share, at) => `Component ${at + 1} (${Math.round(100 * share)}% of the variance)`,
  );
  const place = { x: 'x', y: 'y' };
  const isLettered = levels.length > 0;
  const svg = Plot.plot({
    ...frame(width, HEIGHT),
    ...MARGINS,
    x: { ...bottomAxis(first!, width), ...scale('x'), labelOffset: 22 },
    y: { ...leftAxis(second!), ...scale('y') },
    marks: [
      Plot.frame({ stroke: FAINT }),
      Plot.dot(dots, {
        ...place,
        symbol: 'symbol',
        r: isLettered ? 9 : 5.5,
        stroke: 'color',
        fill: 'color',
        fillOpacity: isLettered ? 0.15 : 0.85,
        title: 'tip',
      }),
      Plot.text(dots, {
        ...place,
        text: 'letter',
        fill: INK,
        fontSize: 10,
        fontWeight: 700,
        pointerEvents: 'none',
      }),
      // The samples farthest out are named first, since they are the ones to look into.
      ...labelMarks(
        dots.toSorted((a, b) => Math.hypot(b.x, b.y) - Math.hypot(a.x, a.y)),
        ({ name }) => shortened(name, 12),
        ({ x, y }) => [x / perPixel, y / perPixel],
        { most: 24, height: isLettered ? 19 : 15 },
      ),
    ],
  });
  const shown = [...new Set(dots.map(({ groupIndex }) => groupIndex))];
  const letters = levels.map((level, at) => ({
    label: `${batch!.name} ${level}`,
    color: INK,
    letter: letterOf(at),
  }));
  return { svg, keys: [...groupSigns(groups, shown), ...letters] };
}
