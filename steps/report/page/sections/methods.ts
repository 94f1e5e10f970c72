import type { Overview } from '../data.ts';
import { button } from '../ui/controls.ts';
import { columns, element, folded, section } from '../ui/dom.ts';
import { table, textColumn } from '../ui/table.ts';

/** Text with a button that copies it. Where the browser forbids that, the button selects it. */
function copyable(title: string, content: HTMLElement, lines: string[]): HTMLElement {
  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(lines.join('\n\n'));
      copyButton.textContent = 'Copied';
    } catch {
      getSelection()?.selectAllChildren(content);
    }
  }
  const copyButton = button('Copy', () => void copy());
  return element('div.copyable', element('header', element('h3', title), copyButton), content);
}

function pairs(title: string, entries: [string, unknown][]): HTMLElement {
  const node = table<[string, unknown]>({
    title,
    items: entries,
    pageSize: 100,
    columns: [
      textColumn('Name', ([name]) => name),
      textColumn('Value', ([, value]) => String(value)),
    ],
  });
  node.classList.add('wrapping');
  return node;
}

export function methodsSection({ story: { methods, references }, run }: Overview): HTMLElement {
  const models = run.models.map(({ name, sha256 }): [string, string] => [
    `model ${name}`,
    `SHA-256 ${sha256}`,
  ]);
  const parameters = Object.entries(run.parameters).filter(([, value]) => value !== null);
  return section(
    'methods',
    'Methods',
    'Written from this run’s settings, to paste into a paper.',
    copyable(
      'Methods text',
      element('div.prose', ...methods.map((text) => element('p', text))),
      methods,
    ),
    copyable(
      'References',
      element('ul.references', ...references.map((text) => element('li', text))),
      references,
    ),
    folded('Versions and parameters', () => [
      columns(
        pairs('Parameters', parameters),
        pairs('Versions', [...Object.entries(run.versions), ...models]),
      ),
    ]),
  );
}
