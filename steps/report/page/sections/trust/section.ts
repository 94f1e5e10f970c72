import { hasComposition } from '../../composition.ts';
import type { Overview } from '../../data.ts';
import { backgroundPlot } from '../../plots/background.ts';
import { sampleMap } from '../../plots/sample-map.ts';
import { SUBJECTS, type Subject, type Trust } from '../../trust-data.ts';
import { loadBlock } from '../../ui/blocks.ts';
import { dropdown, field, toolbar } from '../../ui/controls.ts';
import { columns, element, empty, fill, section } from '../../ui/dom.ts';
import { drawNow } from '../../ui/figure.ts';
import { nameOf, unpackColumns, type Transcripts } from '../selection.ts';
import { comparisonChecks } from './comparison.ts';
import { checkPanel, question, reading } from './readings.ts';

const TITLE = 'Can I trust this?';

/** Goes to a transcript, as one comparison has it. */
type GoTo = (comparison: number, id: string) => void;

function replicates(overview: Overview, { batches, replicates: panels }: Trust): HTMLElement {
  const { level } = overview;
  const by: Record<Subject, [title: string, what: string]> = {
    composition: ['Samples by their residues', `rates of C, G and U in the deepest ${level}s`],
    length: ['Samples by their tail lengths', `tail lengths in the deepest ${level}s`],
  };
  const measured = SUBJECTS.filter(
    (subject) => subject === 'length' || overview.samples.some(hasComposition),
  );
  if (measured.every((subject) => !panels[subject].data))
    return question('replicates', reading(panels.length));
  const maps = columns();
  function show(index: number): void {
    const batch = batches[index];
    const figures = measured.map((subject) => {
      const [title, what] = by[subject];
      const caption = `Samples lie close if they have like ${what}, so replicates should lie together. Shapes are groups${batch ? `, and letters give the ${batch.name}` : ''}.`;
      return checkPanel(panels[subject], { title, caption }, (map, width) =>
        sampleMap(map, overview, batch, width),
      );
    });
    fill(maps, ...figures);
    if (maps.isConnected) drawNow(maps);
  }
  show(0);
  const names = batches.map(({ name }) => name);
  return question(
    'replicates',
    names.length > 1 && toolbar(field('Mark by', dropdown(names, show))),
    maps,
  );
}

function background(overview: Overview, trust: Trust): HTMLElement {
  const spec = {
    title: 'Each sample beside the control',
    caption:
      'The control’s tails are pure A, so all of its calls are false, and a sample’s rate means little unless it stands well clear. Lines are 95% intervals, and the control’s rate is in brackets.',
  };
  return question(
    'background',
    checkPanel(trust.background, spec, (rows, width) => backgroundPlot(rows, overview, width)),
  );
}

async function comparisons(
  overview: Overview,
  transcripts: Transcripts,
  goTo: GoTo,
): Promise<HTMLElement[]> {
  if (overview.comparisons.length === 0) {
    const reasons = {
      calibration: 'Nothing was compared, so there is no test to check.',
      cause: 'Nothing was compared, so there is no change to explain.',
      limits: 'Nothing was compared, so no change could have been seen.',
    };
    const unanswered = Object.entries(reasons).map(([key, text]) =>
      question(key as keyof typeof reasons, reading({ verdict: 'none', text })),
    );
    return [element('div.columns.narrow', ...unanswered)];
  }
  const content = element('div.stack');
  let latest = 0;
  async function show(index: number): Promise<void> {
    latest = index;
    const changes = unpackColumns(await loadBlock(`changes-${index}`));
    if (latest !== index) return;
    const source = {
      changes,
      nameOf: (at: number) => (at < transcripts.ids.length ? nameOf(transcripts, at) : undefined),
      choose: (at: number) => goTo(index, transcripts.ids[at]!),
    };
    fill(content, ...comparisonChecks(overview, index, source));
    if (content.isConnected) drawNow(content);
  }
  await show(0);
  const names = overview.comparisons.map((one) => `${one.condition2} against ${one.condition1}`);
  const picker = dropdown(names, (index) => void show(index));
  return names.length > 1 ? [toolbar(field('Check the tests of', picker)), content] : [content];
}

export async function trustSection(
  overview: Overview,
  transcripts: Transcripts,
  goTo: GoTo,
): Promise<HTMLElement> {
  const { trust } = overview;
  if (!trust) {
    const why =
      'This report is from a version without these checks. Run foxtail again to get them.';
    return section('trust', TITLE, undefined, empty(why));
  }
  return section(
    'trust',
    TITLE,
    'Five checks to make before you read the lists. A tick means that a check found nothing wrong, which is not proof.',
    replicates(overview, trust),
    ...(await comparisons(overview, transcripts, goTo)),
    background(overview, trust),
  );
}
