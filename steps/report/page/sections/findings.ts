import { counted } from '../../../lib/wording.ts';
import { hasComposition } from '../composition.ts';
import type { Notice, Overview, Story } from '../data.ts';
import { ratePlot } from '../plots/rates.ts';
import { groupLook, groupSigns } from '../plots/signs.ts';
import { button } from '../ui/controls.ts';
import { columns, element, folded, withProperties, type Child } from '../ui/dom.ts';
import { figure } from '../ui/figure.ts';
import { lengthsBySample } from './tails.ts';
import { answerList } from './trust/readings.ts';

const MOST_WARNINGS_IN_SIGHT = 6;

type Leader = Story['leaders'][number];

function noticeList(notices: Notice[]): Child {
  const items = notices.map(({ level, title, text }) =>
    element(`p.notice.${level}`, element('strong', title), title && ' ', text),
  );
  return items.length > 0 && element('div.notices', ...items);
}

function warnings(notices: Notice[]): Child[] {
  const rest = notices.slice(MOST_WARNINGS_IN_SIGHT);
  return [
    noticeList(notices.slice(0, MOST_WARNINGS_IN_SIGHT)),
    rest.length > 0 &&
      folded(counted(rest.length, 'more warning'), () => [noticeList(rest)], { isPrinted: true }),
  ];
}

function decoratedBySample({ samples, groups, control, level }: Overview): HTMLElement {
  const background = control && control.decorated / control.reads;
  const rates = samples.filter(hasComposition).map(({ name, groupIndex, decorated, reads }) => {
    return { name, ...groupLook(groupIndex), part: decorated, whole: reads };
  });
  const dashes = background === undefined ? '' : ' The dashed line is the control’s background.';
  return figure({
    title: 'Decorated tails in each sample',
    caption: `All ${level}s together, with 95% intervals.${dashes}`,
    draw: (width) => ({
      svg: ratePlot(rates, '% of analysed tails', width, background),
      keys: groupSigns(groups),
    }),
  });
}

export function findingsSection(overview: Overview, show: (leader: Leader) => void): HTMLElement {
  const { story, samples, groups, transcriptCount, level } = overview;
  const scope = [
    counted(samples.length, 'sample') + (groups.length > 1 ? ` in ${groups.length} groups` : ''),
    counted(transcriptCount, level),
  ];
  const isMeasured = samples.some(hasComposition);
  const subject = isMeasured ? 'C, G and U residues in poly(A) tails' : 'Poly(A) tail lengths';
  const chips = story.leaders.map((leader) => button(leader.symbol, () => show(leader), 'chip'));
  const text = element(
    'div.summary',
    element('div.prose', ...story.paragraphs.map((paragraph) => element('p', paragraph))),
    chips.length > 0 &&
      element(
        'div.field',
        element('span', `Go to a ${level} that differs`),
        element('div.chips', ...chips),
      ),
  );
  const node = element(
    'section',
    element('p.eyebrow', [subject, ...scope].join(' · ')),
    element('h1', story.headline),
    ...warnings(story.notices.filter(({ level }) => level === 'warning')),
    overview.trust && answerList(overview.trust),
    columns(text, isMeasured ? decoratedBySample(overview) : lengthsBySample(overview)),
    element('div.notes', noticeList(story.notices.filter(({ level }) => level === 'note'))),
  );
  return withProperties(node, { id: 'findings' });
}
