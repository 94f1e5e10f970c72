// How each sample's figures have moved over the run.
import * as Plot from '@observablehq/plot';
import { wilsonInterval } from '../../../lib/stats/shares.ts';
import { dashed } from '../../../report/page/plots/signs.ts';
import { bottomAxis, frame, groupColor, leftAxis } from '../../../report/page/plots/theme.ts';
import { figure } from '../../../report/page/ui/figure.ts';
import { LENGTH_STEP, type Moment, type SampleStatus } from './status.ts';

/** A value, and any band around it. */
type Reading = [value: number, low?: number, high?: number];
type Line = [x: number, ...Reading][];

function lines(
  titles: [title: string, x: string, y: string],
  samples: SampleStatus[],
  lineOf: (sample: SampleStatus) => Line,
): HTMLElement {
  const [title, xLabel, yLabel] = titles;
  const keys = dashed(
    samples.map(({ name }, index) => ({ label: name, color: groupColor(index) })),
  );
  const marks = samples.flatMap((sample, index) => {
    const { color, dashes } = keys[index]!;
    const points = lineOf(sample).map(([x, y, low = y, high = y]) => ({ x, y, low, high }));
    return [
      Plot.areaY(points, { x: 'x', y1: 'low', y2: 'high', fill: color, fillOpacity: 0.12 }),
      Plot.line(points, { x: 'x', y: 'y', stroke: color, strokeDasharray: dashes }),
      Plot.dot(points.slice(-1), { x: 'x', y: 'y', fill: color, title: () => sample.name }),
    ];
  });
  return figure({
    title,
    draw: (width) => ({
      svg: Plot.plot({
        ...frame(width, 240),
        x: bottomAxis(xLabel, width),
        y: { ...leftAxis(yLabel), zero: true },
        marks,
      }),
      keys: keys.length > 1 ? keys : [],
    }),
  });
}

export function plotsOf(samples: SampleStatus[]): HTMLElement[] {
  const start = Math.min(...samples.flatMap(({ history }) => history[0]?.time ?? []));
  const overTime = (title: string, unit: string, read: (moment: Moment) => Reading): HTMLElement =>
    lines([title, 'Minutes since the first file', unit], samples, ({ history }) =>
      history
        .filter(({ analysed }) => analysed > 0)
        .map((moment) => [(moment.time - start) / 60_000, ...read(moment)]),
    );
  return [
    overTime('Analysed tails', 'Reads', ({ analysed }) => [analysed]),
    overTime('Yield of tails', '% of reads', ({ analysed, reads }) => [(100 * analysed) / reads]),
    overTime('Decorated share, with its 95% interval', '% of tails', ({ decorated, analysed }) => {
      const [low, high] = wilsonInterval(decorated, analysed);
      return [(100 * decorated) / analysed, 100 * low, 100 * high];
    }),
    overTime('Median tail length, with the quartiles', 'nt', ({ lengths: [low, median, high] }) => [
      median!,
      low,
      high,
    ]),
    lines(['Tail lengths', 'Tail length (nt)', '% of tails'], samples, ({ histogram, analysed }) =>
      histogram.map((count, step) => [(step + 0.5) * LENGTH_STEP, (100 * count) / analysed]),
    ),
  ];
}
