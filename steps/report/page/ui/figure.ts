import { framed, type Drawing } from '../plots/compose.ts';
import { signOf } from '../plots/signs.ts';
import { button } from './controls.ts';
import { element, fill, withProperties, type Child } from './dom.ts';
import { download } from './download.ts';

export interface Figure {
  node: HTMLElement;
  redraw: () => void;
}

export interface FigureSpec {
  title: string;
  /** What it is a plot of, where the page says so elsewhere and a saved file would not. */
  subject?: string;
  caption?: string;
  controls?: Child;
  draw: (width: number) => Drawing;
}

const fitters = new WeakMap<Element, (width: number) => void>();

/** Draws the figures under a node that was just put on the page, so that nothing jumps later. */
export function drawNow(parent: Element): void {
  // All widths are read first, since each drawing would force the page to be laid out again.
  const canvases = [...parent.querySelectorAll('.canvas')];
  const widths = canvases.map(({ clientWidth }) => clientWidth);
  canvases.forEach((canvas, index) => fitters.get(canvas)!(widths[index]!));
}

/** A titled plot that follows the width of its place on the page, and saves as SVG. */
export function liveFigure({ title, subject, caption, controls, draw }: FigureSpec): Figure {
  const legend = element('div.legend');
  const canvas = withProperties(element('div.canvas'), { role: 'img', ariaLabel: title });
  let width = 0;

  function redraw(): void {
    if (width === 0) return;
    const { svg, keys = [] } = draw(width);
    fill(legend, ...keys.map((key) => element('span', signOf(document, key), key.label)));
    fill(canvas, svg);
  }

  function save(): void {
    const titles = subject === undefined ? [title] : [title, subject];
    const picture = framed(document, titles, draw(width));
    download(titles.join(' '), 'svg', new XMLSerializer().serializeToString(picture));
  }

  function fit(room: number): void {
    if (room === width) return;
    width = room;
    redraw();
  }

  fitters.set(canvas, fit);
  // Drawing changes the height, which an observer may not do in its own turn.
  new ResizeObserver(() => setTimeout(() => fit(canvas.clientWidth))).observe(canvas);

  const node = element(
    'figure',
    element(
      'header',
      element('h3', title),
      withProperties(button('Save SVG', save), { ariaLabel: `Save SVG: ${title}` }),
    ),
    caption ? element('figcaption', caption) : undefined,
    controls,
    legend,
    canvas,
  );
  return { node, redraw };
}

export function figure(spec: FigureSpec): HTMLElement {
  return liveFigure(spec).node;
}
