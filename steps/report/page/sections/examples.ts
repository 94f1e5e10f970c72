import type { Example } from '../data.ts';
import { residueList } from '../words.ts';
import { button, dropdown, field, toolbar } from '../ui/controls.ts';
import { element, empty, facts, fill, section } from '../ui/dom.ts';
import { drawNow } from '../ui/figure.ts';
import { preparedTail } from './prepared-tail.ts';

export function examplesSection(examples: Example[]): HTMLElement {
  const title = 'The signal behind a call';
  if (examples.length === 0) {
    const message =
      'There is no example: no read has a candidate window, or none came with its signal.';
    return section('examples', title, undefined, empty(message));
  }
  const panel = element('div.stack.panel');
  const labels = examples.map(
    ({ sample, windows }, index) =>
      `${index + 1}. ${sample}: ${residueList(windows) || 'no residue'}`,
  );
  const picker = dropdown(labels, show);

  function show(index: number): void {
    picker.selectedIndex = (index + examples.length) % examples.length;
    const read = examples[picker.selectedIndex]!;
    const about = facts([
      ['Read', element('code', read.readname)],
      ['Sample', read.sample],
      ['Aligned to', read.contig !== '*' && read.contig],
      ['Tail', `${read.polyaLength} nt`],
      ['Strand', read.tailType],
    ]);
    fill(panel, about, ...preparedTail(read));
    drawNow(panel);
  }

  show(0);
  const step = (by: number) => () => show(picker.selectedIndex + by);
  const lead = element(
    'span',
    'Reads drawn at random from those with a candidate window, decorated ones first. To see any read, run ',
    element('code', 'foxtail view'),
    ' on the results.',
  );
  const controls = toolbar(
    field('Example', picker),
    element('div.chips', button('Previous', step(-1), 'chip'), button('Next', step(1), 'chip')),
  );
  return section('examples', title, lead, controls, panel);
}
