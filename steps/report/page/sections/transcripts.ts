import type { Base } from '../../../lib/exchange/results/analysis.ts';
import { grouped } from '../../../lib/wording.ts';
import { COUNTED_BASES, type Overview } from '../data.ts';
import { baseColor, INK, shortened } from '../plots/theme.ts';
import { volcano } from '../plots/volcano.ts';
import { capitalised, ADJUSTMENT_NAMES, baseName } from '../words.ts';
import { checkbox, dropdown, field, searchBox, segmented, toolbar } from '../ui/controls.ts';
import { columns, element, empty, fill, section, withProperties, type Child } from '../ui/dom.ts';
import { drawNow, liveFigure, type Figure } from '../ui/figure.ts';
import { DataTable } from '../ui/table.ts';
import { readLink } from './read-link.ts';
import {
  loadSelection,
  mainResults,
  nameOf,
  ranked,
  type Selection,
  type ShownTest,
  type Transcripts,
} from './selection.ts';
import { transcriptColumns } from './transcript-columns.ts';
import { transcriptPanel } from './transcript-panel.ts';

function lead({ comparisons, whyNoTest, adjust, level }: Overview): string {
  if (comparisons.length === 0) return `${whyNoTest ?? ''} Choose a ${level} to see its tails.`;
  const { base, bases } = comparisons[0]!;
  return [
    'Do the tails differ between conditions? P-values are adjusted for the number of',
    `${level}s (${ADJUSTMENT_NAMES[adjust]}).`,
    adjust === 'dbh' &&
      'Across replicates, one FDR holds over all comparisons. The adjusted p shown is the q-value that the method starts from, so one near the threshold may fall on either side.',
    base === 'all' &&
      bases.length > 1 &&
      'The findings are those for any residue; a single base shows what lies behind them.',
    comparisons.some(({ isRelative }) => isRelative) &&
      `Ratios across replicates are relative to the typical ${level}.`,
    `Choose a dot or a row to see a ${level}. A triangle marks a ratio of zero or infinity.`,
  ]
    .filter(Boolean)
    .join(' ');
}

/** The volcano plots, the table of transcripts and the chosen one, which follow each other. */
export class TranscriptSection {
  readonly node: HTMLElement;
  readonly #overview: Overview;
  readonly #transcripts: Transcripts;
  readonly #browse: ((id: string) => void) | undefined;
  readonly #controls = toolbar();
  readonly #plots = columns();
  readonly #panel = withProperties(element('div.stack.panel'), { tabIndex: -1 });
  readonly #table: DataTable<number>;
  #selection!: Selection;
  #volcanoes: Figure[] = [];
  #order: number[] = [];
  #chosen = -1;
  #query = '';
  #onlySignificant = false;
  /** Counts the loads, so that a slow one cannot overwrite a later one. */
  #loads = 0;

  /** `browse` shows a transcript's reads, where there is a read browser. */
  constructor(overview: Overview, transcripts: Transcripts, browse?: (id: string) => void) {
    this.#overview = overview;
    this.#transcripts = transcripts;
    this.#browse = browse;
    this.#table = this.#makeTable();
    const { level } = overview;
    const isCompared = overview.comparisons.length > 0;
    const content: Child[] =
      transcripts.ids.length === 0
        ? [empty(`No ${level} has an analysed read.`)]
        : [this.#controls, isCompared && this.#plots, this.#table.node, this.#panel];
    const title = isCompared ? `Which ${level}s differ` : capitalised(`${level}s`);
    this.node = section(`${level}s`, title, lead(overview), ...content);
  }

  /** Shows one comparison for one base, and goes to the transcript with this id, if any. */
  async show(comparison = 0, wanted: Base = 'all', id?: string): Promise<void> {
    const bases = this.#overview.comparisons[comparison]?.bases ?? [...COUNTED_BASES];
    const base = bases.includes(wanted) ? wanted : bases[0]!;
    const load = ++this.#loads;
    const selection = await loadSelection(this.#overview, comparison, base);
    if (load !== this.#loads || this.#transcripts.ids.length === 0) return;
    this.#selection = selection;
    this.#order = ranked(this.#transcripts, selection);
    this.#showControls(comparison, bases);
    const { tests, lengthRatios } = selection;
    this.#volcanoes = tests.map((test) =>
      this.#volcano(test, `Tails with ${baseName(base)}`, baseColor(base)),
    );
    // Beside the findings on composition, and before the pooled test.
    if (lengthRatios) this.#volcanoes.splice(1, 0, this.#volcano(lengthRatios, undefined, INK));
    this.#plots.classList.toggle('narrow', this.#volcanoes.length > 2);
    fill(this.#plots, ...this.#volcanoes.map(({ node }) => node));
    this.#filter();
    const named = id === undefined ? -1 : this.#transcripts.ids.indexOf(id);
    await this.#choose(
      [named, this.#chosen, this.#order[0]!].find((at) => at >= 0)!,
      named >= 0,
    );
    // It was asked for elsewhere on the page, so the keyboard has to follow.
    if (named >= 0) this.#panel.focus({ preventScroll: true });
  }

  #makeTable(): DataTable<number> {
    const { comparisons, transcriptCount, level } = this.#overview;
    const held = this.#transcripts.ids.length;
    const search = searchBox('Name or id', (text) => {
      this.#query = text.toLowerCase();
      this.#filter();
    });
    const significant = checkbox('Only those that differ', (isOn) => {
      this.#onlySignificant = isOn;
      this.#filter();
    });
    const cut =
      `To stay small, this page holds ${grouped(held)} of the ${grouped(transcriptCount)} ${level}s: ` +
      'those that differ, then those with the most reads. The tables in analysis/ hold all.';
    return new DataTable<number>({
      title: capitalised(`${level}s`),
      caption: held < transcriptCount ? cut : undefined,
      controls: toolbar(field('Search', search), comparisons.length > 0 && significant),
      columns: [],
      items: [],
      pageSize: 10,
      choose: (transcript) => void this.#choose(transcript, true),
    });
  }

  #showControls(index: number, bases: Base[]): void {
    const { comparisons, level } = this.#overview;
    const { base, tests, showsComposition } = this.#selection;
    const names = comparisons.map(
      ({ condition1, condition2 }) => `${condition2} against ${condition1}`,
    );
    const picker = dropdown(names, (next) => void this.show(next, base));
    picker.selectedIndex = index;
    const differing = tests.length > 0 ? comparisons[index]!.differing : undefined;
    const labels = bases.map(
      (each, at) =>
        (each === 'all' ? 'Any' : each) + (differing ? ` (${grouped(differing[at]!)})` : ''),
    );
    const choose = (at: number): void => void this.show(index, bases[at]);
    const title = differing ? `Residue (${level}s that differ)` : 'Residue';
    fill(
      this.#controls,
      names.length > 1 && field('Comparison', picker),
      showsComposition && segmented(title, labels, choose, bases.indexOf(base)),
    );
  }

  #volcano(
    { title, caption, effect, results }: ShownTest,
    subject: string | undefined,
    color: string,
  ): Figure {
    const { groups } = this.#selection;
    const [reference, other] = groups.map((group) => this.#overview.groups[group]!.name);
    const spec = {
      results,
      alpha: this.#overview.alpha,
      color,
      effect,
      axis: `log₂ ${effect.toLowerCase()}, ${shortened(other!, 14)} against ${shortened(reference!, 14)}`,
      nameOf: (transcript: number) => nameOf(this.#transcripts, transcript),
      choose: (transcript: number) => void this.#choose(transcript, true),
    };
    return liveFigure({
      title,
      subject,
      caption,
      draw: (width) => volcano({ ...spec, chosen: this.#chosen }, width),
    });
  }

  #filter(): void {
    const { ids, symbols } = this.#transcripts;
    const significant = mainResults(this.#selection)?.significant;
    const matches = (text: string): boolean => text.toLowerCase().includes(this.#query);
    const shown = this.#order.filter(
      (at) =>
        (!this.#onlySignificant || significant?.[at] === 1) &&
        (matches(ids[at]!) || matches(symbols[at]!)),
    );
    this.#table.update(
      shown,
      transcriptColumns(this.#overview, this.#transcripts, this.#selection),
    );
  }

  async #choose(transcript: number, scroll: boolean): Promise<void> {
    this.#chosen = transcript;
    this.#table.mark(transcript);
    for (const { redraw } of this.#volcanoes) redraw();
    const selection = this.#selection;
    const content = await transcriptPanel(this.#overview, this.#transcripts, selection, transcript);
    if (transcript !== this.#chosen || selection !== this.#selection) return;
    fill(this.#panel, ...content, readLink(this.#transcripts.ids[transcript]!, this.#browse));
    drawNow(this.node);
    if (scroll) this.#panel.scrollIntoView({ block: 'nearest' });
  }
}
