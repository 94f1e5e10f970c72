import { compareText, grouped } from '../../../lib/wording.ts';
import { MISSING, share } from '../words.ts';
import { button } from './controls.ts';
import { element, fill, withProperties, type Child } from './dom.ts';
import { download, tsvText, type Value } from './download.ts';

export interface Column<Item> {
  title: string;
  /** A heading over neighbouring columns that share it. */
  group?: string;
  /** What is sorted by and saved. */
  value: (item: Item) => Value;
  /** By default, the value itself. */
  show?: (item: Item) => Child;
  isText?: boolean;
  /** In the saved file, but not on the page. */
  isHidden?: boolean;
}

export interface TableSpec<Item> {
  title: string;
  caption?: string;
  controls?: Child;
  columns: Column<Item>[];
  items: Item[];
  pageSize?: number;
  choose?: (item: Item) => void;
}

export function textColumn<Item>(title: string, value: (item: Item) => string): Column<Item> {
  return { title, value, isText: true };
}

/** A percentage, from a part and its whole. */
export function shareColumn<Item>(
  title: string,
  counts: (item: Item) => [number, number],
): Column<Item> {
  const value = (item: Item): number => {
    const [part, whole] = counts(item);
    return Number(((100 * part) / whole).toPrecision(6));
  };
  return { title, value, show: (item) => share(...counts(item)) };
}

function isMissing(value: Value): boolean {
  return value === undefined || Number.isNaN(value);
}

/** Missing values go last in either direction. */
function sortedBy<Item>(items: Item[], column: Column<Item>, direction: number): Item[] {
  const keyed = items.map((item) => ({ item, key: column.value(item) }));
  const known = keyed.filter(({ key }) => !isMissing(key));
  known.sort(({ key: a }, { key: b }) =>
    typeof a === 'number' && typeof b === 'number'
      ? direction * (a < b ? -1 : a > b ? 1 : 0)
      : direction * compareText(String(a).toLowerCase(), String(b).toLowerCase()),
  );
  return [...known, ...keyed.filter(({ key }) => isMissing(key))].map(({ item }) => item);
}

function cellContent<Item>(column: Column<Item>, item: Item): Child {
  if (column.show) return column.show(item);
  const value = column.value(item);
  if (isMissing(value)) return MISSING;
  return typeof value === 'number' ? grouped(value) : value;
}

function groupRow<Item>(columns: Column<Item>[]): Child {
  if (columns.every(({ group }) => group === undefined)) return undefined;
  const cells: HTMLTableCellElement[] = [];
  columns.forEach(({ group }, index) => {
    if (index > 0 && group === columns[index - 1]!.group) cells.at(-1)!.colSpan++;
    else cells.push(group === undefined ? element('td') : element('th', element('span', group)));
  });
  return element('tr.groups', ...cells);
}

export function pager(
  first: number,
  size: number,
  total: number,
  go: (first: number) => void,
): Child[] {
  if (total <= size) return [];
  const last = Math.min(first + size, total);
  return [
    element('span', `${grouped(first + 1)}–${grouped(last)} of ${grouped(total)}`),
    withProperties(
      button('Previous', () => go(first - size)),
      { disabled: first === 0 },
    ),
    withProperties(
      button('Next', () => go(last)),
      { disabled: last === total },
    ),
  ];
}

/** A table that sorts by any column, shows a page at a time, and saves all its rows as TSV. */
export class DataTable<Item> {
  readonly node: HTMLElement;
  readonly #spec: TableSpec<Item>;
  readonly #table = element('table');
  readonly #footer = element('div.pager');
  #columns: Column<Item>[];
  #items: Item[];
  #order: { index: number; direction: number } | undefined;
  #first = 0;
  #chosen: Item | undefined;

  constructor(spec: TableSpec<Item>) {
    this.#spec = spec;
    this.#columns = spec.columns;
    this.#items = spec.items;
    this.node = element(
      'div.table',
      element(
        'header',
        element('h3', spec.title),
        button('Save TSV', () => this.#save()),
      ),
      spec.caption ? element('p.caption', spec.caption) : undefined,
      spec.controls,
      element('div.scroll', this.#table),
      this.#footer,
    );
    this.#table.ariaLabel = spec.title;
    this.#render();
  }

  update(items: Item[], columns = this.#columns): void {
    if (columns.length !== this.#columns.length) this.#order = undefined;
    this.#columns = columns;
    const order = this.#order;
    this.#items = order ? sortedBy(items, columns[order.index]!, order.direction) : items;
    this.#first = 0;
    this.#render();
  }

  mark(item: Item): void {
    this.#chosen = item;
    this.#render();
  }

  #sort(index: number): void {
    const direction = this.#order?.index === index ? -this.#order.direction : 1;
    this.#order = { index, direction };
    this.update(this.#items);
  }

  #save(): void {
    const columns = this.#columns;
    const names = columns.map(({ group, title }) => (group ? `${group}: ${title}` : title));
    const rows = this.#items.map((item) => columns.map((column) => column.value(item)));
    download(this.#spec.title, 'tsv', tsvText([names, ...rows]));
  }

  #heading(column: Column<Item>): HTMLElement {
    const index = this.#columns.indexOf(column);
    const sort = button(column.title, () => this.#sort(index), 'sort');
    const cell = element(column.isText ? 'th.text' : 'th', sort);
    if (this.#order?.index === index) {
      cell.ariaSort = this.#order.direction > 0 ? 'ascending' : 'descending';
    }
    return cell;
  }

  #row(columns: Column<Item>[], item: Item): HTMLElement {
    const cells = columns.map((column) =>
      element(column.isText ? 'td.text' : 'td', cellContent(column, item)),
    );
    const row = element(item === this.#chosen ? 'tr.chosen' : 'tr', ...cells);
    const { choose } = this.#spec;
    if (!choose) return row;
    row.tabIndex = 0;
    row.onclick = () => choose(item);
    if (item === this.#chosen) row.ariaCurrent = 'true';
    row.onkeydown = (event) => {
      if (event.key !== 'Enter' && event.key !== ' ') return;
      event.preventDefault();
      choose(item);
    };
    return row;
  }

  #render(): void {
    const columns = this.#columns.filter(({ isHidden }) => !isHidden);
    const size = this.#spec.pageSize ?? 24;
    const page = this.#items.slice(this.#first, this.#first + size);
    const headings = element('tr', ...columns.map((column) => this.#heading(column)));
    fill(
      this.#table,
      element('thead', groupRow(columns), headings),
      element('tbody', ...page.map((item) => this.#row(columns, item))),
    );
    const turn = (first: number): void => {
      this.#first = first;
      this.#render();
    };
    const nothing = page.length === 0 && element('span', 'Nothing to show.');
    fill(this.#footer, nothing, ...pager(this.#first, size, this.#items.length, turn));
  }
}

export function table<Item>(spec: TableSpec<Item>): HTMLElement {
  return new DataTable(spec).node;
}
