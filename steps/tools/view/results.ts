// A finished run's folder, and what its tables say of one read.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { badFile } from '../../lib/errors.ts';
import { readJson } from '../../lib/files/json.ts';
import { ANALYSIS_FILES, RECLASSIFIED_FILES } from '../../lib/exchange/results/analysis.ts';
import { CLASSES, type TailType } from '../../lib/exchange/results/labels.ts';
import { findSampleFiles } from '../../lib/exchange/results/layout.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import { readSampleList, type Sample } from '../../lib/exchange/sheet.ts';
import type { Fate, Span } from '../../report/page/data.ts';
import { BlockedTable, type Cells } from './blocked-table.ts';
import type { ReadRecord } from '../../report/page/view-api.ts';

export interface SampleResults {
  sample: Sample;
  qc: SampleQc;
  classes: BlockedTable;
  /** calls.tsv, or the residues of a sample that came as finished tables. */
  calls: BlockedTable;
  details?: BlockedTable;
  /** The calls that reclassification removed. */
  removed?: BlockedTable;
}

function tableIfThere(path: string): BlockedTable | undefined {
  return existsSync(path) ? new BlockedTable(path) : undefined;
}

export function openResults(folder: string): SampleResults[] {
  const list = join(folder, 'pipeline_info', 'samples.json');
  if (!existsSync(list)) {
    const cause = existsSync(folder)
      ? 'there is no pipeline_info/samples.json here'
      : 'no such folder';
    throw badFile(folder, cause, 'Name the --outdir of a finished run.');
  }
  return readSampleList(list).map((sample) => {
    const files = findSampleFiles(join(folder, 'samples', sample.folder));
    const reclassified = join(folder, 'analysis', ANALYSIS_FILES.reclassified, sample.folder);
    return {
      sample,
      qc: readJson<SampleQc>(files.qc),
      classes: new BlockedTable(files.classes),
      calls: tableIfThere(files.calls) ?? new BlockedTable(files.residues),
      details: tableIfThere(files.details),
      removed: tableIfThere(join(reclassified, RECLASSIFIED_FILES.removed)),
    };
  });
}

function textIn(cells: Cells | undefined, name: string): string | undefined {
  const text = cells?.get(name);
  return text === 'NA' || text === '' ? undefined : text;
}

function spanIn(cells: Cells | undefined, from: string, to: string): Span | undefined {
  const span: Span = [Number(textIn(cells, from)), Number(textIn(cells, to))];
  return span[0] >= 0 && span[1] > span[0] ? span : undefined;
}

function describeCall(cells: Cells, removed: Cells[]): ReadRecord['calls'][number] {
  const [prediction, warning] = cells.get('prediction')!.split('-');
  const position = Number(cells.get('est_nonA_pos'));
  const status = (cells.get('status') ?? (warning ? 'terminal_warning' : 'kept')) as Fate;
  const isRemoved = removed.some(
    (other) =>
      other.get('prediction') === prediction && Number(other.get('est_nonA_pos')) === position,
  );
  return {
    prediction: prediction!,
    position,
    status: status === 'kept' && isRemoved ? 'reclassified' : status,
    probabilities: cells.has('p_A') ? CLASSES.map((base) => Number(cells.get(`p_${base}`))) : [],
    span: spanIn(cells, 'signal_start', 'signal_end'),
    windowStart: cells.has('window_start') ? Number(cells.get('window_start')) : undefined,
  };
}

/** Joins a read's row of read_classes.tsv with its rows in the same block of the other tables. */
export function describeRead(results: SampleResults, block: number, cells: Cells): ReadRecord {
  const readname = cells.get('readname')!;
  const [details] = results.details?.rowsOf(block, readname) ?? [];
  const removed = results.removed?.rowsOf(block, readname) ?? [];
  const length = Number(cells.get('polya_length'));
  const givenTail = spanIn(details, 'tail_start', 'tail_end');
  const ownTail = spanIn(details, 'pore_tail_start', 'pore_tail_end');
  return {
    readname,
    sample: results.sample.name,
    contig: cells.get('contig')!,
    polyaLength: Number.isNaN(length) ? null : length,
    reason: textIn(details, 'reason') ?? cells.get('comments')!,
    route: results.qc.route ?? 'detector',
    tailType: textIn(cells, 'tail_type') as TailType | undefined,
    endReason: textIn(details, 'end_reason'),
    signalReadId: textIn(details, 'signal_read_id') ?? readname,
    signalFile: textIn(details, 'signal_file'),
    tail: ownTail ?? givenTail,
    givenTail: ownTail && givenTail,
    pore: textIn(details, 'pore_model') as ReadRecord['pore'],
    calls: results.calls.rowsOf(block, readname).map((call) => describeCall(call, removed)),
  };
}

/** Finds one read without an index, by a pass over the sample's tables. */
export async function findRead(
  results: SampleResults,
  id: string,
): Promise<ReadRecord | undefined> {
  const ids = [id, id.toLowerCase()];
  const mark = (table?: BlockedTable): Promise<void> | undefined =>
    table?.scan(({ column }) => {
      const name = column('readname');
      return (row) => (ids.includes(row.raw(name)) ? 0 : -1);
    });
  await mark(results.classes);
  const [cells] = results.classes.rowsOf(0);
  if (!cells) return undefined;
  for (const table of [results.details, results.calls, results.removed]) await mark(table);
  return describeRead(results, 0, cells);
}
