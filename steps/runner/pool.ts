import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { describeLimit, roomForWorkers, WORKER_LIMITS } from '../lib/address-space.ts';
import { InputError, messageOf } from '../lib/errors.ts';
import { log } from '../lib/log.ts';
import { packageFile } from '../lib/package.ts';
import { privateLocations } from '../lib/remote/location.ts';
import { TaskQueue, type Placing, type Team } from './task-queue.ts';
import type { TaskInput, TaskName, TaskPiece, TaskResult } from './tasks.ts';
import type { Dismissal, TaskRequest, WorkerMessage } from './tasks.ts';
import { timeTask } from './timeline.ts';

export const WORKER_BUNDLE = packageFile('dist/worker.mjs');

export interface Handling<Piece> extends Placing {
  /** Gets what the task gives while it runs. It must not throw. */
  take?: (piece: Piece) => void;
}

interface Job extends TaskRequest, Handling<never> {
  noteEnd?: () => void;
  resolve: (result: never) => void;
  reject: (error: unknown) => void;
}

function errorOf({ error, isInputError, code }: WorkerMessage & { kind: 'failed' }): unknown {
  const revived = isInputError ? new InputError(messageOf(error)) : error;
  return code ? Object.assign(revived as Error, { code }) : revived;
}

/** As many of the wanted threads as a limit on virtual memory has room for. */
function threadsWithinLimit(wanted: number): number {
  const room = roomForWorkers();
  if (room === 0) throw new InputError(`${describeLimit()} Raise it to 3 GiB or more.`);
  return Math.min(room, wanted);
}

/** The thread ends by itself, so this one is free meanwhile. */
function dismiss(worker: Worker): Promise<void> {
  worker.removeAllListeners('message').removeAllListeners('exit');
  worker.postMessage('dismissed' satisfies Dismissal);
  return new Promise((resolve) => worker.once('exit', () => resolve()));
}

/** Runs tasks on worker threads, by rank and then in turn. After a failure it starts no more. */
export class WorkerPool {
  readonly size: number;
  readonly #asked: number;
  /** How many more tasks would keep every thread busy and one task ready. Any thread may read it. */
  readonly wanted = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  #idle: Worker[] = [];
  readonly #busy = new Map<Worker, Job>();
  readonly #queue = new TaskQueue<Job>();
  readonly #unsettled = new Set<Promise<unknown>>();
  readonly #teams = new Map<string, Team>();
  readonly #told = new WeakMap<Worker, Set<string>>();
  #ending: Promise<unknown> = Promise.resolve();
  #failure: unknown;

  constructor(size: number) {
    this.#asked = size;
    this.size = threadsWithinLimit(size);
    // Loading the stages takes a moment, which passes while the main thread checks the input.
    for (let count = Math.min(this.size, 2); count > 0; count--)
      this.#idle.push(this.#startWorker());
  }

  get hasRoom(): boolean {
    return this.#busy.size < this.size;
  }

  warnIfLimited(): void {
    if (this.size === this.#asked) return;
    log.warn(`${describeLimit()} That has room for ${this.size} of the ${this.#asked} threads.`);
  }

  run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    handling: Handling<TaskPiece<Name>> = {},
  ): Promise<TaskResult<Name>> {
    const result = new Promise<TaskResult<Name>>((resolve, reject) => {
      this.#queue.add({ name, input, ...handling, resolve, reject });
    });
    this.#unsettled.add(result);
    this.#dispatch();
    return result.finally(() => this.#unsettled.delete(result));
  }

  teamFor(work: string): Team {
    if (!this.#teams.has(work)) this.#teams.set(work, new Set());
    return this.#teams.get(work)!;
  }

  /** Ends the idle threads, which frees their memory. Later tasks get new ones, and new lanes. */
  async rest(): Promise<void> {
    this.#ending = Promise.all([this.#ending, ...this.#idle.splice(0).map(dismiss)]);
    await this.#ending;
  }

  /** Lets running tasks end: a thread that is stopped inside native code can crash the process. */
  async close(): Promise<void> {
    this.#failure ??= new Error('The worker pool is closed');
    this.#dispatch();
    await Promise.allSettled(this.#unsettled);
    await this.rest();
  }

  #dispatch(): void {
    if (this.#failure) for (const job of this.#queue.takeAll()) job.reject(this.#failure);
    while (this.#busy.size < this.size) {
      const next = this.#queue.take(this.#idle, () => this.#startWorker());
      if (!next) break;
      const { task: job, thread: worker } = next;
      job.noteEnd = timeTask(job.name);
      this.#busy.set(worker, job);
      const access = this.#newAccessFor(worker);
      worker.postMessage({ name: job.name, input: job.input, access } satisfies TaskRequest);
    }
    const tasks = this.#busy.size + this.#queue.ready(this.#idle).length;
    Atomics.store(this.wanted, 0, this.#failure ? 0 : this.size + 1 - tasks);
  }

  /** A thread may have started before the sheet was read. */
  #newAccessFor(worker: Worker): string[] {
    const told = this.#told.get(worker) ?? new Set();
    this.#told.set(worker, told);
    const fresh = privateLocations().filter((url) => !told.has(url));
    for (const url of fresh) told.add(url);
    return fresh;
  }

  #startWorker(): Worker {
    const worker = new Worker(WORKER_BUNDLE, { resourceLimits: WORKER_LIMITS });
    worker.on('error', (error) => this.#fail(worker, error));
    // A thread can end with no error. Its task must not be waited for, nor another sent to it.
    worker.on('exit', (status) => {
      this.#idle = this.#idle.filter((other) => other !== worker);
      this.#fail(worker, new Error(`A worker thread ended with status ${status}`));
    });
    worker.on('message', (message: WorkerMessage) => {
      if (message.kind === 'log') return log.info(message.line);
      if (message.kind === 'piece') return this.#busy.get(worker)?.take?.(message.piece as never);
      this.#idle.push(worker);
      if (message.kind === 'failed') return this.#fail(worker, errorOf(message));
      this.#release(worker)?.resolve(message.result as never);
      this.#dispatch();
    });
    return worker;
  }

  #release(worker: Worker): Job | undefined {
    const job = this.#busy.get(worker);
    this.#busy.delete(worker);
    job?.noteEnd?.();
    return job;
  }

  #fail(worker: Worker, error: unknown): void {
    this.#failure ??= error;
    this.#release(worker)?.reject(error);
    this.#dispatch();
  }
}

/** By default with a thread for each core. */
export async function withPool(
  threads: number | undefined,
  use: (pool: WorkerPool) => Promise<void>,
): Promise<void> {
  const pool = new WorkerPool(threads ?? availableParallelism());
  try {
    await use(pool);
  } finally {
    await pool.close();
  }
}
