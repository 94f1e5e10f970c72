// POD5 files as plain objects, a read at a time.
import { badFile, InputError } from '../../lib/errors.ts';
import { peekFile } from '../../lib/files/peek.ts';
import { POD5_SIGNATURE } from '../../lib/formats/pod5/container.ts';
import { Pod5File } from '../../lib/formats/pod5/reader.ts';
import { ReadIdTable } from '../../lib/formats/read-id-table.ts';
import { COPY_AGAIN } from '../../lib/formats/signal/faults.ts';
import { DamagedSignalError } from '../../lib/formats/signal/source.ts';
import type { RawRead } from './tail.ts';

export interface Pod5Read extends RawRead {
  id: string;
  channel: number;
  /** The well of the channel, also called its mux. */
  well: number;
  readNumber: number;
  /** When the read began, in samples since the start of the run. */
  startSample: number;
  /** Such as "signal_positive" or "unblock_mux_change". */
  endReason: string;
  /** The run's acquisition id. */
  runId: string;
  kit: string;
  flowCellType: string;
  flowCellId: string;
}

/** Iterating gives the reads in the file's order. Only the read that is asked for is in memory. */
export interface Pod5 extends Iterable<Pod5Read> {
  readonly readCount: number;
  /** In the file's order, without reading any signal. */
  ids(): string[];
  /** Undefined if the file has no such read. */
  read(id: string): Pod5Read | undefined;
  close(): void;
}

function signalAt(file: Pod5File, row: number): Int16Array {
  try {
    // A copy, as the reader may use its buffer again.
    return file.signal(row, 0, file.describe(row).sampleCount).slice();
  } catch (error) {
    if (!(error instanceof DamagedSignalError)) throw error;
    throw new InputError(`${error.message}. ${COPY_AGAIN}`);
  }
}

function readAt(file: Pod5File, row: number): Pod5Read {
  const record = file.record(row);
  return {
    id: record.read_id,
    signal: signalAt(file, row),
    sampleRate: record.run.sample_rate,
    calibration: { offset: record.calibration_offset, scale: record.calibration_scale },
    channel: record.channel,
    well: record.well,
    readNumber: record.read_number,
    startSample: record.start,
    endReason: record.end_reason,
    runId: record.run.acquisition_id,
    kit: record.run.sequencing_kit,
    flowCellType: record.run.flow_cell_product_code,
    flowCellId: record.run.flow_cell_id,
  };
}

/** Opens a local POD5 file of any version. Close it when done. */
export async function openPod5(path: string): Promise<Pod5> {
  if (!peekFile(path, POD5_SIGNATURE.length).equals(POD5_SIGNATURE)) {
    throw badFile(path, 'this is not a POD5 file', 'For fast5, run `foxtail pod5 convert` first.');
  }
  let file: Pod5File | undefined = await Pod5File.open(path);
  let rows: ReadIdTable | undefined;
  const { readCount } = file;
  // The system hands a closed file's number to the next one opened, which must not be read.
  const open = (): Pod5File => {
    if (!file) throw new Error(`${path} is closed`);
    return file;
  };

  return {
    readCount,
    ids: () => Array.from({ length: readCount }, (_, row) => open().readId(row)),
    read(id) {
      rows ??= new ReadIdTable(open().readIds());
      const row = rows.find(id);
      return row < 0 ? undefined : readAt(open(), row);
    },
    *[Symbol.iterator]() {
      for (let row = 0; row < readCount; row++) yield readAt(open(), row);
    },
    close() {
      file?.close();
      file = undefined;
    },
  };
}
