import * as Plot from '@observablehq/plot';
import type { Lengths } from '../data.ts';
import { total } from '../words.ts';
import type { Drawing, Key } from './compose.ts';
import { dashed, type Look } from './signs.ts';
import { bottomAxis, FAINT, frame, leftAxis, namedRows } from './theme.ts';

export interface Series extends Key {
  bins: number[];
  /** What the bins are shares of; by default their sum. */
  whole?: number;
}

export interface HistogramSpec {
  series: Series[];
  from?: number;
  binWidth: number;
  xAxis: string;
  yAxis: string;
  height?: number;
}

/** Outlines of histograms over each other, each in percent of its own whole. */
export function histograms(spec: HistogramSpec, width: number): Drawing {
  const { from = 0, binWidth } = spec;
  const series = dashed(spec.series).filter(({ bins, whole = total(bins) }) => whole > 0);
  const marks = series.flatMap(({ bins, color, dashes, whole = total(bins) }) => {
    const points = [...bins, bins.at(-1)!].map((count, bin) => ({
      x: from + bin * binWidth,
      y: (100 * count) / whole,
    }));
    const shape = { x: 'x', y: 'y', curve: 'step-after' } as const;
    return [
      Plot.areaY(points, { ...shape, fill: color, fillOpacity: series.length > 2 ? 0 : 0.1 }),
      Plot.line(points, {
        ...shape,
        stroke: color,
        strokeWidth: 1.75,
        strokeDasharray: dashes,
        strokeLinecap: 'butt',
      }),
    ];
  });
  const end = from + binWidth * spec.series[0]!.bins.length;
  const svg = Plot.plot({
    ...frame(width, spec.height ?? 260),
    marginLeft: 34,
    x: { ...bottomAxis(spec.xAxis, width), domain: [from, end] },
    y: { ...leftAxis(spec.yAxis), nice: true, ...(series.length === 0 && { domain: [0, 100] }) },
    marks: [Plot.ruleY([0], { stroke: FAINT }), ...marks],
  });
  return { svg, keys: series };
}

/** A box between the quartiles for each row, with its shape at the median and whiskers to the 5% and 95% quantiles. */
export function boxes(
  rows: (Look & { name: string; lengths: Pick<Lengths, 'quantiles'> })[],
  width: number,
): Element {
  const drawn = rows.flatMap(({ name, color, symbol, lengths }, row) => {
    const [low, lower, median, upper, high] = lengths.quantiles;
    const tip = `${name}: median ${median} nt, quartiles ${lower} and ${upper}`;
    return median === undefined
      ? []
      : [{ row, color, symbol, low, lower, median, upper, high, tip }];
  });
  return Plot.plot({
    ...namedRows(
      rows.map(({ name }) => name),
      width,
    ),
    marginRight: 68,
    x: { ...bottomAxis('Tail length (nt)', width), zero: true, nice: true, grid: true },
    marks: [
      Plot.ruleY(drawn, { y: 'row', x1: 'low', x2: 'high', stroke: 'color', strokeWidth: 1.5 }),
      Plot.barX(drawn, { y: 'row', x1: 'lower', x2: 'upper', fill: 'color', rx: 2, title: 'tip' }),
      Plot.dot(drawn, {
        y: 'row',
        x: 'median',
        symbol: 'symbol',
        r: 4,
        fill: 'white',
        stroke: 'color',
      }),
      Plot.text(drawn, {
        y: 'row',
        text: ({ median }: { median: number }) => `${median} nt`,
        frameAnchor: 'right',
        textAnchor: 'end',
        dx: 66,
      }),
    ],
  });
}
