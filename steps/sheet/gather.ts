// From rows to samples: the checks that need more than one row.
import { log } from '../lib/log.ts';
import type { Library, Sample, SequencingRun } from '../lib/exchange/sheet.ts';
import { normaliseColumn } from '../lib/formats/tables/read.ts';
import { RUN_COLUMNS } from './fields.ts';
import { folderName } from './folder.ts';
import type { CheckedRow } from './row.ts';

const MAX_COLUMNS = 200;

export function gatherSamples(
  rows: CheckedRow[],
  defaultLibrary: Library | undefined,
  problems: Set<string>,
): Sample[] {
  const spellings = columnSpellings(rows);
  if (spellings.size > MAX_COLUMNS) {
    problems.add(`There are more than ${MAX_COLUMNS} columns. Remove some.`);
    return [];
  }
  const rowsByName = new Map<string, CheckedRow[]>();
  for (const row of rows) {
    if (!rowsByName.get(row.name)?.push(row)) rowsByName.set(row.name, [row]);
  }
  checkFolders(
    [...rowsByName.values()].map((own) => own[0]!),
    problems,
  );

  return [...rowsByName].map(([name, own]) => {
    const columns = [...spellings].map(([key, spelling]) => {
      const valueIn = (row: CheckedRow): string | undefined =>
        row.columns.find(([column]) => normaliseColumn(column) === key)?.[1];
      if (RUN_COLUMNS.has(key)) {
        return [spelling, [...new Set(own.map(valueIn))].filter(Boolean).join('+')];
      }
      return [spelling, agreedValue(own, spelling, valueIn, problems) ?? ''];
    });
    const library = agreedValue(own, 'library', (row) => row.library, problems) ?? defaultLibrary;
    const tables = tablesOf(own, problems);
    checkSignalInAllOrNone(own, problems);
    return {
      name,
      folder: folderName(name),
      columns: Object.fromEntries(columns) as Sample['columns'],
      ...(library && { library }),
      tailDesign: agreedValue(own, 'tail_design', (row) => row.tailDesign, problems),
      runs: runsOf(own),
      ...(tables && { tables, signalToView: own[0]!.signalToView }),
    };
  });
}

/** The entries of a YAML sheet need not have the same fields, nor spell them alike. */
function columnSpellings(rows: CheckedRow[]): Map<string, string> {
  const spellings = new Map<string, string>();
  for (const [column] of rows.flatMap((row) => row.columns)) {
    if (!spellings.has(normaliseColumn(column))) spellings.set(normaliseColumn(column), column);
  }
  return spellings;
}

/** On macOS and Windows, such samples would overwrite each other's results. */
function checkFolders(firstRows: CheckedRow[], problems: Set<string>): void {
  const owners = new Map<string, CheckedRow>();
  for (const row of firstRows) {
    const folder = folderName(row.name).toLowerCase();
    const other = owners.get(folder);
    if (!other) owners.set(folder, row);
    else {
      problems.add(
        `${row.place}: "${row.name}" and "${other.name}" (${other.place}) differ only in case. ` +
          'Spell them alike if they are one sample, or rename one.',
      );
    }
  }
}

/** The one value that a sample's rows give; any of them may leave it empty. */
function agreedValue<Value extends string>(
  rows: CheckedRow[],
  column: string,
  valueIn: (row: CheckedRow) => Value | undefined,
  problems: Set<string>,
): Value | undefined {
  const [first, ...others] = rows.filter(valueIn);
  if (!first) return undefined;
  const value = valueIn(first);
  for (const row of others.filter((other) => valueIn(other) !== value)) {
    problems.add(
      `${row.place}: "${row.name}" has ${column} "${valueIn(row)}" here and "${value}" in ` +
        `${first.place}. Rows with one name are runs of one sample: make them agree, or rename one.`,
    );
  }
  return value;
}

function tablesOf(rows: CheckedRow[], problems: Set<string>): Sample['tables'] {
  const tables = rows.find((row) => row.tables)?.tables;
  for (const row of tables ? rows.slice(1) : []) {
    problems.add(
      `${row.place}: "${row.name}" is also in ${rows[0]!.place}, but a sample that starts from ` +
        'finished tables has one row. Rename or remove one.',
    );
  }
  return tables;
}

/** Otherwise the reads of the run without signal would be lost, even to the lengths. */
function checkSignalInAllOrNone(rows: CheckedRow[], problems: Set<string>): void {
  const withSignal = rows.find(({ run }) => run?.signal);
  for (const { run, place, name } of withSignal ? rows : []) {
    if (!run || run.signal) continue;
    problems.add(
      `${place}: "pod5" is missing, though "${name}" has one in ${withSignal!.place}. Give every ` +
        'run of a sample its signal, or none, for tail lengths alone.',
    );
  }
}

function runsOf(rows: CheckedRow[]): SequencingRun[] {
  const runs = new Map<string, SequencingRun>();
  for (const { run, place, name } of rows) {
    if (!run) continue;
    const key = JSON.stringify(run);
    if (runs.has(key)) log.warn(`The run of "${name}" in ${place} is a repeat, and counts once.`);
    runs.set(key, run);
  }
  return [...runs.values()];
}
