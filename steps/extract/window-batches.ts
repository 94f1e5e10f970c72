// Gathers the windows of one read after another into batches.
import type { WINDOWS_FORMAT } from '../lib/exchange/chunks/windows-file.ts';
import type { Batch } from '../lib/exchange/ipc/stream.ts';
import { WINDOW_LENGTH } from '../lib/model/interface.ts';
import type { Window } from './candidates.ts';

type Write = (batch: Batch<typeof WINDOWS_FORMAT.columns>) => void;

const BATCH_WINDOWS = 2048;

export class WindowBatches {
  readonly #write: Write;
  #starts = new Float64Array(BATCH_WINDOWS);
  #values = new Float32Array(BATCH_WINDOWS * WINDOW_LENGTH);
  #tailTypes: string[] = [];

  constructor(write: Write) {
    this.#write = write;
  }

  /** Copies the window. */
  add({ start, values }: Window, tailType: string): void {
    const row = this.#tailTypes.length;
    this.#starts[row] = start;
    this.#values.set(values, row * WINDOW_LENGTH);
    if (this.#tailTypes.push(tailType) === BATCH_WINDOWS) this.flush();
  }

  flush(): void {
    const rows = this.#tailTypes.length;
    this.#write({
      start: this.#starts.subarray(0, rows),
      tailType: this.#tailTypes,
      values: this.#values.subarray(0, rows * WINDOW_LENGTH),
    });
    this.#starts = new Float64Array(BATCH_WINDOWS);
    this.#values = new Float32Array(BATCH_WINDOWS * WINDOW_LENGTH);
    this.#tailTypes = [];
  }
}
