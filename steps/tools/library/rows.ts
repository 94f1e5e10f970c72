// The rows of one of foxtail's tables, at the pace of whoever asks for them.
import { pipeline } from 'node:stream';
import { CsvError, parse } from 'csv-parse';
import { badFile } from '../../lib/errors.ts';
import { readBytes } from '../../lib/files/text.ts';
import { unguardFormula } from '../../lib/formats/tables/cells.ts';
import { RERUN } from '../../lib/formats/tables/scan.ts';

/** Where a sheet's column repeats a name of ours, ours is the later one and wins. */
export async function* rowsOf(path: string): AsyncGenerator<Record<string, string>> {
  // A failure of either part reaches the loop below through the parser.
  const parser = pipeline(readBytes(path), parse({ delimiter: '\t' }), () => {});
  let names: string[] | undefined;
  try {
    for await (const row of parser as AsyncIterable<string[]>) {
      const cells = row.map(unguardFormula);
      if (names) yield Object.fromEntries(names.map((name, index) => [name, cells[index]!]));
      else names = cells;
    }
  } catch (error) {
    throw error instanceof CsvError ? badFile(path, error.message, RERUN) : error;
  }
}
