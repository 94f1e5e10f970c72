// A fast5 read's attributes in POD5's terms.
import { makeRunInfo, READ_DEFAULTS, type ReadFields, type RunInfo } from '../pod5/records.ts';
import type { SignalRead } from '../signal/source.ts';
import type { ReadPlace } from './layout.ts';
import type { Attributes, Hdf5Store } from './store.ts';

/** By value, for writers that leave the enumeration's names out. */
const END_REASONS = [
  'unknown',
  'partial',
  'mux_change',
  'unblock_mux_change',
  'data_service_unblock_mux_change',
  'signal_positive',
  'signal_negative',
];
const UNFORCED_END_REASONS = ['unknown', 'signal_positive', 'signal_negative'];
const MINION_DIGITISATION = 8192;
const SAME_NAMED_FIELDS = [
  'read_number',
  'median_before',
  'num_minknow_events',
  'tracked_scaling_scale',
  'tracked_scaling_shift',
  'predicted_scaling_scale',
  'predicted_scaling_shift',
  'num_reads_since_mux_change',
  'time_since_mux_change',
] as const;

export function endReasonOf(raw: Attributes): string {
  const label = raw.label('end_reason') ?? 'unknown';
  const reason = /^\d+$/.test(label) ? END_REASONS[Number(label)] : label;
  // POD5 has no word for a partial read.
  return !reason || reason === 'partial' ? 'unknown' : reason;
}

/** In POD5's precision, so that a file gives the same picoamperes once it is converted. */
export function calibrationOf(channel: Attributes): SignalRead['calibration'] {
  const scale = channel.requireNumber('range') / channel.requireNumber('digitisation');
  return { offset: Math.fround(channel.requireNumber('offset')), scale: Math.fround(scale) };
}

export function runIdOf(store: Hdf5Store, { keys }: ReadPlace): string {
  const own = store.attributes(keys).text('run_id');
  return own ?? store.attributes(keys, 'tracking_id').text('run_id') ?? '';
}

function toMap(attributes: Attributes): Map<string, string> {
  return new Map(attributes.names.map((name) => [name, attributes.text(name)!]));
}

/** Old runs give seconds since 1970, and a time without a zone is UTC. */
function parseTime(text = ''): number {
  if (/^\d{9,10}$/.test(text)) return 1000 * Number(text);
  return Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text) || 0;
}

export function readRunInfo(store: Hdf5Store, place: ReadPlace): RunInfo {
  const channel = store.attributes(place.keys, 'channel_id');
  const context = toMap(store.attributes(place.keys, 'context_tags'));
  const tracking = toMap(store.attributes(place.keys, 'tracking_id'));
  const tracked = (name: string): string => tracking.get(name) ?? '';
  const isMinion = channel.requireNumber('digitisation') === MINION_DIGITISATION;
  return makeRunInfo({
    acquisition_id: runIdOf(store, place),
    acquisition_start_time: parseTime(tracking.get('exp_start_time')),
    adc_min: isMinion ? -4096 : 0,
    adc_max: isMinion ? 4095 : 2047,
    context_tags: context,
    flow_cell_id: tracked('flow_cell_id'),
    flow_cell_product_code: tracked('flow_cell_product_code'),
    protocol_name: tracked('exp_script_name'),
    protocol_run_id: tracked('protocol_run_id'),
    protocol_start_time: parseTime(tracking.get('protocol_start_time')),
    sample_id: tracked('sample_id'),
    sample_rate: Math.trunc(channel.requireNumber('sampling_rate')),
    sequencing_kit: context.get('sequencing_kit') ?? '',
    sequencer_position: tracked('device_id'),
    sequencer_position_type: tracking.get('device_type') ?? (isMinion ? 'minion' : 'promethion'),
    software: 'foxtail',
    system_name: tracked('host_product_serial_number'),
    system_type: tracked('host_product_code'),
    tracking_id: tracking,
  });
}

export function readFields(store: Hdf5Store, place: ReadPlace): ReadFields {
  const raw = store.attributes(place.raw);
  const channel = store.attributes(place.keys, 'channel_id');
  const { offset, scale } = calibrationOf(channel);
  const endReason = endReasonOf(raw);
  const fields = {
    ...READ_DEFAULTS,
    start: raw.requireNumber('start_time'),
    channel: channel.requireNumber('channel_number'),
    well: raw.number('start_mux') ?? READ_DEFAULTS.well,
    pore_type: store.attributes(place.home).text('pore_type') ?? READ_DEFAULTS.pore_type,
    calibration_offset: offset,
    calibration_scale: scale,
    end_reason: endReason,
    end_reason_forced: !UNFORCED_END_REASONS.includes(endReason),
  };
  for (const name of SAME_NAMED_FIELDS) fields[name] = raw.number(name) ?? fields[name];
  return fields;
}
