import { median } from '../../lib/stats/vectors.ts';
import type { Panel } from '../page/trust-data.ts';
import { depthOf, type Tested } from './tested.ts';

const FEWEST_AT_DEPTH = 5;

export function notShown<Data>(brief: string, text: string): Panel<Data> {
  return { verdict: 'none', brief, text };
}

export function sentences(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' ');
}

export function wholePercent(share: number): string {
  return `${Math.round(100 * share)}%`;
}

/** Of the rows that have the value; NaN if none has. */
export function medianOf(rows: Tested[], value: (row: Tested) => number): number {
  return median(rows.map(value).filter((one) => !Number.isNaN(one)));
}

export function byDepth(rows: Tested[]): Tested[] {
  return rows.toSorted((a, b) => depthOf(a) - depthOf(b));
}

/** A band for each doubling of depth, from shallow to deep. Small bands join their neighbours. */
export function depthBands(rows: Tested[], fewest = FEWEST_AT_DEPTH): Tested[][] {
  const doublings = (row: Tested): number => Math.floor(Math.log2(depthOf(row)));
  const bands: Tested[][] = [];
  for (const row of byDepth(rows)) {
    const band = bands.at(-1);
    if (band && (band.length < fewest || doublings(band.at(-1)!) === doublings(row)))
      band.push(row);
    else bands.push([row]);
  }
  if (bands.length > 1 && bands.at(-1)!.length < fewest) {
    const last = bands.pop()!;
    bands.at(-1)!.push(...last);
  }
  return bands;
}
