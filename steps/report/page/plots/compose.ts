// Puts plots together into one SVG. Works on any DOM, so `foxtail plot` can use it in Node.
import { SIGN, signOf, type Key } from './signs.ts';
import { svgNode } from './svg.ts';
import { FONT, INK, MUTED, textWidth } from './theme.ts';

const PADDING = 16;
const LINE_HEIGHT = 20;

export type { Key };

/** A plot with the entries of its legend. */
export interface Drawing {
  svg: Element;
  keys?: Key[];
}

function sizeOf(svg: Element): { width: number; height: number } {
  return { width: Number(svg.getAttribute('width')), height: Number(svg.getAttribute('height')) };
}

function canvas(document: Document, width: number, height: number): Element {
  const viewBox = `0 0 ${width} ${height}`;
  return svgNode(document, 'svg', { width, height, viewBox, 'font-family': FONT, fill: INK });
}

function placed(document: Document, svg: Element, x: number, y: number): Element {
  const group = svgNode(document, 'g', { transform: `translate(${x},${y})` });
  group.append(svg);
  return group;
}

function label(
  document: Document,
  text: string,
  attributes: Record<string, string | number>,
): Element {
  const node = svgNode(document, 'text', { 'font-size': 12, ...attributes });
  node.textContent = text;
  return node;
}

/** Keeps a plot's bottom title apart from the top one of the next. */
const ROW_GAP = 16;

/** Plots of one width in rows of `perRow`, each row as tall as its tallest. */
export function tiled(document: Document, plots: Element[], perRow = 1): Element {
  const { width } = sizeOf(plots[0]!);
  const groups: Element[] = [];
  let top = 0;
  for (let first = 0; first < plots.length; first += perRow) {
    const row = plots.slice(first, first + perRow);
    if (first > 0) top += ROW_GAP;
    groups.push(...row.map((plot, index) => placed(document, plot, index * width, top)));
    top += Math.max(...row.map((plot) => sizeOf(plot).height));
  }
  const svg = canvas(document, width * perRow, top);
  svg.append(...groups);
  return svg;
}

/** A drawing as a file of its own: on white, under its title, any subtitles and its legend. */
export function framed(document: Document, titles: string[], { svg, keys = [] }: Drawing): Element {
  const { width, height } = sizeOf(svg);
  const parts = titles.map((title, line) => {
    const look: Record<string, string | number> =
      line === 0 ? { 'font-size': 15, 'font-weight': 600 } : { fill: MUTED };
    return label(document, title, { x: PADDING, y: PADDING + 12 + line * LINE_HEIGHT, ...look });
  });
  let [x, y] = [0, PADDING + titles.length * LINE_HEIGHT + 4];
  for (const key of keys) {
    const span = SIGN.width + 16 + textWidth(key.label);
    if (x > 0 && x + span > width) [x, y] = [0, y + LINE_HEIGHT];
    parts.push(
      placed(document, signOf(document, key), PADDING + x, y - 2),
      label(document, key.label, { x: PADDING + x + SIGN.width + 5, y: y + 9 }),
    );
    x += span;
  }
  if (keys.length > 0) y += LINE_HEIGHT;
  const whole = { width: width + 2 * PADDING, height: y + height + PADDING };
  const picture = canvas(document, whole.width, whole.height);
  const paper = svgNode(document, 'rect', { ...whole, fill: '#fff' });
  picture.append(paper, ...parts, placed(document, svg, PADDING, y));
  return picture;
}
