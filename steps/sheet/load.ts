import { badFile, InputError, manyProblems } from '../lib/errors.ts';
import { peekFile } from '../lib/files/peek.ts';
import { readText } from '../lib/files/text.ts';
import { isWorkbook } from '../lib/formats/workbook.ts';
import type { inputOptions } from '../lib/options/calling.ts';
import type { OptionValues } from '../lib/options/declare.ts';
import type { Library, Sample } from '../lib/exchange/sheet.ts';
import { withCopy } from '../lib/remote/copy.ts';
import { admitLocation, isFetchable, publicLocation } from '../lib/remote/location.ts';
import { counted } from '../lib/wording.ts';
import { readDelimitedEntries } from './delimited.ts';
import { settleDesigns } from './designs.ts';
import type { Entry } from './fields.ts';
import { gatherSamples } from './gather.ts';
import { folderOf } from './locations.ts';
import { entriesFromOptions } from './one-sample.ts';
import { checkEntry, type CheckedRow, type RowSettings } from './row.ts';
import { warnOfLikelySlips } from './slips.ts';
import { looksLikeYaml, parseYamlEntries } from './yaml.ts';

export interface SheetOptions extends OptionValues<typeof inputOptions> {
  findTails?: boolean;
  tailDesign?: string;
  basecall?: string;
  barcodeKit?: string;
  /** For the samples whose rows name none. */
  library?: Library;
  /** Where a staged copy of the sheet really lies. */
  origin?: string;
  noPathCheck?: boolean;
}

const MAX_SHEET_LENGTH = 4 * 1024 * 1024;
const ONE_SAMPLE_OPTIONS = ['reads', 'pod5', 'fast5', 'sample'] as const;

/** The checked samples, from a sheet or from the options that describe a single one. */
export async function loadSamples(
  options: SheetOptions,
  withoutOwnColumns = (entries: Entry[]): Entry[] => entries,
): Promise<Sample[]> {
  if (options.input === undefined) {
    return toSamples(entriesFromOptions(options), options, process.cwd(), 'The input');
  }
  const extra = ONE_SAMPLE_OPTIONS.find((key) => options[key] !== undefined);
  if (extra) {
    throw new InputError(`--input and --${extra} both describe the samples. Keep one of them.`);
  }
  const input = admitLocation(options.input);
  const entries = await (isFetchable(input) ? withCopy(input, readEntries) : readEntries(input));
  const origin = publicLocation(options.origin ?? input);
  return toSamples(
    withoutOwnColumns(entries),
    options,
    folderOf(origin),
    `The sample sheet ${origin}`,
  );
}

async function readEntries(path: string): Promise<Entry[]> {
  const text = isWorkbook(peekFile(path, 4)) ? '' : await readText(path, MAX_SHEET_LENGTH);
  const entries = looksLikeYaml(path, text)
    ? parseYamlEntries(path, text)
    : await readDelimitedEntries(path);
  if (entries.length === 0) throw badFile(path, 'it lists no sample', 'Add at least one.');
  return entries;
}

function toSamples(entries: Entry[], options: SheetOptions, base: string, what: string): Sample[] {
  const settings: RowSettings = { ...options, base };
  // A set, as a fault in a column's name is found once in every row.
  const problems = new Set<string>();
  const rows: CheckedRow[] = entries.flatMap(
    (entry) => checkEntry(entry, settings, problems) ?? [],
  );
  const samples = gatherSamples(rows, options.library, problems);
  settleDesigns(samples, options.tailDesign, problems);
  const runs = samples.flatMap((sample) => sample.runs);
  if (options.findTails && runs.length > 0 && !runs.some(({ signal }) => signal)) {
    problems.add(
      '--find-tails needs the signal, and "pod5" is missing. Give it, or leave the option out.',
    );
  }
  if (problems.size > 0) {
    throw manyProblems(`${what} has ${counted(problems.size, 'problem')}:`, [...problems]);
  }
  warnOfLikelySlips(samples);
  return samples;
}
