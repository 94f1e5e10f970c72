// The fast way to a row's samples: a kernel that decodes only as much of the row as is asked for.
import type { ByteRange, ByteSource } from '../../files/ranges.ts';
import { kernels } from '../../kernels/instance.ts';

type Row = ByteRange & { sampleCount: number };

/** The row that the kernel holds. A read's signal is often asked for again, a little further. */
let held: { file: ByteSource; offset: number; isUsual: boolean } | undefined;

function open(file: ByteSource, { offset, length }: Row): boolean {
  const { run, frame } = kernels();
  if (length > frame.length) return false;
  file.fill(frame.subarray(0, length), offset);
  return run.openBlock(length) === 1;
}

/**
 * Fills `target` with the row's samples from `start` on. False if the row is unusual or damaged,
 * and so is one for the zstd library to judge.
 */
export function decodeRowStart(
  file: ByteSource,
  row: Row,
  start: number,
  target: Int16Array,
): boolean {
  if (held?.file !== file || held.offset !== row.offset) {
    // In case opening throws.
    held = undefined;
    held = { file, offset: row.offset, isUsual: open(file, row) };
  }
  const { run, samples } = kernels();
  const end = start + target.length;
  if (!held.isUsual || !run.unpackRow(row.sampleCount, start, end)) return false;
  target.set(samples.subarray(start, end));
  return true;
}
