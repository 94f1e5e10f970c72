// The samples and their known tails: from one sheet that has both, or from a table beside the samples.
import { badFile, InputError } from '../../lib/errors.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { normaliseColumn, Table } from '../../lib/formats/tables/read.ts';
import { log } from '../../lib/log.ts';
import { FIELD_NAMES, fieldOf, STAND_INS, type Entry } from '../../sheet/fields.ts';
import { loadSamples } from '../../sheet/load.ts';
import type { CalibrateOptions } from './options.ts';
import { Standards, type StandardRow } from './standards.ts';

const COLUMNS = {
  sample: [...FIELD_NAMES.sample, ...STAND_INS.sample],
  contig: ['contig'],
  tail: ['known_tail', 'tail'],
};

function toRows({ place, cells }: Pick<Entry, 'place' | 'cells'>): StandardRow[] {
  const [sample = '', contig = '', tail = ''] = Object.values(COLUMNS).map((names) => {
    const values = names.map(
      (name) => cells.find(([column]) => normaliseColumn(column) === name)?.[1],
    );
    return values.find(Boolean)?.normalize('NFC');
  });
  // R writes an empty cell as NA.
  return tail && tail !== 'NA'
    ? [{ place, sample, contig: contig === 'NA' ? '' : contig, tail }]
    : [];
}

async function readTable(path: string): Promise<StandardRow[]> {
  const table = await Table.open(path, COLUMNS.tail);
  const keys = Object.values(COLUMNS).map((names) => table.find(...names));
  if (keys[0]! < 0 && keys[1]! < 0 && table.columns.length > 1) {
    const remedy = `Its columns are: ${table.columns.join(', ')}.`;
    throw badFile(path, 'it needs a column named sample or contig', remedy);
  }
  const rows: StandardRow[] = [];
  for await (const batch of table.rows()) {
    for (const { cells, line } of batch) {
      const named = table.columns.map((column, at): [string, string] => [column, cells[at] ?? '']);
      rows.push(...toRows({ place: `line ${line}`, cells: named }));
    }
  }
  return rows;
}

/** The rows for a sample's contigs repeat its files, and may differ in any column but those. */
function sampleEntries(entries: Entry[]): Entry[] {
  const isKept = (column: string): boolean =>
    STAND_INS.sample.includes(normaliseColumn(column)) || (fieldOf(column) ?? 'group') !== 'group';
  const byCells = new Map<string, Entry>();
  for (const entry of entries) {
    const cells = entry.cells.filter(([column]) => isKept(column));
    const key = JSON.stringify([cells, entry.faults]);
    if (!byCells.has(key)) byCells.set(key, { ...entry, cells });
  }
  return [...byCells.values()];
}

export async function loadStandards(
  options: CalibrateOptions,
): Promise<{ samples: Sample[]; standards: Standards }> {
  const { reads, pod5, fast5, standards: table } = options;
  const input = options.input ?? ((reads ?? pod5 ?? fast5) === undefined ? table : undefined);
  const path = table ?? input;
  if (path === undefined) {
    throw new InputError(
      'Give --input, a sample sheet with the column known_tail, or --standards.',
    );
  }
  let rows = path === input ? [] : await readTable(path);
  const all = await loadSamples({ ...options, input }, (entries) => {
    if (path === input) rows = entries.flatMap(toRows);
    return sampleEntries(entries);
  });
  const standards = new Standards(
    path,
    rows,
    all.map(({ name }) => name),
  );
  const samples = all.filter(({ name }) => standards.covers(name));
  for (const { name } of all.filter((sample) => !samples.includes(sample))) {
    log.warn(`${name} has no known tail, and is left out.`);
  }
  const bare = samples.find(({ runs }) => !runs.some(({ signal }) => signal));
  if (bare)
    throw new InputError(
      `${bare.name} has no signal, so no caller can be run on it. Give its "pod5".`,
    );
  return { samples, standards };
}
