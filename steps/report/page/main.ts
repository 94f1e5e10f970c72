// The report's entry point in the browser.
import { messageOf } from '../../lib/errors.ts';
import { hasComposition } from './composition.ts';
import { ReadBrowser } from './sections/browser.ts';
import { designSections } from './sections/designs.ts';
import { examplesSection } from './sections/examples.ts';
import { featureSections } from './sections/features.ts';
import { findingsSection } from './sections/findings.ts';
import { methodsSection } from './sections/methods.ts';
import { moleculeSections } from './sections/molecules.ts';
import { linkedTranscript } from './sections/read-link.ts';
import { readsSection } from './sections/reads.ts';
import { residuesSection } from './sections/residues.ts';
import { loadTranscripts } from './sections/selection.ts';
import { tailsSection } from './sections/tails.ts';
import { TranscriptSection } from './sections/transcripts.ts';
import { trustSection } from './sections/trust/section.ts';
import style from './style.css' with { type: 'text' };
import { loadBlock } from './ui/blocks.ts';
import { element, empty, withProperties } from './ui/dom.ts';
import { drawNow } from './ui/figure.ts';

function navigation(sections: HTMLElement[]): HTMLElement {
  const links = sections.map(({ id }) => withProperties(element('a', id), { href: `#${id}` }));
  return element('nav', element('strong', 'foxtail'), ...links);
}

async function showReport(): Promise<void> {
  const [overview, transcripts, examples] = await Promise.all([
    loadBlock('overview'),
    loadTranscripts(),
    loadBlock('examples'),
  ]);
  // `view` also shows reports from before there were levels.
  overview.level ??= 'transcript';
  const browser =
    'served' in document.documentElement.dataset ? new ReadBrowser(overview) : undefined;
  const comparison = new TranscriptSection(overview, transcripts, browser?.browse.bind(browser));
  await comparison.show();
  const sections = [
    findingsSection(
      overview,
      ({ comparison: index, base, id }) => void comparison.show(index, base, id),
    ),
    await trustSection(
      overview,
      transcripts,
      (index, id) => void comparison.show(index, overview.comparisons[index]!.base, id),
    ),
    readsSection(overview),
    ...moleculeSections(overview),
    residuesSection(overview),
    tailsSection(overview),
    ...designSections(overview),
    comparison.node,
    ...featureSections(overview),
    ...(overview.samples.some(hasComposition) ? [examplesSection(examples)] : []),
    ...(browser ? [browser.node] : []),
    methodsSection(overview),
  ];
  document.body.append(navigation(sections), element('main', ...sections));
  drawNow(document.body);
  // Paper has a width of its own, and is laid out before any observer gets its turn.
  matchMedia('print').addEventListener('change', () => drawNow(document.body));
  // The browser looked for this anchor before it was there.
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
  function followLink(): void {
    const id = linkedTranscript(location.hash);
    if (id !== undefined) browser?.browse(id);
  }
  followLink();
  addEventListener('hashchange', followLink);
  document.body.dataset.ready = '';
}

document.head.append(element('style', style));
showReport().catch((error: unknown) => {
  const remedy = 'Open it in a browser of 2023 or later, or write the report again.';
  document.body.prepend(empty(`This report could not be shown (${messageOf(error)}). ${remedy}`));
  console.error(error);
});
