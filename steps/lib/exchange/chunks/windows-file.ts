// A chunk's windows, before and after classification, in the order of the chunk's reads.
import { CLASS_COUNT, WINDOW_LENGTH } from '../../model/interface.ts';
import type { Batch } from '../ipc/stream.ts';

export interface WindowsInfo {
  sample: string;
  /** The chunk's name. */
  name: string;
}

/**
 * `start` counts points of the prepared tail on the detector route, and samples of the read on
 * the sliding route. `tailType` chooses the model, and is "" on the detector route.
 */
export const WINDOWS_FORMAT = {
  kind: 'windows',
  columns: { start: 'number', tailType: 'text', values: { floats: WINDOW_LENGTH } },
} as const;

export const CALLS_FORMAT = {
  kind: 'calls',
  columns: { start: 'number', probabilities: { floats: CLASS_COUNT } },
} as const;

export type Windows = Batch<typeof WINDOWS_FORMAT.columns>;
export type Calls = Batch<typeof CALLS_FORMAT.columns>;

export function joinCalls(batches: Calls[]): Calls {
  const windows = batches.reduce((sum, { start }) => sum + start.length, 0);
  const [start, probabilities] = [
    new Float64Array(windows),
    new Float32Array(windows * CLASS_COUNT),
  ];
  let row = 0;
  for (const batch of batches) {
    start.set(batch.start, row);
    probabilities.set(batch.probabilities, row * CLASS_COUNT);
    row += batch.start.length;
  }
  return { start, probabilities };
}
