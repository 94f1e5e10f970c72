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

interface PooledOptions {
  annotation?: string;
  /** Starts some work for the threads while the caller makes its tests, if there is the memory. */
  meanwhile: () => unknown;
}

export class PooledPasses implements Passes {
  readonly #pool: WorkerPool;
  readonly #sizes: number[];
  readonly #needsMemory: boolean;
  readonly #meanwhile: () => unknown;
  readonly #steps = new Map<string, Promise<Steps | undefined>>();

  /** `samples` must be tables that this run has written. */
  constructor(pool: WorkerPool, samples: ReadTables[], { annotation, meanwhile }: PooledOptions) {
    this.#meanwhile = meanwhile;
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

  /** In a large run, ends the threads and so frees what they have kept. */
  async freeMemory(): Promise<void> {
    if (this.#needsMemory) await this.#pool.rest();
  }

  async rest(): Promise<void> {
    if (!this.#needsMemory) this.#meanwhile();
    await this.freeMemory();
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
