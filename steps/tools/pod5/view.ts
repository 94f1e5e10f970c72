// One row a read, with the columns and number formats of the official `pod5 view`.
import { once } from 'node:events';
import { basename } from 'node:path';
import { InputError } from '../../lib/errors.ts';
import type { ReadRecord } from '../../lib/formats/pod5/records.ts';
import { formatRow } from '../../lib/formats/tables/rows.ts';
import { TableWriter, type Cell } from '../../lib/formats/tables/write.ts';
import { formatUuid, UUID_BYTES } from '../../lib/formats/uuid.ts';
import { withFile, type OpenFile } from './inputs.ts';

interface ViewedRead extends ReadRecord {
  filename: string;
  sampleCount: number;
}

const FLUSH_LENGTH = 64 * 1024;

/** Eight decimals. Odd multiples of 1/512 lie halfway, and go to the even digit. */
function decimal(value: number): string {
  const isHalfway = Math.abs(value * 512) % 2 === 1;
  return (isHalfway ? (2 * Math.round(value * 5e7)) / 1e8 : value).toFixed(8);
}

function label(text: string): string {
  return text || 'not_set';
}

const COLUMNS = {
  read_id: (read) => read.read_id,
  filename: (read) => read.filename,
  read_number: (read) => read.read_number,
  channel: (read) => read.channel,
  mux: (read) => read.well,
  end_reason: (read) => read.end_reason,
  start_time: (read) => decimal(read.start / read.run.sample_rate),
  start_sample: (read) => read.start,
  duration: (read) => decimal(read.sampleCount / read.run.sample_rate),
  num_samples: (read) => read.sampleCount,
  minknow_events: (read) => read.num_minknow_events,
  sample_rate: (read) => read.run.sample_rate,
  median_before: (read) => decimal(read.median_before),
  predicted_scaling_scale: (read) => decimal(read.predicted_scaling_scale),
  predicted_scaling_shift: (read) => decimal(read.predicted_scaling_shift),
  tracked_scaling_scale: (read) => decimal(read.tracked_scaling_scale),
  tracked_scaling_shift: (read) => decimal(read.tracked_scaling_shift),
  num_reads_since_mux_change: (read) => read.num_reads_since_mux_change,
  time_since_mux_change: (read) => decimal(read.time_since_mux_change),
  run_id: (read) => read.run.protocol_run_id,
  sample_id: (read) => label(read.run.sample_id),
  experiment_id: (read) => label(read.run.experiment_name),
  flow_cell_id: (read) => label(read.run.flow_cell_id),
  pore_type: (read) => label(read.pore_type),
  open_pore_level: (read) => decimal(read.open_pore_level),
  expected_open_pore_level: (read) => decimal(read.expected_open_pore_level),
  selected_read_level: (read) => decimal(read.selected_read_level),
} satisfies Record<string, (read: ViewedRead) => Cell>;

type Column = keyof typeof COLUMNS;
export const VIEW_COLUMNS = Object.keys(COLUMNS) as Column[];

/** They keep the table's order, as in the official tool. */
export function chooseColumns(include: string | undefined): Column[] {
  if (include === undefined) return VIEW_COLUMNS;
  const names = include.split(/[\s,]+/).filter((name) => name !== '');
  const unknown = names.find((name) => !Object.hasOwn(COLUMNS, name));
  if (unknown === undefined && names.length > 0) {
    return VIEW_COLUMNS.filter((column) => names.includes(column));
  }
  const choices = VIEW_COLUMNS.join(', ');
  throw new InputError(`--include: "${unknown ?? include}" is no column. Choose from ${choices}.`);
}

function* rowsOf(file: OpenFile, columns: Column[]): Generator<Cell[]> {
  const ids = columns.join() === 'read_id' ? file.readIds() : undefined;
  const filename = basename(file.path);
  for (let row = 0; row < file.readCount; row++) {
    if (ids) {
      yield [formatUuid(ids, row * UUID_BYTES)];
    } else {
      const { sampleCount } = file.describe(row);
      const read = Object.assign(file.record(row), { filename, sampleCount });
      yield columns.map((column) => COLUMNS[column](read));
    }
  }
}

export async function printView(paths: string[], columns: Column[]): Promise<void> {
  // The header waits for the first file, so that a bad one prints nothing.
  let pending = formatRow(columns);
  for (const path of paths) {
    await withFile(path, async (file) => {
      for (const cells of rowsOf(file, columns)) {
        pending += formatRow(cells);
        if (pending.length < FLUSH_LENGTH) continue;
        if (!process.stdout.write(pending)) await once(process.stdout, 'drain');
        pending = '';
      }
    });
  }
  process.stdout.write(pending);
}

export async function writeView(paths: string[], columns: Column[], output: string): Promise<void> {
  const table = new TableWriter(output, columns);
  try {
    for (const path of paths) {
      await withFile(path, (file) => {
        for (const cells of rowsOf(file, columns)) table.write(cells);
      });
    }
    table.commit();
  } finally {
    table.discard();
  }
}
