// One line of a GTF or GFF3 file. The two differ only in how the ninth column is written.

export const MAX_GFF_LINE = 1024 * 1024;
const MAX_COORDINATE = 2 ** 40;

export interface Feature {
  contig: string;
  type: string;
  /** From 1, inclusive. */
  start: number;
  end: number;
  strand: string;
  attributes: string;
}

/** The feature, or what is wrong with the line. */
export function parseFeature(line: string): Feature | string {
  if (line.length > MAX_GFF_LINE) return 'the line is longer than 1 MiB';
  const cells = line.split('\t');
  if (cells.length < 9) return `the line has ${cells.length} tab-separated columns, and not 9`;
  const [contig = '', , type = '', from = '', to = '', , strand = ''] = cells
    .slice(0, 8)
    .map(unquote);
  const [start, end] = [Number(from), Number(to)];
  if (!/^\d+$/.test(from) || !/^\d+$/.test(to) || start > end || end > MAX_COORDINATE) {
    return `"${from.slice(0, 30)}" to "${to.slice(0, 30)}" is not a range of positions`;
  }
  if (!/^[+\-.?]$/.test(strand)) return `the strand is "${strand.slice(0, 30)}", and not +, - or .`;
  return { contig, type, start, end, strand, attributes: unquote(cells[8]!) };
}

/** Spreadsheets and R put a cell in quotes, and double or escape those inside it. */
function unquote(cell: string): string {
  const text = cell.trim();
  if (!text.startsWith('"') || !text.endsWith('"')) return text;
  return text.slice(1, -1).replace(/["\\]"/g, '"');
}

export function isGff3(attributes: string): boolean {
  return /^[^\s";=]+=/.test(attributes);
}

function decodePercents(text: string): string {
  try {
    return text.includes('%') ? decodeURIComponent(text) : text;
  } catch {
    return text;
  }
}

const patterns = new Map<string, RegExp>();

function rawAttribute(attributes: string, key: string): string | undefined {
  let pattern = patterns.get(key);
  if (!pattern) {
    pattern = new RegExp(`(?:^|;) {0,8}${key}(?:=([^;]*)| {1,8}"([^"]*)"| ([^;"]*)(?:;|$))`);
    patterns.set(key, pattern);
  }
  const match = pattern.exec(attributes);
  if (!match) return undefined;
  return (match[1] ?? match[2] ?? match[3]!).trim() || undefined;
}

/** The value of the first of these keys that the feature has. */
export function attribute(attributes: string, ...keys: string[]): string | undefined {
  for (const key of keys) {
    const value = rawAttribute(attributes, key);
    if (value !== undefined) return isGff3(attributes) ? decodePercents(value) : value;
  }
  return undefined;
}

/** GFF3 lets one exon belong to several transcripts. */
export function parentsOf(attributes: string): string[] {
  return rawAttribute(attributes, 'Parent')?.split(',').map(decodePercents) ?? [];
}
