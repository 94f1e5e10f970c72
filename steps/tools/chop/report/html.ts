// One file, with no script and nothing to fetch.
import { TITLE, type Chart } from './content.ts';
import { drawChart, INK, WIDTH, type Shape } from './draw.ts';

const STYLE = `
body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem; background: white; color: ${INK};
  font: 1rem/1.4 Helvetica, Arial, sans-serif; overflow-wrap: anywhere }
h2 { margin: 1.8rem 0 0; font-size: 1.1rem }
p { margin: 0.2rem 0 }
section { break-inside: avoid }
svg { margin-top: 0.5rem; fill: ${INK} }`;

function escaped(text: string): string {
  return text.replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

function element(shape: Shape): string {
  if (shape.kind === 'line') {
    const points = shape.points.map((point) => point.map((value) => value.toFixed(1))).join(' ');
    return `<polyline points="${points}" fill="none" stroke="${shape.colour}" stroke-width="${shape.width}"/>`;
  }
  const place = `x="${shape.at[0].toFixed(1)}" y="${shape.at[1].toFixed(1)}"`;
  return shape.kind === 'box'
    ? `<rect ${place} width="${shape.size[0].toFixed(1)}" height="${shape.size[1]}" fill="${shape.colour}"/>`
    : `<text ${place} font-size="${shape.size}">${escaped(shape.text)}</text>`;
}

function section(chart: Chart): string {
  const { height, shapes } = drawChart(chart);
  return [
    `<section><h2>${escaped(chart.title)}</h2><p>${escaped(chart.note)}</p>`,
    `<svg viewBox="0 0 ${WIDTH} ${height}">`,
    ...shapes.map(element),
    '</svg></section>',
  ].join('\n');
}

export function formatHtml(facts: string[], charts: Chart[]): string {
  return [
    '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<title>${TITLE}</title><style>${STYLE}</style></head><body><h1>${TITLE}</h1>`,
    ...facts.map((fact) => `<p>${escaped(fact)}</p>`),
    ...charts.map(section),
    '</body></html>\n',
  ].join('\n');
}
