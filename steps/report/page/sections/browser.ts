// The browser for every read. Only a page that `foxtail view` serves has it.
import { messageOf } from '../../../lib/errors.ts';
import { RESIDUES } from '../../../lib/exchange/results/labels.ts';
import { counted } from '../../../lib/wording.ts';
import type { Overview } from '../data.ts';
import { capitalised, reasonName, residueList } from '../words.ts';
import { dropdown, field, searchBox, toolbar } from '../ui/controls.ts';
import { element, empty, facts, fill, section, withProperties, type Child } from '../ui/dom.ts';
import { drawNow } from '../ui/figure.ts';
import { DataTable, pager, textColumn } from '../ui/table.ts';
import { FINAL_CLASSES, READS_ON_PAGE } from '../view-api.ts';
import type { ListedRead, ReadFilter, ReadPage, SignalReply } from '../view-api.ts';
import { callTable, preparedTail } from './prepared-tail.ts';
import { rawSignal } from './raw-signal.ts';

/** The server's answer, or a sentence that says why there is none. */
async function ask<Reply extends object>(path: string, query: object): Promise<Reply | string> {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  try {
    const response = await fetch(`${path}?${new URLSearchParams(given)}`);
    const reply = (await response.json()) as Reply | { error: string };
    return 'error' in reply ? reply.error : reply;
  } catch (error) {
    return `There was no answer (${messageOf(error)}). Is foxtail view still running?`;
  }
}

function describeRead(read: ListedRead, noun: string): HTMLElement {
  return facts([
    ['Read', element('code', read.readname)],
    ['Sample', read.sample],
    [noun, read.transcript],
    ['Tail', read.polyaLength !== null && read.polyaLength > 0 && `${read.polyaLength} nt`],
    ['As called', reasonName(read.reason)],
    ['Strand', read.tailType],
    ['End reason', read.endReason?.replaceAll('_', ' ')],
    ['Split from', read.signalReadId !== read.readname && element('code', read.signalReadId)],
  ]);
}

function showSignal(read: ListedRead, reply: SignalReply | string): Child[] {
  if (typeof reply === 'string')
    return [empty(reply), read.calls.length > 0 && callTable(read.calls).node];
  const raw = rawSignal(read, reply.signal);
  const zoomToWindow = (index: number): void => raw.zoomTo(read.calls[index]!.span!);
  if (!reply.prepared) return [raw.node, read.calls.length > 0 && callTable(read.calls).node];
  // The windows stand right under the raw signal, which zooms to the chosen one.
  const [tail, windows] = preparedTail(reply.prepared, zoomToWindow);
  return [raw.node, windows, tail];
}

export class ReadBrowser {
  readonly node: HTMLElement;
  readonly #filter: ReadFilter = {};
  readonly #status = withProperties(element('p.caption'), { role: 'status' });
  readonly #pager = element('div.pager');
  readonly #panel = element('div.stack.panel');
  readonly #form = element('form');
  readonly #transcript = searchBox('Whole name or id', (text) => this.#set({ transcript: text }));
  readonly #table: DataTable<ListedRead>;
  /** "Transcript" or "Gene". */
  readonly #noun: string;
  /** These count the requests, so that a slow answer cannot overwrite a later one. */
  #searches = 0;
  #choices = 0;

  constructor({ samples, level }: Overview) {
    this.#noun = capitalised(level);
    this.#table = new DataTable<ListedRead>({
      title: 'Reads on this page',
      items: [],
      choose: (read) => void this.#choose(read),
      columns: [
        {
          ...textColumn('Read', ({ readname }) => readname),
          show: ({ readname }) => element('code', readname),
        },
        textColumn('Sample', ({ sample }) => sample),
        textColumn(this.#noun, ({ transcript }) => transcript),
        { title: 'Tail (nt)', value: ({ polyaLength }) => polyaLength ?? undefined },
        textColumn('Class', (read) => capitalised(read.class)),
        textColumn('Residues', ({ calls }) => residueList(calls)),
      ],
    });
    const classes = FINAL_CLASSES.toReversed();
    const choice = (
      label: string,
      names: readonly string[],
      set: (index: number) => ReadFilter,
    ): Child =>
      field(
        label,
        dropdown(['Any', ...names], (index) => this.#set(set(index - 1))),
      );
    const probability = withProperties(element('input'), {
      type: 'number',
      min: '0',
      max: '1',
      step: '0.05',
      placeholder: '0',
    });
    probability.oninput = () => this.#set({ probability: probability.valueAsNumber || undefined });
    this.#form.onsubmit = (event) => event.preventDefault();
    this.#form.append(
      toolbar(
        choice(
          'Sample',
          samples.map(({ name }) => name),
          (at) => ({ sample: at < 0 ? undefined : at }),
        ),
        field(this.#noun, this.#transcript),
        choice('Class', classes.map(capitalised), (at) => ({ class: classes[at] })),
        choice('Base', RESIDUES, (at) => ({ base: RESIDUES[at] })),
        field('Least probability', probability),
        field(
          'Or a read id',
          searchBox('Paste it here', (id) => this.#set({ id })),
        ),
      ),
    );
    const lead =
      'Classes and residues are those that the comparison counts, after any reclassification.';
    const list = element('div', this.#status, this.#table.node, this.#pager);
    this.node = section('browser', 'Browse every read', lead, this.#form, list, this.#panel);
    this.#status.textContent = 'Indexing the reads…';
    void this.#search(0);
  }

  /** Goes to all reads of one transcript. */
  browse(transcript: string): void {
    this.#form.reset();
    this.#transcript.value = transcript;
    const cleared = Object.fromEntries(Object.keys(this.#filter).map((key) => [key, undefined]));
    this.#set({ ...cleared, transcript });
    this.node.scrollIntoView();
    this.#transcript.focus({ preventScroll: true });
  }

  #set(change: ReadFilter): void {
    Object.assign(this.#filter, change);
    void this.#search(0);
  }

  async #search(first: number): Promise<void> {
    const search = ++this.#searches;
    const reply = await ask<ReadPage>('reads', { ...this.#filter, first });
    if (search !== this.#searches) return;
    const { total, reads } = typeof reply === 'string' ? { total: 0, reads: [] } : reply;
    this.#status.textContent =
      typeof reply === 'string' ? reply : `${counted(total, 'read')} found`;
    this.#table.update(reads);
    fill(this.#pager, ...pager(first, READS_ON_PAGE, total, (next) => void this.#search(next)));
    await this.#choose(reads[0]);
  }

  async #choose(read: ListedRead | undefined): Promise<void> {
    const choice = ++this.#choices;
    if (!read) return fill(this.#panel);
    this.#table.mark(read);
    const reply = await ask<SignalReply>('signal', { sample: read.sampleIndex, row: read.row });
    if (choice !== this.#choices) return;
    fill(this.#panel, describeRead(read, this.#noun), ...showSignal(read, reply));
    drawNow(this.#panel);
  }
}
