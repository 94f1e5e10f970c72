// Excel workbooks (.xlsx), as the tab-separated text that Excel would save of each worksheet.
import { stringify } from 'csv-stringify/sync';
import { readFileSync, statSync } from 'node:fs';
import { badFile, messageOf } from '../errors.ts';

export interface Worksheet {
  name: string;
  text: string;
}

const MAX_WORKBOOK_BYTES = 64 * 2 ** 20;
const SAVE_AGAIN = 'Save it as an .xlsx workbook, or as CSV or TSV text.';

/** Any zip archive, and Excel's older format, so that those get a clear refusal too. */
export function isWorkbook(head: Buffer): boolean {
  return ['504b0304', 'd0cf11e0'].includes(head.toString('hex', 0, 4));
}

function cellText(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString().replace(/(T00:00:00)?\.000Z$/, '');
  return typeof cell === 'boolean' ? String(cell).toUpperCase() : String(cell ?? '');
}

/** The worksheets that hold anything. */
export async function readWorksheets(path: string): Promise<Worksheet[]> {
  if (statSync(path).size > MAX_WORKBOOK_BYTES) {
    throw badFile(path, 'a workbook may be 64 MiB at most', 'Save it as CSV or TSV text.');
  }
  const bytes = readFileSync(path);
  if (bytes[0] === 0xd0) {
    throw badFile(path, 'this is an old (.xls) or password-protected workbook', SAVE_AGAIN);
  }
  const { default: readWorkbook } = await import('read-excel-file/node');
  const sheets = await readWorkbook(bytes).catch((error: unknown) => {
    const cause = `this zip archive is no whole Excel workbook (${messageOf(error)})`;
    throw badFile(path, cause, SAVE_AGAIN);
  });
  return sheets
    .map(({ sheet, data }) => ({
      name: sheet,
      text: stringify(
        data.map((row) => row.map(cellText)),
        { delimiter: '\t' },
      ),
    }))
    .filter(({ text }) => text.trim() !== '');
}

/** Which of several is meant cannot be known. */
export function soleWorksheet<Sheet extends { name: string }>(
  path: string,
  sheets: Sheet[],
): Sheet | undefined {
  if (sheets.length <= 1) return sheets[0];
  const names = sheets.map(({ name }) => `"${name}"`).join(', ');
  const cause = `several worksheets could be meant (${names})`;
  throw badFile(path, cause, 'Save the right one as a file of its own.');
}
