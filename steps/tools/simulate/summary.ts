// The sequencing summary, with the columns of `dorado summary` that say where and when.
import type { Cell } from '../../lib/formats/tables/write.ts';
import type { SimulatedRead } from './acquire.ts';
import { MEAN_QUALITY, originOf, type Recording, type Run } from './dorado.ts';

export const SUMMARY_COLUMNS = [
  'filename',
  'read_id',
  'run_id',
  'channel',
  'mux',
  'start_time',
  'duration',
  'sequence_length_template',
  'mean_qscore_template',
];

export function summaryRow(
  { info }: Run,
  { fileName, parent }: Recording,
  read: SimulatedRead,
  sequenceLength: number,
): Cell[] {
  const origin = originOf(read);
  return [
    fileName,
    read.id,
    info.protocol_run_id,
    parent.channel,
    parent.well,
    (parent.start + origin) / info.sample_rate,
    (read.passage.end - origin) / info.sample_rate,
    sequenceLength,
    MEAN_QUALITY,
  ];
}
