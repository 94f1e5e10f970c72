// A4 pages of boxes, lines and Helvetica, which every viewer has. That is so little of PDF that a
// library would take longer to load than a small run takes. The file is ASCII throughout.
import { TITLE, type Chart } from './content.ts';
import { drawChart, fitted, INK, WIDTH, type Drawing, type Point, type Shape } from './draw.ts';

const PAGE = { width: 595, height: 842, margin: 48 };
const GAP = 18;
const MAX_FACT = 90;

/** Letters outside Latin-1 are not in the font, and show as question marks. */
function hexString(text: string): string {
  return `<${Buffer.from(text.replace(/[^ -~\xa0-\xff]/gu, '?'), 'latin1').toString('hex')}>`;
}

function colourOf(hex: string): string {
  return [...Buffer.from(hex.slice(1), 'hex')].map((level) => (level / 255).toFixed(3)).join(' ');
}

/** PDF measures from the bottom of the page. */
function operators(shape: Shape, top: number): string {
  const place = ([x, y]: Point): string =>
    `${((PAGE.width - WIDTH) / 2 + x).toFixed(1)} ${(PAGE.height - top - y).toFixed(1)}`;
  switch (shape.kind) {
    case 'box':
      return `${colourOf(shape.colour)} rg ${place(shape.at)} ${shape.size[0].toFixed(1)} ${-shape.size[1]} re f`;
    case 'line': {
      const path = shape.points.map((point, index) => `${place(point)} ${index ? 'l' : 'm'}`);
      return `${colourOf(shape.colour)} RG ${shape.width} w ${path.join(' ')} S`;
    }
    case 'text': {
      const font = `/${shape.isBold ? 'Bold' : 'Plain'} ${shape.size} Tf`;
      return `${colourOf(INK)} rg BT ${font} ${place(shape.at)} Td ${hexString(shape.text)} Tj ET`;
    }
  }
}

function heading(title: string, size: number, lines: string[]): Drawing {
  const shapes: Shape[] = [
    { kind: 'text', at: [0, size], text: title, size, isBold: true },
    ...lines.map((text, row): Shape => ({
      kind: 'text',
      at: [0, size + 14 * (row + 1)],
      text,
      size: 10,
    })),
  ];
  return { height: size + 14 * lines.length + 8, shapes };
}

/** Each page's operators. The drawings of one block stay together. */
function paginate(blocks: Drawing[][]): string[] {
  const pages: string[][] = [];
  let top = Infinity;
  for (const block of blocks) {
    if (block.reduce((bottom, { height }) => bottom + height, top) > PAGE.height - PAGE.margin) {
      pages.push([]);
      top = PAGE.margin;
    }
    for (const { height, shapes } of block) {
      pages.at(-1)!.push(...shapes.map((shape) => operators(shape, top)));
      top += height;
    }
    top += GAP;
  }
  return pages.map((page) => page.join('\n'));
}

/** Objects are numbered from 1, and the first is the catalogue. */
function fileOf(objects: string[]): string {
  let file = '%PDF-1.4\n';
  const places = objects.map((object, index) => {
    const place = String(file.length).padStart(10, '0');
    file += `${index + 1} 0 obj\n${object}\nendobj\n`;
    return `${place} 00000 n \n`;
  });
  const size = objects.length + 1;
  const table = `xref\n0 ${size}\n0000000000 65535 f \n${places.join('')}`;
  return `${file}${table}trailer\n<< /Size ${size} /Root 1 0 R >>\nstartxref\n${file.length}\n%%EOF\n`;
}

export function formatPdf(facts: string[], charts: Chart[]): string {
  const pages = paginate([
    [
      heading(
        TITLE,
        18,
        facts.map((fact) => fitted(fact, MAX_FACT)),
      ),
    ],
    ...charts.map((chart) => [heading(chart.title, 12, [chart.note]), drawChart(chart)]),
  ]);
  const font = (name: string): string =>
    `<< /Type /Font /Subtype /Type1 /BaseFont /${name} /Encoding /WinAnsiEncoding >>`;
  const resources = '/Resources << /Font << /Plain 3 0 R /Bold 4 0 R >> >>';
  const numberOf = (page: number): number => 5 + 2 * page;
  const kids = pages.map((_, page) => `${numberOf(page)} 0 R`).join(' ');
  return fileOf([
    '<< /Type /Catalog /Pages 2 0 R >>',
    `<< /Type /Pages /Kids [${kids}] /Count ${pages.length} /MediaBox [0 0 ${PAGE.width} ${PAGE.height}] >>`,
    font('Helvetica'),
    font('Helvetica-Bold'),
    ...pages.flatMap((content, page) => [
      `<< /Type /Page /Parent 2 0 R ${resources} /Contents ${numberOf(page) + 1} 0 R >>`,
      `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
    ]),
  ]);
}
