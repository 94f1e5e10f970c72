// The live page: asks for the status every two seconds, and draws it when it has changed.
import { grouped, percent } from '../../../lib/wording.ts';
import style from '../../../report/page/style.css' with { type: 'text' };
import { columns, element, empty, fill, section } from '../../../report/page/ui/dom.ts';
import { drawNow } from '../../../report/page/ui/figure.ts';
import { plotsOf } from './plots.ts';
import { describeFiles, describeLengths, describeShare, describeTimeLeft } from './status.ts';
import type { Status } from './status.ts';

const REFRESH_MS = 2000;

function table(headings: string[], rows: string[][]): HTMLElement {
  const row = (tag: 'th' | 'td', cells: string[]): HTMLElement =>
    element('tr', ...cells.map((cell, at) => element(at === 0 ? `${tag}.text` : tag, cell)));
  const body = element('tbody', ...rows.map((cells) => row('td', cells)));
  return element('div.scroll', element('table', element('thead', row('th', headings)), body));
}

function samplesTable({ samples, control }: Status): HTMLElement {
  const headings = ['Sample', 'Reads', 'Analysed tails', 'Yield', 'Median tail (quartiles)'];
  return table(
    [...headings, 'Decorated (95% interval)', ...(control ? [`Background: ${control}`] : [])],
    samples.map((sample) => [
      sample.name,
      grouped(sample.reads),
      grouped(sample.analysed),
      percent(sample.analysed, sample.reads),
      describeLengths(sample.lengths),
      describeShare(sample),
      ...(sample.control ? [describeShare(sample.control)] : []),
    ]),
  );
}

function goalsSection({ goals }: Status): HTMLElement {
  const rows = goals.map((one) => [one.sample, one.goal, one.reached, describeTimeLeft([one])]);
  const lead = `All goals together: ${describeTimeLeft(goals)}.`;
  return section(
    'until',
    'Until there is enough',
    lead,
    table(['Sample', 'Goal', 'Now', 'At the present rate'], rows),
  );
}

const state = element('span');
const main = element('main');
let drawn = '';

function draw(status: Status): void {
  state.textContent = status.state;
  const hasTails = status.samples.some(({ analysed }) => analysed > 0);
  fill(
    main,
    section(
      'samples',
      'The run so far',
      `${status.folder}: ${describeFiles(status)}`,
      ...status.notices.map((notice) => element('p.notice.warning', notice)),
      samplesTable(status),
      element(
        'p.caption',
        'These shares are before reclassification. Conditions are compared only at the end, since looking again and again would spoil the tests.',
      ),
    ),
    status.goals.length > 0 && goalsSection(status),
    section(
      'course',
      'Over the run',
      undefined,
      hasTails ? columns(...plotsOf(status.samples)) : empty('No tail has been analysed yet.'),
    ),
  );
  drawNow(main);
  document.body.dataset.ready = '';
}

async function refresh(): Promise<void> {
  const text = await fetch('status')
    .then((reply) => reply.text())
    .catch(() => '');
  if (!text) state.textContent = 'The watch has ended. See its terminal, and report.html.';
  else if (text !== drawn) draw(JSON.parse(text) as Status);
  drawn = text;
  setTimeout(() => void refresh(), REFRESH_MS);
}

document.head.append(element('style', style));
document.body.append(element('nav', element('strong', 'foxtail watch'), state), main);
void refresh();
