// Turns the ranges that are wanted into the requests to send.
import type { ByteRange } from '../files/ranges.ts';

/** Longer ranges are cut, so that several connections share them. */
export const MAX_REQUEST_BYTES = 2 * 2 ** 20;
/** About what a connection carries while a request of its own would be waiting for an answer. */
const MAX_GAP_BYTES = 256 * 2 ** 10;

export const endOf = ({ offset, length }: ByteRange): number => offset + length;

export function totalLength(ranges: ByteRange[]): number {
  return ranges.reduce((sum, { length }) => sum + length, 0);
}

/** `ranges` are sorted. `joins` is asked of each gap, with the number of the range after it. */
function merge(ranges: ByteRange[], joins: (gap: number, index: number) => boolean): ByteRange[] {
  const merged: ByteRange[] = [];
  for (const [index, { offset, length }] of ranges.entries()) {
    const last = merged.at(-1);
    if (!last || !joins(offset - endOf(last), index)) merged.push({ offset, length });
    else last.length = Math.max(last.length, offset + length - last.offset);
  }
  return merged;
}

/**
 * Sorted, separate ranges that cover `wanted`. Gaps are bridged, the smallest first, until they
 * come to `wasteShare` of the wanted bytes. A fixed gap would not do: in a barcoded run the gaps
 * hold the other samples' reads, and each sample would fetch the whole file.
 */
export function joinRanges(wanted: ByteRange[], wasteShare: number): ByteRange[] {
  const sorted = wanted.filter(({ length }) => length > 0).sort((a, b) => a.offset - b.offset);
  const ranges = merge(sorted, (gap) => gap <= 0);
  const gaps = ranges
    .slice(1)
    .map(({ offset }, before) => ({ index: before + 1, size: offset - endOf(ranges[before]!) }))
    .sort((a, b) => a.size - b.size);
  let allowance = wasteShare * totalLength(ranges);
  const bridged = new Set<number>();
  for (const { index, size } of gaps) {
    if (size > Math.min(allowance, MAX_GAP_BYTES)) break;
    allowance -= size;
    bridged.add(index);
  }
  return merge(ranges, (_gap, index) => bridged.has(index));
}

export function* cutIntoRequests(ranges: Iterable<ByteRange>): Generator<ByteRange> {
  for (const range of ranges) {
    for (let { offset } = range; offset < endOf(range); offset += MAX_REQUEST_BYTES) {
      yield { offset, length: Math.min(MAX_REQUEST_BYTES, endOf(range) - offset) };
    }
  }
}
