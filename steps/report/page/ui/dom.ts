// Every node of the page is made here, from text nodes and attributes: nothing is parsed as markup.

export type Child = Node | string | false | undefined;

function present(children: Child[]): (Node | string)[] {
  return children.filter((child) => child !== false && child !== undefined);
}

/** `element('p.note', 'text')` is a paragraph of class "note". */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  selector: Tag | `${Tag}.${string}`,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const [tag, ...classes] = selector.split('.');
  const node = document.createElement(tag as Tag);
  if (classes.length > 0) node.classList.add(...classes);
  node.append(...present(children));
  return node;
}

function focusable(parent: Element): HTMLElement[] {
  return [...parent.querySelectorAll<HTMLElement>('a, button, input, select, [tabindex]')];
}

/** If the keyboard was on something that is replaced, it stays in that place. */
export function fill(parent: Element, ...children: Child[]): void {
  const place = parent.contains(document.activeElement)
    ? focusable(parent).indexOf(document.activeElement as HTMLElement)
    : -1;
  parent.replaceChildren(...present(children));
  if (place < 0) return;
  const controls = focusable(parent);
  [controls[place], ...controls]
    .find((control) => control && !control.matches(':disabled'))
    ?.focus({ preventScroll: true });
}

export function withProperties<Target extends HTMLElement>(
  node: Target,
  properties: Partial<Target>,
): Target {
  return Object.assign(node, properties);
}

export function section(id: string, title: string, lead: Child, ...children: Child[]): HTMLElement {
  const intro = lead ? element('p.lead', lead) : undefined;
  return withProperties(element('section', element('h2', title), intro, ...children), { id });
}

/** Side by side where there is room. */
export function columns(...children: Child[]): HTMLElement {
  return element('div.columns', ...children);
}

export function empty(message: string): HTMLElement {
  return element('p.empty', message);
}

/** Content that few readers need, made only when it is opened. */
export function folded(
  summary: string,
  content: () => Child[],
  { isPrinted = false } = {},
): HTMLElement {
  const details = element('details', element('summary', summary));
  function open(): void {
    if (details.childElementCount === 1) details.append(...present(content()));
    details.open = true;
  }
  details.addEventListener('toggle', open, { once: true });
  if (isPrinted) addEventListener('beforeprint', open);
  return details;
}

export function swatch(color: string): HTMLElement {
  const node = element('span.swatch');
  node.style.background = color;
  return node;
}

/** Labelled values in a row, such as a read's sample, contig and tail length. */
export function facts(entries: [label: string, value: Child][]): HTMLElement {
  const shown = entries.filter(([, value]) => value);
  const pairs = shown.map(([label, value]) =>
    element('div', element('dt', label), element('dd', value)),
  );
  return element('dl.facts', ...pairs);
}
