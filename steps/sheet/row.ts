// The checks on one row, by itself.
import { LIBRARIES, type Library, type Sample, type SequencingRun } from '../lib/exchange/sheet.ts';
import { normaliseColumn } from '../lib/formats/tables/read.ts';
import { hideSecrets } from '../lib/remote/location.ts';
import { designFaults } from './designs.ts';
import { fieldOf, isResultColumn, STAND_INS, type Entry, type Field } from './fields.ts';
import { faultOfPath, resolveLocation } from './locations.ts';

export interface RowSettings {
  /** The folder or URL that relative paths start from. */
  base: string;
  library?: Library;
  findTails?: boolean;
  basecall?: string;
  barcodeKit?: string;
  noPathCheck?: boolean;
}

export interface CheckedRow {
  place: string;
  name: string;
  /** `group` first, then the covariates. */
  columns: Entry['cells'];
  library?: Library;
  tailDesign?: string;
  run?: SequencingRun;
  tables?: Sample['tables'];
  signalToView?: string;
}

type Fields = Map<Field, { column: string; value: string }>;

const MAX_CELL_LENGTH = 4096;
const CONTROL_CHARACTER = /\p{Cc}/u;
/** How R and YAML write "none". As a name or a group, these words are text like any other. */
const NOT_GIVEN = /^(NA|null|NULL)$/;

/** Adds what is wrong to `problems`. A row with a name comes back even so, for the joint checks. */
export function checkEntry(
  entry: Entry,
  settings: RowSettings,
  problems: Set<string>,
): CheckedRow | undefined {
  checkColumnNames(entry, problems);
  const faults = [...entry.faults];
  const row = entry.cells.length > 0 ? interpret(entry, settings, faults) : undefined;
  for (const fault of faults) problems.add(entry.place ? `${entry.place}: ${fault}` : fault);
  return row?.name ? row : undefined;
}

function checkColumnNames({ cells }: Entry, problems: Set<string>): void {
  const seen = new Set<string>();
  for (const [column] of cells) {
    const key = normaliseColumn(column);
    if (seen.has(key)) problems.add(`Two columns are named ${key}. Rename or remove one.`);
    seen.add(key);
    if (isResultColumn(column)) {
      problems.add(`The column "${column}" has the name of a column of the results. Rename it.`);
    }
    if (CONTROL_CHARACTER.test(column) && !fieldOf(column)) {
      problems.add(`The column ${JSON.stringify(column)} has a line break or tab. Rename it.`);
    }
  }
}

function withStandIns(given: Entry['cells']): Entry['cells'] {
  let cells = given;
  for (const [field, names] of Object.entries(STAND_INS)) {
    if (given.some(([column]) => fieldOf(column) === field)) continue;
    const standIn = names
      .map((name) => given.find(([column]) => normaliseColumn(column) === name))
      .find((cell) => cell?.[1]);
    if (!standIn) continue;
    // A name is no covariate. A condition stays one, so that --grouping-factor can still name it.
    if (field === 'sample') cells = cells.filter((cell) => cell !== standIn);
    cells = [[field, standIn[1]], ...cells];
  }
  return cells;
}

function interpret(entry: Entry, settings: RowSettings, faults: string[]): CheckedRow {
  const cells = withStandIns(entry.cells).filter((cell) => isPlainText(cell, faults));
  const fields = collectFields(cells, faults);
  const name = asLabel(fields.get('sample')?.value);
  if (!name) faults.push('the sample has no name. Fill in "sample".');

  const row: CheckedRow = {
    place: entry.place,
    name,
    columns: [
      ['group', asLabel(fields.get('group')?.value)],
      ...cells
        .filter(([column]) => !fieldOf(column))
        .map(([column, value]): [string, string] => [asLabel(column), asLabel(hideSecrets(value))]),
    ],
    library: checkLibrary(fields.get('library')?.value, faults),
    tailDesign: fields.get('tailDesign')?.value,
  };
  faults.push(...designFaults('tail_design', row.tailDesign));
  // ninetails' own sheets also name the signal of finished samples, for its viewer.
  if (fields.has('classes') || fields.has('residues')) {
    const signalToView = locate(fields, 'signal', { ...settings, noPathCheck: true }, faults);
    return { ...row, tables: checkTables(fields, settings, faults), signalToView };
  }
  if (settings.findTails && (row.library ?? settings.library) === 'cdna') {
    faults.push('--find-tails is for direct RNA, and this is cDNA. Leave the option out.');
  }
  if (entry.isMoreSignal) {
    return { ...row, run: { signal: locate(fields, 'signal', settings, faults) ?? '' } };
  }
  return { ...row, run: checkRun(fields, settings, faults) };
}

/** Labels that look the same must be the same, or one group would silently become two. */
function asLabel(text = ''): string {
  return text
    .normalize('NFC')
    .replace(/\p{Zs}/gu, ' ')
    .replace(/[\u200b\ufeff]/g, '')
    .trim();
}

function isPlainText([column, value]: Entry['cells'][number], faults: string[]): boolean {
  if (value.length > MAX_CELL_LENGTH) {
    faults.push(`${column} is longer than ${MAX_CELL_LENGTH} characters. Shorten it.`);
    return false;
  }
  if (CONTROL_CHARACTER.test(value) && fieldOf(column)) {
    faults.push(`${column} holds a line break, tab or control character. Remove it.`);
  }
  return true;
}

function collectFields(cells: Entry['cells'], faults: string[]): Fields {
  const fields: Fields = new Map();
  for (const [column, value] of cells) {
    const field = fieldOf(column);
    if (!field || field === 'unused' || value === '') continue;
    if (field !== 'sample' && field !== 'group' && NOT_GIVEN.test(value)) continue;
    const earlier = fields.get(field);
    if (!earlier) fields.set(field, { column, value });
    else if (earlier.value !== value) {
      faults.push(`${earlier.column} and ${column} mean the same, but differ. Keep one.`);
    }
  }
  return fields;
}

function checkLibrary(text: string | undefined, faults: string[]): Library | undefined {
  const library = LIBRARIES.find((known) => known === text?.toLowerCase());
  if (text && !library) faults.push(`library is "${text}". Write drs or cdna, or leave it empty.`);
  return library;
}

function locate(
  fields: Fields,
  field: Field,
  settings: RowSettings,
  faults: string[],
): string | undefined {
  const cell = fields.get(field);
  if (!cell) return undefined;
  const path = resolveLocation(cell.value, settings.base);
  const mustBeFile = field === 'classes' || field === 'residues';
  const fault = settings.noPathCheck ? undefined : faultOfPath(path, mustBeFile);
  if (fault) faults.push(`${cell.column}: ${fault}`);
  return path;
}

function checkTables(fields: Fields, settings: RowSettings, faults: string[]): Sample['tables'] {
  const classes = locate(fields, 'classes', settings, faults);
  const residues = locate(fields, 'residues', settings, faults);
  if (classes && residues) return { classes, residues };
  faults.push(`${classes ? 'residue_path' : 'class_path'} is missing. Give both tables.`);
  return undefined;
}

function checkRun(
  fields: Fields,
  settings: RowSettings,
  faults: string[],
): SequencingRun | undefined {
  const reads = locate(fields, 'reads', settings, faults);
  const signal = locate(fields, 'signal', settings, faults);
  const barcode = fields.get('barcode')?.value;
  if (!reads && signal && settings.basecall) {
    if (fields.get('signal')!.column.toLowerCase() === 'fast5' || /\.fast5$/i.test(signal)) {
      faults.push('Dorado does not basecall fast5. Convert it with `foxtail pod5 convert`.');
    }
    if (barcode && !settings.barcodeKit) {
      faults.push('Dorado needs the kit to tell the barcodes. Add --barcode-kit.');
    }
  } else if (!reads && !(settings.findTails && signal)) {
    faults.push('"reads" is missing. Name the basecalled reads, or use --find-tails with "pod5".');
  } else if (!reads && barcode) {
    faults.push('"reads" is missing, and signal alone has no barcodes. Name the basecalled reads.');
  }
  if (!reads && !signal) return undefined;
  return { ...(reads && { reads }), signal: signal ?? '', ...(barcode && { barcode }) };
}
