// Runs jobs side by side, and hands on what they give in the order of the jobs.
import type { Give } from '../lib/passes/passes.ts';

/** What one job has given and is yet to give. */
class Outflow<Piece> {
  /** Never rejects. */
  readonly settled: Promise<void>;
  readonly #result: Promise<unknown>;
  readonly #pieces: Piece[] = [];
  #isOver = false;
  #wake = (): void => {};

  constructor(start: (give: Give<Piece>) => Promise<unknown>) {
    this.#result = start((piece) => {
      this.#pieces.push(piece);
      this.#wake();
    });
    const end = (): void => {
      this.#isOver = true;
      this.#wake();
    };
    this.settled = this.#result.then(end, end);
  }

  async drain(take: Give<Piece>): Promise<void> {
    while (this.#pieces.length > 0 || !this.#isOver) {
      if (this.#pieces.length > 0) take(this.#pieces.shift()!);
      else await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    await this.#result;
  }
}

/** Pieces wait in memory for their turn, so only `most` jobs are under way at a time. */
export async function inOrder<Job, Piece>(
  jobs: Iterable<Job> | AsyncIterable<Job>,
  most: number,
  start: (job: Job, give: Give<Piece>) => Promise<unknown>,
  take: (piece: Piece, job: Job) => void,
): Promise<void> {
  const underWay: { outflow: Outflow<Piece>; drained: Promise<void> }[] = [];
  let last = Promise.resolve();
  try {
    for await (const job of jobs) {
      if (underWay.length === most) {
        await underWay[0]!.drained;
        underWay.shift();
      }
      const outflow = new Outflow<Piece>((give) => start(job, give));
      last = last.then(() => outflow.drain((piece) => take(piece, job)));
      // Its failure is met above or below.
      last.catch(() => {});
      underWay.push({ outflow, drained: last });
    }
    await last;
  } finally {
    // After a failure the caller clears up, so nothing may still be writing.
    await Promise.allSettled([last, ...underWay.map(({ outflow }) => outflow.settled)]);
  }
}
