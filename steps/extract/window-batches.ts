// Gathers the windows of one read after another into batches.
import type { Windows } from '../lib/exchange/chunks/windows-file.ts';
import { WINDOW_LENGTH } from '../lib/model/interface.ts';
import type { Window } from './candidates.ts';

const BATCH_WINDOWS = 2048;

const emptyBatch = (): Windows => ({
  start: new Float64Array(BATCH_WINDOWS),
  tailType: [],
  values: new Float32Array(BATCH_WINDOWS * WINDOW_LENGTH),
});

export class WindowBatches {
  readonly #full: Windows[] = [];
  readonly #spare: Windows[] = [];
  #open = emptyBatch();

  /** Copies the window. */
  add({ start, values }: Window, tailType: string): void {
    const open = this.#open;
    const row = open.tailType.length;
    open.start[row] = start;
    open.values.set(values, row * WINDOW_LENGTH);
    if (open.tailType.push(tailType) < BATCH_WINDOWS) return;
    this.#full.push(open);
    this.#open = this.#spare.pop() ?? emptyBatch();
  }

  /** Each batch's memory is used again once the next is asked for. */
  *takeFull(): Generator<Windows> {
    for (const batch of this.#full.splice(0)) {
      yield batch;
      this.#spare.push({ ...batch, tailType: [] });
    }
  }

  takeRest(): Windows {
    const { start, tailType, values } = this.#open;
    const rows = tailType.length;
    return {
      start: start.subarray(0, rows),
      tailType,
      values: values.subarray(0, rows * WINDOW_LENGTH),
    };
  }
}
