// Tables of reads that lost their header, as they do to `grep PASS` or `tail`.
import { badFile } from '../../errors.ts';
import { readLines } from '../../files/text.ts';
import { Table } from '../../formats/tables/read.ts';

// prettier-ignore
const NANOPOLISH_COLUMNS = [
  'readname', 'contig', 'position', 'leader_start', 'adapter_start', 'polya_start',
  'transcript_start', 'read_rate', 'polya_length', 'qc_tag',
];
const NANOPOLISH_VERDICT = /^(PASS|SUFFCLIP|ADAPTER|NOREGION|READ_FAILED_LOAD)$/;
const READ_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;
/** Lists of ids and of decisions are narrower than any table of tails. */
const MIN_COLUMNS = 5;

async function firstLine(path: string): Promise<string> {
  for await (const lines of readLines(path)) {
    const line = lines.find((text) => text.trim() !== '');
    if (line) return line.trim();
  }
  return '';
}

/** Only nanopolish has always written the same columns; any other table of reads is refused. */
export async function openHeaderless(path: string): Promise<Table | undefined> {
  const line = await firstLine(path);
  const delimiter = ['\t', ';', ','].find((mark) => line.includes(mark)) ?? '\t';
  const cells = line.split(delimiter).map((cell) => cell.replaceAll('"', '').trim());
  if (cells.length === NANOPOLISH_COLUMNS.length && NANOPOLISH_VERDICT.test(cells.at(-1)!)) {
    return Table.withoutHeader(path, NANOPOLISH_COLUMNS, delimiter);
  }
  if (cells.length < MIN_COLUMNS || !cells.some((cell) => READ_ID.test(cell))) return undefined;
  throw badFile(
    path,
    'this table of reads has no header row, so its columns cannot be told apart',
    "Put back the first line of the original. To filter a table and keep that line, use `awk 'NR == 1 || /PASS/'`.",
  );
}
