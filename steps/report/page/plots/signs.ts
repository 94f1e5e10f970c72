// Shapes, dashes and hatching, so that no plot has to be read by colour alone.
import * as Plot from '@observablehq/plot';
import { svgNode } from './svg.ts';
import { groupColor, INK } from './theme.ts';

export const SIGN = { width: 22, height: 14 };
const SYMBOLS = ['circle', 'square', 'triangle', 'diamond', 'cross', 'star', 'wye'] as const;
const DASHES = ['none', '6 3', '2 2', '8 2 2 2', '12 3', '2 5', '6 2 2 2 2 2'];
/** On a tile of 6 pixels. The first fill is plain. */
const HATCHES = [
  '',
  'M-1,1l2,-2M0,6l6,-6M5,7l2,-2',
  'M2.4,3h1.2',
  'M-1,5l2,2M0,0l6,6M5,-1l2,2',
  'M0,3h6',
  'M0,3h6M3,0v6',
];

/** An entry of a legend. It is a dot if it has a symbol, a line if it has dashes, and else a patch. */
export interface Key {
  label: string;
  color: string;
  symbol?: Plot.SymbolName;
  isHollow?: boolean;
  dashes?: string;
  hatch?: number;
  /** Stands for itself, in the place of any of these. */
  letter?: string;
}

export type Look = Required<Pick<Key, 'color' | 'symbol'>>;

/** Once the colours repeat, they do so with other shapes. */
export function groupLook(index: number): Look {
  const shape = (index + Math.floor(index / SYMBOLS.length)) % SYMBOLS.length;
  return { color: groupColor(index), symbol: SYMBOLS[shape]! };
}

/** A legend of the groups, unless there is only one. */
export function groupSigns(groups: { name: string }[], shown = [...groups.keys()]): Key[] {
  const keys = shown.map((index) => ({ label: groups[index]!.name, ...groupLook(index) }));
  return keys.length > 1 ? keys : [];
}

export function dashed<Line extends Key>(keys: Line[]): (Line & { dashes: string })[] {
  return keys.map((key, at) => ({ ...key, dashes: DASHES[at % DASHES.length]! }));
}

export function hatched(keys: Key[]): Key[] {
  return keys.map((key, at) => ({ ...key, hatch: at % HATCHES.length }));
}

/** An id stands for one look, so plots on the same page may each define it. */
const patternId = ({ color, hatch }: Key): string => `hatch${hatch}-${color.slice(1)}`;

export function fillOf(key: Key): string {
  return key.hatch ? `url(#${patternId(key)})` : key.color;
}

function isLight(color: string): boolean {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));
  return 0.3 * red! + 0.59 * green! + 0.11 * blue! > 190;
}

/** Gives a plot the patterns that `fillOf` names. */
export function withPatterns(svg: Element, keys: Key[]): Element {
  const document = svg.ownerDocument;
  for (const key of keys.filter(({ hatch }) => hatch)) {
    const tile = { width: 6, height: 6 };
    const place = { id: patternId(key), patternUnits: 'userSpaceOnUse' };
    const pattern = svgNode(document, 'pattern', { ...tile, ...place });
    pattern.append(
      svgNode(document, 'rect', { ...tile, fill: key.color }),
      svgNode(document, 'path', {
        d: HATCHES[key.hatch!]!,
        stroke: isLight(key.color) ? INK : '#fff',
        'stroke-opacity': isLight(key.color) ? 0.35 : 0.75,
        'stroke-width': 1.2,
        'stroke-linecap': 'round',
      }),
    );
    svg.prepend(pattern);
  }
  return svg;
}

/** The small picture that stands before a key's label. */
export function signOf(document: Document, key: Key): Element {
  const { color, symbol, isHollow, dashes, letter } = key;
  const sign = svgNode(document, 'svg', { ...SIGN, 'aria-hidden': 'true' });
  if (letter) {
    const look = { 'text-anchor': 'middle', 'font-size': 12, 'font-weight': 700, fill: color };
    sign.appendChild(svgNode(document, 'text', { x: 15, y: 11, ...look })).textContent = letter;
  } else if (dashes) {
    const stroke = { stroke: color, 'stroke-width': 2, 'stroke-dasharray': dashes };
    sign.append(svgNode(document, 'path', { d: `M0,${SIGN.height / 2}h${SIGN.width}`, ...stroke }));
  } else if (symbol) {
    const look = { symbol, r: 4, stroke: color, fill: isHollow ? 'white' : color };
    const dot = Plot.dot([0], { frameAnchor: 'middle', ...look, x: null, y: null, dx: 4 });
    sign.append(Plot.plot({ document, ...SIGN, margin: 0, marks: [dot] }).lastElementChild!);
  } else {
    const patch = { x: 8, y: 1, width: 13, height: 12, rx: 2, fill: fillOf(key) };
    sign.append(svgNode(document, 'rect', patch));
  }
  return withPatterns(sign, [key]);
}
