import { guardFormula } from '../../../lib/formats/tables/cells.ts';
import { element, withProperties } from './dom.ts';

export type Value = string | number | undefined;

/** Saves text as a file that is named after a title. */
export function download(title: string, extension: 'svg' | 'tsv', text: string): void {
  const type = extension === 'svg' ? 'image/svg+xml' : 'text/tab-separated-values';
  const href = URL.createObjectURL(new Blob([text], { type }));
  const stem = title.toLowerCase().match(/[a-z0-9]+/g) ?? ['foxtail'];
  withProperties(element('a'), { href, download: `${stem.join('-')}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function tsvCell(value: Value): string {
  if (value === undefined || Number.isNaN(value)) return 'NA';
  if (typeof value === 'number') return String(value).replace('Infinity', 'Inf');
  const text = guardFormula(value);
  return /["\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function tsvText(rows: Value[][]): string {
  return rows.map((row) => `${row.map(tsvCell).join('\t')}\n`).join('');
}
