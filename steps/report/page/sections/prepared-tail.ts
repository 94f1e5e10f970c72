// A tail as the model got it, for an example read or for one from the read browser.
import { CLASSES } from '../../../lib/exchange/results/labels.ts';
import type { Call, Example } from '../data.ts';
import { fieldPlots } from '../plots/fields.ts';
import { tailPlot } from '../plots/tail.ts';
import { baseColor } from '../plots/theme.ts';
import { FATES, MISSING } from '../words.ts';
import { element, swatch, type Child } from '../ui/dom.ts';
import { liveFigure } from '../ui/figure.ts';
import { DataTable, textColumn } from '../ui/table.ts';

const CAPTIONS: Record<Example['route'], string> = {
  detector:
    'Shrunk to a fifth. Five pseudomoves in a row, where the signal leaves its baseline, give a window to the model.',
  sliding:
    'The model reads overlapping windows along the whole tail. The best window of each call is shaded.',
  pore: 'The coloured steps are the currents that the model of the pore expects, for its best reading of the tail.',
};

/** Its items are indices into `calls`. */
export function callTable(calls: Call[], choose?: (index: number) => void): DataTable<number> {
  return new DataTable<number>({
    title: 'Windows',
    caption: choose && 'Choose one to see it. In a plot, a call in brackets is not counted.',
    items: calls.map((_, index) => index),
    pageSize: 6,
    choose,
    columns: [
      { title: 'No.', value: (at) => at + 1 },
      {
        ...textColumn('Call', (at) => calls[at]!.prediction),
        show: (at) =>
          element('span', swatch(baseColor(calls[at]!.prediction)), calls[at]!.prediction),
      },
      { title: 'Position (nt)', value: (at) => calls[at]!.position ?? undefined },
      ...CLASSES.map((title, index) => ({
        group: 'Probability',
        title,
        value: (at: number) => calls[at]!.probabilities[index],
        show: (at: number) => calls[at]!.probabilities[index]?.toFixed(2) ?? MISSING,
      })),
      textColumn('Outcome', (at) => FATES[calls[at]!.status]),
    ],
  });
}

export function preparedTail(read: Example, onChoose?: (index: number) => void): Child[] {
  const rank = ({ status }: Call): number =>
    status === 'kept' ? 0 : status === 'adenosine' ? 2 : 1;
  let chosen = read.windows.indexOf(read.windows.toSorted((a, b) => rank(a) - rank(b))[0]!);
  const tail = liveFigure({
    title: 'The tail’s signal',
    subject: read.readname,
    caption: CAPTIONS[read.route],
    draw: (width) => tailPlot(read, chosen, width),
  });
  if (chosen < 0) return [tail.node];
  const fields =
    read.route === 'pore'
      ? undefined
      : liveFigure({
          title: 'Angular fields of the chosen window',
          subject: read.readname,
          caption: 'Each pixel pairs two points of the window: dark is −1, light is 1.',
          draw: (width) => ({ svg: fieldPlots(read.windows[chosen]!.values, read.route, width) }),
        });
  const table = callTable(read.windows, (index) => {
    chosen = index;
    table.mark(index);
    tail.redraw();
    fields?.redraw();
    onChoose?.(index);
  });
  table.mark(chosen);
  return [tail.node, fields ? element('div.columns.uneven', table.node, fields.node) : table.node];
}
