// The three tables as we write them: reads schema v7, which older readers take as well.
import {
  Bool,
  Dictionary,
  Field,
  FixedSizeBinary,
  Float32,
  Int16,
  LargeBinary,
  List,
  Map_,
  Struct,
  TimestampMillisecond,
  Uint16,
  Uint32,
  Uint64,
  Uint8,
  Utf8,
  type DataType,
} from 'apache-arrow';
import { UUID_BYTES } from '../uuid.ts';
import { RUN_MAP_COLUMNS, RUN_TEXT_COLUMNS } from './records.ts';

/** The official reader tells the schema from this: the first library version to write it. */
export const POD5_VERSION = '0.3.48';

function fields(columns: Record<string, DataType>): Field[] {
  return Object.entries(columns).map(([name, type]) => new Field(name, type, true));
}

function extension(name: string, type: DataType, extensionName: string): Field {
  const metadata = { 'ARROW:extension:name': extensionName, 'ARROW:extension:metadata': '' };
  return new Field(name, type, true, new Map(Object.entries(metadata)));
}

const READ_ID = extension('read_id', new FixedSizeBinary(UUID_BYTES), 'minknow.uuid');

export const SIGNAL_FIELDS = [
  READ_ID,
  extension('signal', new LargeBinary(), 'minknow.vbz'),
  ...fields({ samples: new Uint32() }),
];

export const READ_FIELDS = [
  READ_ID,
  ...fields({
    signal: new List(new Field('item', new Uint64(), true)),
    read_number: new Uint32(),
    start: new Uint64(),
    median_before: new Float32(),
    num_minknow_events: new Uint64(),
    tracked_scaling_scale: new Float32(),
    tracked_scaling_shift: new Float32(),
    predicted_scaling_scale: new Float32(),
    predicted_scaling_shift: new Float32(),
    num_reads_since_mux_change: new Uint32(),
    time_since_mux_change: new Float32(),
    num_samples: new Uint64(),
    channel: new Uint16(),
    well: new Uint8(),
    pore_type: new Dictionary(new Utf8(), new Int16(), 0),
    calibration_offset: new Float32(),
    calibration_scale: new Float32(),
    end_reason: new Dictionary(new Utf8(), new Int16(), 1),
    end_reason_forced: new Bool(),
    run_info: new Dictionary(new Utf8(), new Int16(), 2),
    open_pore_level: new Float32(),
    expected_open_pore_level: new Float32(),
    selected_read_level: new Float32(),
    channel_32bit: new Uint32(),
  }),
];

const ENTRY = new Struct<{ key: Utf8; value: Utf8 }>([
  new Field('key', new Utf8(), false),
  new Field('value', new Utf8(), true),
]);
const TEXT_MAP = new Map_(new Field('entries', ENTRY, false));

export const RUN_FIELDS = fields({
  ...Object.fromEntries(RUN_TEXT_COLUMNS.map((name) => [name, new Utf8()])),
  ...Object.fromEntries(RUN_MAP_COLUMNS.map((name) => [name, TEXT_MAP])),
  acquisition_start_time: new TimestampMillisecond('UTC'),
  protocol_start_time: new TimestampMillisecond('UTC'),
  adc_max: new Int16(),
  adc_min: new Int16(),
  sample_rate: new Uint16(),
}).sort((a, b) => (a.name < b.name ? -1 : 1));
