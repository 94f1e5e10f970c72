// Small POD5 and fast5 files for tests.
import type { Group } from 'h5wasm/node';
import { readFileSync, writeFileSync } from 'node:fs';
import { loadHdf5 } from '../../steps/lib/formats/hdf5/library.ts';
import { Pod5File } from '../../steps/lib/formats/pod5/reader.ts';
import { makeRunInfo } from '../../steps/lib/formats/pod5/records.ts';
import {
  Pod5Writer,
  type NewRead,
  type Pod5WriterOptions,
} from '../../steps/lib/formats/pod5/writer.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import type { MoveTable } from '../../steps/lib/formats/signal/source.ts';
import { formatUuid } from '../../steps/lib/formats/uuid.ts';

export interface TestRead extends Partial<NewRead> {
  read_id: string;
  samples: Int16Array;
  /** fast5 only. */
  moves?: MoveTable;
}

export const TEST_RUN = makeRunInfo({
  acquisition_id: 'test-run',
  sequencing_kit: 'sqk-rna004',
  sample_rate: 4000,
  adc_max: 2047,
});

/** The same UUID for the same seed. */
export function testId(...seed: (string | number)[]) {
  const random = seededRandom('id', ...seed);
  return formatUuid(Uint8Array.from({ length: 16 }, () => 256 * random()));
}

/** Noise on a level that jumps now and then, so that both of VBZ's code lengths occur. */
export function testSignal(length: number, ...seed: (string | number)[]) {
  const random = seededRandom('signal', ...seed);
  let level = 600;
  return Int16Array.from({ length }, () => {
    if (random() < 0.05) level = 300 + 600 * random();
    return level + 30 * random();
  });
}

export function testReads(count: number, seed = '', length = 500): TestRead[] {
  return Array.from({ length: count }, (_, index) => ({
    read_id: testId(seed, index),
    samples: testSignal(length + 37 * (index % 10), seed, index),
    read_number: index,
    channel: 1 + (index % 3),
  }));
}

export async function writePod5(path: string, reads: TestRead[], options?: Pod5WriterOptions) {
  const writer = await Pod5Writer.create(path, { fileId: testId('file'), ...options });
  for (const read of reads) writer.add({ run: TEST_RUN, ...read }, read.samples);
  writer.commit();
  return path;
}

/** Spoils the first signal row of one read, in place. */
export async function damagePod5Read(path: string, row: number) {
  const file = await Pod5File.open(path);
  const [{ frame }] = file.compressedRows(row)!;
  file.close();
  const bytes = readFileSync(path);
  const start = bytes.indexOf(frame);
  writeFileSync(path, bytes.fill(0xff, start + 8, start + frame.length));
}

function addGroup(parent: Group, path: string, attributes: Record<string, string | number> = {}) {
  const group = path
    .split('/')
    .reduce(
      (above, name) =>
        above.keys().includes(name) ? (above.get(name) as Group) : above.create_group(name),
      parent,
    );
  for (const [name, value] of Object.entries(attributes)) group.create_attribute(name, value);
  return group;
}

function addFast5Read(file: Group, read: TestRead, isSingle: boolean, chunk: number) {
  const { read_id, samples, moves, run = TEST_RUN, channel = 1, read_number = 0 } = read;
  const home = isSingle ? file : addGroup(file, `read_${read_id}`);
  const raw = addGroup(home, isSingle ? `Raw/Reads/Read_${read_number}` : 'Raw', {
    read_id,
    read_number,
    start_time: read.start ?? 0,
    end_reason: read.end_reason ?? 'unknown',
  });
  const gzipped = { chunks: [chunk], maxshape: [null], compression: 'gzip' as const };
  raw.create_dataset({ name: 'Signal', data: samples, ...gzipped });

  const keys = isSingle ? addGroup(file, 'UniqueGlobalKey') : home;
  addGroup(keys, 'channel_id', {
    channel_number: String(channel),
    digitisation: 2048,
    offset: read.calibration_offset ?? 0,
    range: 2048 * (read.calibration_scale ?? 1),
    sampling_rate: run.sample_rate,
  });
  addGroup(keys, 'context_tags', { sequencing_kit: run.sequencing_kit });
  addGroup(keys, 'tracking_id', { run_id: run.acquisition_id });
  if (!moves) return;
  const basecall = addGroup(home, 'Analyses/Basecall_1D_000');
  addGroup(basecall, 'Summary/basecall_1d_template', { block_stride: moves.stride });
  const template = addGroup(basecall, 'BaseCalled_template');
  template.create_dataset({ name: 'Move', data: moves.flags, ...gzipped });
}

/** With gzip. Its rows are in the order of their ids; with `single`, give one read. */
export async function writeFast5(
  path: string,
  reads: TestRead[],
  { single = false, chunk = 4096 } = {},
) {
  const file = new (await loadHdf5()).File(path, 'w');
  for (const read of reads) addFast5Read(file, read, single, chunk);
  file.close();
  return path;
}
