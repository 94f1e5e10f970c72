// The passes of the analysis and the report, in slices on the worker threads.
import { statSync } from 'node:fs';
import type { Give, Pass, Passes } from '../lib/passes/passes.ts';
import { cutSlices, type ReadTables, type Slice, type Steps } from '../lib/passes/slices.ts';
import { sum } from '../lib/stats/vectors.ts';
import { inOrder } from './in-order.ts';
import { nameOfPass, type PassName } from './pass-list.ts';
import type { WorkerPool } from './pool.ts';

/** Of class tables, at about 70 bytes a read. Above it, memory counts for more than a thread's start. */
const LARGE_BYTES = 100e6;
/** It holds all of a sample, and so at most its table's size in bytes. */
const MOST_COLLAPSING = { samples: 4, bytes: 300e6 };

export class PooledPasses implements Passes {
  readonly #pool: WorkerPool;
  readonly #sizes: number[];
  readonly #needsMemory: boolean;
  readonly #steps = new Map<string, Promise<Steps | undefined>>();
  readonly #kept: (() => void)[] = [];

  /** `samples` must be tables that this run has written. */
  constructor(pool: WorkerPool, samples: ReadTables[], { annotation }: { annotation?: string }) {
    this.#pool = pool;
    this.#sizes = samples.map(({ classes }) => statSync(classes).size);
    this.#needsMemory = sum(this.#sizes) > LARGE_BYTES || annotation !== undefined;
  }

  async slicesOf(samples: ReadTables[]): Promise<Slice[][]> {
    const steps = samples.map(({ classes, residues }) => {
      if (!this.#steps.has(classes)) {
        this.#steps.set(classes, this.#pool.run('findSteps', { classes, residues }));
      }
      return this.#steps.get(classes)!;
    });
    return cutSlices(await Promise.all(steps), this.#pool.size);
  }

  run<Job, Piece>(
    pass: Pass<Job, Piece>,
    jobs: Iterable<Job> | AsyncIterable<Job>,
    take: (piece: Piece, job: Job) => void,
  ): Promise<void> {
    const name = nameOfPass(pass);
    const start = (job: Job, give: Give<Piece>): Promise<unknown> =>
      this.#pool.run(name, job as never, { take: give as Give<unknown> });
    return inOrder(jobs, this.#mostUnderWay(name), start, take);
  }

  async rest(): Promise<void> {
    if (this.#needsMemory) await this.#pool.rest();
    else this.startKeptWork();
  }

  /** Keeps some work for a `rest` that leaves the threads idle, or else for `startKeptWork`. */
  keepForLater<Result>(start: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve) => this.#kept.push(() => resolve(start())));
  }

  startKeptWork(): void {
    for (const start of this.#kept.splice(0)) start();
  }

  end(): void {
    void this.#pool.rest();
  }

  #mostUnderWay(name: PassName): number {
    if (name !== 'collapseSample') return 4 * this.#pool.size;
    const fitting = Math.floor(MOST_COLLAPSING.bytes / Math.max(...this.#sizes));
    return Math.max(1, Math.min(MOST_COLLAPSING.samples, fitting));
  }
}
