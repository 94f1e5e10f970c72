const SVG = 'http://www.w3.org/2000/svg';

export function svgNode(
  document: Document,
  tag: string,
  attributes: Record<string, string | number>,
): Element {
  const node = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  return node;
}
