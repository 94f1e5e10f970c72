// Pairs the files of a sample's chunks, and makes sure that nothing is missing from them.
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { CALLS_FORMAT, type WindowsInfo } from '../lib/exchange/chunks/windows-file.ts';
import { badFile, InputError } from '../lib/errors.ts';
import { readStream, readStreamInfo } from '../lib/exchange/ipc/stream.ts';
import { CLASS_COUNT } from '../lib/model/interface.ts';
import type { ClassifiedWindow } from './calls.ts';

/** The paths in the order of the chunks, whatever order they were given in. */
export function inChunkOrder(paths: string[], kind: string, split: SplitSummary): string[] {
  const byChunk = new Map<string, string>();
  for (const path of paths) {
    const { sample, name } = readStreamInfo<WindowsInfo>(path, { kind });
    if (sample !== split.sample || byChunk.has(name)) {
      const cause = `this is ${name} of sample ${sample}, which is not wanted here`;
      throw badFile(path, cause, `Give each chunk of ${split.sample} once.`);
    }
    byChunk.set(name, path);
  }
  return split.chunks.map(({ name }) => {
    const path = byChunk.get(name);
    if (path) return path;
    throw new InputError(`The ${kind} of ${name} of sample ${split.sample} are missing.`);
  });
}

function* readWindows(path: string): Generator<ClassifiedWindow> {
  for (const batch of readStream(path, CALLS_FORMAT)) {
    for (let row = 0; row < batch.start.length; row++) {
      const probabilities: number[] = [];
      for (let at = row * CLASS_COUNT; at < (row + 1) * CLASS_COUNT; at++) {
        probabilities.push(batch.probabilities[at]!);
      }
      yield { start: batch.start[row]!, probabilities };
    }
  }
}

/** Deals out a chunk's classified windows to its reads, in order. */
export class WindowQueue {
  readonly #path: string;
  readonly #windows: Generator<ClassifiedWindow>;

  constructor(path: string) {
    this.#path = path;
    this.#windows = readWindows(path);
  }

  take(count: number): ClassifiedWindow[] {
    const taken: ClassifiedWindow[] = [];
    while (taken.length < count) {
      const { done, value } = this.#windows.next();
      if (done) throw this.#mismatch();
      taken.push(value);
    }
    return taken;
  }

  expectEnd(): void {
    if (!this.#windows.next().done) throw this.#mismatch();
  }

  #mismatch(): InputError {
    return badFile(
      this.#path,
      "these calls do not match their chunk's tails",
      'Classify it again.',
    );
  }
}
