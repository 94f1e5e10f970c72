// What POD5 records about runs and reads, under the names of its newest schema.
import type { SignalRun } from '../signal/source.ts';

export const RUN_TEXT_COLUMNS = [
  'acquisition_id',
  'experiment_name',
  'flow_cell_id',
  'flow_cell_product_code',
  'protocol_name',
  'protocol_run_id',
  'sample_id',
  'sequencing_kit',
  'sequencer_position',
  'sequencer_position_type',
  'software',
  'system_name',
  'system_type',
] as const;
/** The times are milliseconds since 1970. */
export const RUN_NUMBER_COLUMNS = [
  'acquisition_start_time',
  'protocol_start_time',
  'adc_max',
  'adc_min',
  'sample_rate',
] as const;
export const RUN_MAP_COLUMNS = ['context_tags', 'tracking_id'] as const;

export type RunInfo = Record<(typeof RUN_TEXT_COLUMNS)[number], string> &
  Record<(typeof RUN_NUMBER_COLUMNS)[number], number> &
  Record<(typeof RUN_MAP_COLUMNS)[number], Map<string, string>>;

/** A run with blanks for all that is not given. */
export function makeRunInfo(known: Partial<RunInfo>): RunInfo {
  const blanks = [
    ...RUN_TEXT_COLUMNS.map((name) => [name, '']),
    ...RUN_NUMBER_COLUMNS.map((name) => [name, 0]),
    ...RUN_MAP_COLUMNS.map((name) => [name, new Map()]),
  ];
  return { ...(Object.fromEntries(blanks) as RunInfo), ...known };
}

export function toSignalRun(info: RunInfo): SignalRun {
  return {
    kit: info.sequencing_kit,
    sampleRate: info.sample_rate,
    flowCellType: info.flow_cell_product_code,
    flowCell: info.flow_cell_id,
    startTime: info.acquisition_start_time,
  };
}

/** Each plain column of the reads table, with the value that stands for "not recorded". */
export const READ_DEFAULTS = {
  read_number: 0,
  start: 0,
  median_before: NaN,
  num_minknow_events: 0,
  tracked_scaling_scale: NaN,
  tracked_scaling_shift: NaN,
  predicted_scaling_scale: NaN,
  predicted_scaling_shift: NaN,
  num_reads_since_mux_change: 0,
  time_since_mux_change: 0,
  channel: 0,
  well: 0,
  pore_type: 'not_set',
  calibration_offset: 0,
  calibration_scale: 1,
  end_reason: 'unknown',
  end_reason_forced: false,
  open_pore_level: NaN,
  expected_open_pore_level: NaN,
  selected_read_level: NaN,
};

export type ReadFields = typeof READ_DEFAULTS;

export interface ReadRecord extends ReadFields {
  read_id: string;
  run: RunInfo;
}

/** One row of the signal table as it is stored: a zstd frame of VBZ. */
export interface CompressedRow {
  sampleCount: number;
  frame: Uint8Array;
}
