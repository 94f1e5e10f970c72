// Works out from a table's first lines where its header is and how its rows are written.
import { peekFile } from '../../files/peek.ts';
import type { ByteRange } from '../../files/ranges.ts';
import { readLines } from '../../files/text.ts';
import { isWorkbook, readWorksheets, soleWorksheet } from '../workbook.ts';
import { normaliseColumn, splitCells } from './split.ts';

export interface Layout {
  /** As the file spells them. */
  columns: string[];
  delimiter: string;
  /** From 1; 0 for a table that has none. */
  headerLine: number;
  /** R's write.table starts each row with a name that has no heading. */
  hasRowNames?: boolean;
  /** The lines of a worksheet, which stand in for those of the file. */
  lines?: string[];
}

const DELIMITERS = ['\t', ',', ';'];
/** Titles, comments and blank rows may stand above the header. */
const MAX_LINES_ABOVE_HEADER = 50;
const ROWS_TO_JUDGE = 20;

function headerIn(head: string[], keys: Set<string>, delimiters: string[]): Layout | undefined {
  for (const [index, text] of head.slice(0, MAX_LINES_ABOVE_HEADER).entries()) {
    const [best] = delimiters
      .map((delimiter) => ({ delimiter, columns: splitCells(text, delimiter) ?? [] }))
      .filter(({ columns }) => columns.some((cell) => keys.has(normaliseColumn(cell))))
      .sort((a, b) => b.columns.length - a.columns.length);
    if (best) return { ...best, headerLine: index + 1 };
  }
  return undefined;
}

/** A few rows with a cell too many may be a slip, so their first cells must look like R's. */
function hasRowNames(head: string[], { columns, delimiter, headerLine }: Layout): boolean {
  const lines = head.slice(headerLine, headerLine + ROWS_TO_JUDGE).filter((text) => text !== '');
  const rows = lines.map((text) => splitCells(text, delimiter) ?? []);
  return (
    rows.every((cells) => cells.length === columns.length + 1) &&
    rows.some((cells) => cells.at(-1) !== '') &&
    new Set(rows.map(([name]) => name)).size === rows.length &&
    (rows.length === ROWS_TO_JUDGE ||
      rows.every(([name]) => /^\d+$/.test(name!)) ||
      [head[headerLine - 1]!, ...lines].every((text) => text.startsWith('"')))
  );
}

function layoutOf(head: string[], keys: Set<string>): Layout | undefined {
  // Spaces, which R writes by default, part the words of any prose too. Its quotes tell them apart.
  const isSpaced = /^"[^"]*"( "[^"]*")+$/.test(head[0] ?? '');
  const layout = headerIn(head, keys, isSpaced ? [' '] : DELIMITERS);
  return layout && { ...layout, hasRowNames: hasRowNames(head, layout) };
}

async function readHead(path: string, ranges?: ByteRange[]): Promise<string[]> {
  const wanted = MAX_LINES_ABOVE_HEADER + ROWS_TO_JUDGE;
  const head: string[] = [];
  for await (const lines of readLines(path, { ranges })) {
    if (head.push(...lines.slice(0, wanted)) >= wanted) break;
  }
  return head;
}

/** The header is the first row to hold one of `keyColumns`. */
export async function findLayout(
  path: string,
  keyColumns: readonly string[],
  ranges?: ByteRange[],
): Promise<Layout | undefined> {
  const keys = new Set(keyColumns.map(normaliseColumn));
  if (!isWorkbook(peekFile(path, 4))) return layoutOf(await readHead(path, ranges), keys);
  const tables = (await readWorksheets(path)).flatMap(({ name, text }) => {
    const lines = text.split(/\r\n?|\n/);
    const layout = layoutOf(lines, keys);
    return layout ? [{ ...layout, name, lines }] : [];
  });
  return soleWorksheet(path, tables);
}
