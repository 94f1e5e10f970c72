// A check as the page shows it: how to read it, its plot, and what this run shows.
import type { Drawing } from '../../plots/compose.ts';
import {
  QUESTIONS,
  type Panel,
  type Question,
  type Reading,
  type Trust,
} from '../../trust-data.ts';
import { element, withProperties, type Child } from '../../ui/dom.ts';
import { figure, type FigureSpec } from '../../ui/figure.ts';

const VERDICTS: Record<Reading['verdict'], [sign: string, meaning: string]> = {
  good: ['✓', 'No concern'],
  caution: ['!', 'Take care'],
  none: ['–', 'Not judged'],
};

function badge(verdict: Reading['verdict']): HTMLElement {
  const [sign, meaning] = VERDICTS[verdict];
  const properties = { role: 'img', ariaLabel: meaning, title: meaning };
  return withProperties(element('span.badge', sign), properties);
}

export function reading({ verdict, text }: Omit<Reading, 'brief'>): HTMLElement {
  return element(`p.reading.${verdict}`, badge(verdict), element('span', text));
}

export function checkPanel<Data>(
  panel: Panel<Data>,
  spec: Omit<FigureSpec, 'draw'>,
  draw: (data: Data, width: number) => Drawing,
): HTMLElement {
  const { data } = panel;
  if (data === undefined) return element('div.unshown', element('h3', spec.title), reading(panel));
  const node = figure({ ...spec, draw: (width) => draw(data, width) });
  node.append(reading(panel));
  return node;
}

export function question(key: Question, ...children: Child[]): HTMLElement {
  const node = element('div.stack.question', element('h3', QUESTIONS[key]), ...children);
  return withProperties(node, { id: `trust-${key}` });
}

/** Each question with its answer in a few words, and a link to its plots. */
export function answerList({ answers }: Trust): HTMLElement {
  const items = (Object.keys(QUESTIONS) as Question[]).map((key) => {
    const { verdict, brief } = answers[key];
    const link = withProperties(element('a', QUESTIONS[key]), { href: `#trust-${key}` });
    return element(`li.reading.${verdict}`, badge(verdict), element('span', link, brief));
  });
  return withProperties(element('ul.answers', ...items), { ariaLabel: 'Can I trust this?' });
}
