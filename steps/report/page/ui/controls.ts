import { element, withProperties, type Child } from './dom.ts';

export function button(label: Child, onclick: () => void, style = 'quiet'): HTMLButtonElement {
  return withProperties(element(`button.${style}`, label), { type: 'button', onclick });
}

export function field(label: string, control: HTMLElement): HTMLElement {
  control.ariaLabel = label;
  return element('label.field', element('span', label), control);
}

export function toolbar(...children: Child[]): HTMLElement {
  return element('div.toolbar', ...children);
}

/** A few choices, all in sight. */
export function segmented(
  label: string,
  choices: string[],
  choose: (index: number) => void,
  first: number,
): HTMLElement {
  const press = (chosen: number): void =>
    buttons.forEach((node, index) => (node.ariaPressed = String(index === chosen)));
  const buttons = choices.map((choice, index) =>
    button(
      choice,
      () => {
        press(index);
        choose(index);
      },
      'segment',
    ),
  );
  press(first);
  const group = withProperties(element('div.segments', ...buttons), {
    role: 'group',
    ariaLabel: label,
  });
  return element('div.field', element('span', label), group);
}

export function dropdown(choices: string[], choose: (index: number) => void): HTMLSelectElement {
  const select = element('select', ...choices.map((choice) => element('option', choice)));
  select.onchange = () => choose(select.selectedIndex);
  return select;
}

export function searchBox(placeholder: string, search: (text: string) => void): HTMLInputElement {
  const input = withProperties(element('input'), {
    type: 'search',
    placeholder,
    spellcheck: false,
  });
  input.oninput = () => search(input.value.trim());
  return input;
}

export function checkbox(label: string, toggle: (isOn: boolean) => void): HTMLElement {
  const input = withProperties(element('input'), { type: 'checkbox' });
  input.onchange = () => toggle(input.checked);
  return element('label.check', input, label);
}
