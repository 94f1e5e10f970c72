// From a transcript in the report to its reads in `foxtail view`.
import { button, field, toolbar } from '../ui/controls.ts';
import { element, withProperties } from '../ui/dom.ts';

const ANCHOR = '#reads=';
/** Kept from one transcript to the next. */
let port = 8080;

/** The transcript that an address asks for, if any. */
export function linkedTranscript(hash: string): string | undefined {
  return hash.startsWith(ANCHOR) ? new URLSearchParams(hash.slice(1)).get('reads')! : undefined;
}

/** `browse` is given where the page has the read browser itself. */
export function readLink(id: string, browse?: (id: string) => void): HTMLElement {
  if (browse) return toolbar(button('Browse its reads', () => browse(id), 'chip'));
  const link = withProperties(element('a.chip', 'Open its reads'), {
    target: '_blank',
    rel: 'noreferrer',
  });
  const command = element('code');
  const input = withProperties(element('input'), {
    type: 'number',
    min: '1',
    max: '65535',
    required: true,
  });
  function update(): void {
    link.href = `http://127.0.0.1:${port}/${ANCHOR}${encodeURIComponent(id)}`;
    command.textContent = `foxtail view . --port ${port}`;
  }
  input.value = String(port);
  input.oninput = () => {
    if (input.validity.valid) port = input.valueAsNumber;
    update();
  };
  update();
  return element(
    'div.read-link',
    element(
      'p.caption',
      'To see the signal of each read, run ',
      command,
      ' in the results folder, and then follow the link.',
    ),
    toolbar(field('Port', input), link),
  );
}
