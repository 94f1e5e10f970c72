import * as Plot from '@observablehq/plot';
import type { Route } from '../../../lib/exchange/results/sample.ts';
import { tiled } from './compose.ts';
import { frame } from './theme.ts';

/** The cosine and the sine of the sum of the angles of each pair of points, row by row. */
export function angularFields(values: number[], route: Route): [number[], number[]] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  // The sliding route's values are in [-1, 1] already, and go to its model as they are.
  const cosines =
    route === 'sliding'
      ? values
      : values.map((value) => (2 * value - low - high) / (high - low) || 0);
  const sines = cosines.map((cosine) => Math.sqrt(Math.max(0, 1 - cosine * cosine)));
  const field = (cell: (i: number, j: number) => number): number[] =>
    values.flatMap((_, i) => values.map((_, j) => cell(i, j)));
  return [
    field((i, j) => cosines[i]! * cosines[j]! - sines[i]! * sines[j]!),
    field((i, j) => cosines[i]! * sines[j]! + sines[i]! * cosines[j]!),
  ];
}

export function fieldPlots(values: number[], route: Route, width: number): Element {
  const side = Math.min(240, Math.floor(width / 2));
  const plots = angularFields(values, route).map((field, channel) =>
    Plot.plot({
      ...frame(side, side + 10),
      ...{ marginTop: 22, marginRight: 12, marginBottom: 0, marginLeft: 0 },
      axis: null,
      y: { reverse: true },
      color: { scheme: 'cividis', domain: [-1, 1] },
      marks: [
        Plot.raster(field, {
          width: values.length,
          height: values.length,
          imageRendering: 'pixelated',
        }),
        Plot.text([channel === 0 ? 'Cosine field' : 'Sine field'], {
          frameAnchor: 'top-left',
          dy: -17,
        }),
      ],
    }),
  );
  return tiled(document, plots, 2);
}
