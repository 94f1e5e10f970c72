// A minimal Excel workbook (ECMA-376), written without the library that reads it.
import { crc32 } from 'node:zlib';

type Cell = string | number | undefined;

/** A zip archive of uncompressed files. */
export function zipOf(files: Record<string, string>) {
  const [entries, directory]: Buffer[][] = [[], []];
  for (const [name, text] of Object.entries(files)) {
    const data = Buffer.from(text);
    const shared = Buffer.alloc(26);
    shared.writeUInt16LE(20, 0);
    [crc32(data), data.length, data.length].forEach((n, at) =>
      shared.writeUInt32LE(n, 10 + 4 * at),
    );
    shared.writeUInt16LE(name.length, 22);
    const place = Buffer.alloc(14);
    place.writeUInt32LE(Buffer.concat(entries).length, 10);
    directory.push(Buffer.from('PK\x01\x02\x14\0'), shared, place, Buffer.from(name));
    entries.push(Buffer.from('PK\x03\x04'), shared, Buffer.from(name), data);
  }
  const end = Buffer.concat([Buffer.from('PK\x05\x06'), Buffer.alloc(18)]);
  for (const at of [8, 10]) end.writeUInt16LE(directory.length / 4, at);
  end.writeUInt32LE(Buffer.concat(directory).length, 12);
  end.writeUInt32LE(Buffer.concat(entries).length, 16);
  return Buffer.concat([...entries, ...directory, end]);
}

function cellXml(cell: Cell, place: string) {
  if (cell === undefined) return '';
  if (typeof cell === 'number') return `<c r="${place}"><v>${cell.toPrecision(17)}</v></c>`;
  return `<c r="${place}" t="inlineStr"><is><t>${cell}</t></is></c>`;
}

export function workbookOf(sheets: Record<string, Cell[][]>) {
  const names = Object.keys(sheets);
  const schemas = 'http://schemas.openxmlformats.org';
  const [main, links] = [
    `${schemas}/spreadsheetml/2006/main`,
    `${schemas}/officeDocument/2006/relationships`,
  ];
  const rowXml = (cells: Cell[], row: number) =>
    `<row r="${row + 1}">${cells.map((cell, at) => cellXml(cell, String.fromCharCode(65 + at) + (row + 1))).join('')}</row>`;
  const listed = names.map(
    (name, at) => `<sheet name="${name}" sheetId="${at + 1}" r:id="s${at}"/>`,
  );
  const linked = names.map(
    (_, at) =>
      `<Relationship Id="s${at}" Type="${links}/worksheet" Target="worksheets/s${at}.xml"/>`,
  );
  return zipOf({
    'xl/workbook.xml': `<workbook xmlns="${main}" xmlns:r="${links}"><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships xmlns="${schemas}/package/2006/relationships">${linked.join('')}</Relationships>`,
    ...Object.fromEntries(
      names.map((name, at) => [
        `xl/worksheets/s${at}.xml`,
        `<worksheet xmlns="${main}"><sheetData>${sheets[name].map(rowXml).join('')}</sheetData></worksheet>`,
      ]),
    ),
  });
}
