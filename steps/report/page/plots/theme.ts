// Colours that stay apart under the common colour-vision deficiencies: the bases are Okabe and
// Ito's, the groups are from Paul Tol's muted scheme.
import type { PlotOptions } from '@observablehq/plot';
import { grouped } from '../../../lib/wording.ts';

export const BASE_COLORS = { A: '#8a8f98', C: '#0072b2', G: '#e69f00', U: '#009e73' } as const;
export const CLASS_COLORS = {
  decorated: '#a8401c',
  blank: '#7d8794',
  lengthOnly: '#88ccee',
  unclassified: '#d9d5cd',
};
const GROUP_COLORS = ['#332288', '#cc6677', '#999933', '#88ccee', '#882255', '#ddcc77', '#aa4499'];

export const INK = '#1f2328';
export const MUTED = '#5f6670';
export const FAINT = '#c9ccd1';
export const FONT = "Inter, system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif";

export function baseColor(base: string): string {
  return Object.hasOwn(BASE_COLORS, base) ? BASE_COLORS[base as 'A'] : CLASS_COLORS.decorated;
}

export function groupColor(index: number): string {
  return GROUP_COLORS[index % GROUP_COLORS.length]!;
}

/** What every plot starts from. */
export function frame(width: number, height: number): PlotOptions {
  const style = { fontFamily: FONT, fontSize: '12px', color: INK, overflow: 'visible' };
  return { width, height, style, marginTop: 26, marginRight: 16, marginBottom: 42, marginLeft: 48 };
}

/** An axis title under the middle of the plot, with ticks that do not crowd a phone. */
export function bottomAxis(label: string, width: number): PlotOptions['x'] {
  const ticks = Math.max(3, Math.min(8, Math.floor(width / 90)));
  return { label, labelAnchor: 'center', labelArrow: 'none', labelOffset: 36, ticks };
}

/** A logarithmic axis for the depths of transcripts. */
export function readsAxis(
  reads: number[],
  width: number,
): PlotOptions['x'] & { domain: [number, number] } {
  const low = reads.reduce((a, b) => Math.min(a, b)) / 1.5;
  const high = reads.reduce((a, b) => Math.max(a, b)) * 1.5;
  const steps = high / low > 1000 ? [1] : high / low > 100 ? [1, 3] : [1, 2, 5];
  const ticks = Array.from({ length: 9 }, (_, power) => steps.map((step) => step * 10 ** power))
    .flat()
    .filter((tick) => tick >= low && tick <= high);
  const axis = bottomAxis('Reads a sample', width);
  return { ...axis, type: 'log', domain: [low, high], ticks, tickFormat: wholeNumber };
}

export function leftAxis(label: string): PlotOptions['y'] {
  return { label, labelArrow: 'none', grid: true, ticks: 5, tickSize: 0 };
}

const COMPACT = new Intl.NumberFormat('en-US', {
  notation: 'compact',
  maximumSignificantDigits: 4,
});
const CHARACTER_WIDTH = 7.2;

export function textWidth(text: string): number {
  return Math.ceil(text.length * CHARACTER_WIDTH);
}

/** Long names lose their middle, since samples tend to differ at their ends. */
export function shortened(text: string, length: number): string {
  const letters = [...text.replace(/\s+/g, ' ')];
  if (letters.length <= length) return letters.join('');
  const half = Math.floor((length - 1) / 2);
  return [...letters.slice(0, length - 1 - half), '…', ...letters.slice(-half)].join('');
}

/** The layout of a plot with one row for each name. Rows are addressed by index. */
export function namedRows(names: string[], width: number): PlotOptions {
  const labels = names.map((name) => shortened(name, Math.floor((0.3 * width) / CHARACTER_WIDTH)));
  const rowHeight = names.length > 24 ? 16 : names.length > 2 ? 28 : 36;
  return {
    ...frame(width, 48 + rowHeight * names.length),
    marginTop: 6,
    marginLeft: 14 + Math.max(...labels.map(textWidth)),
    y: {
      type: 'band',
      domain: names.map((_, index) => index),
      tickFormat: (index: number) => labels[index],
      tickSize: 0,
      label: null,
      padding: 0.25,
    },
  };
}

/** Labels the ticks of a count, which has no halves. */
export function wholeNumber(value: number): string {
  if (!Number.isInteger(value)) return '';
  return value < 10_000 ? grouped(value) : COMPACT.format(value);
}
