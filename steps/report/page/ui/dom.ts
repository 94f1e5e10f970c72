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

export function fill(parent: Element, ...children: Child[]): void {
  parent.replaceChildren(...present(children));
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
export function folded(summary: string, content: () => Child[]): HTMLElement {
  const details = element('details', element('summary', summary));
  details.addEventListener('toggle', () => details.append(...present(content())), { once: true });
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
