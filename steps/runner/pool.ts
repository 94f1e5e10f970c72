import { Worker } from 'node:worker_threads';
import { describeLimit, roomForWorkers, WORKER_LIMITS } from '../lib/address-space.ts';
import { InputError, messageOf } from '../lib/errors.ts';
import { log } from '../lib/log.ts';
import { packageFile } from '../lib/package.ts';
import type { TaskInput, TaskName, TaskRequest, TaskResult, WorkerMessage } from './tasks.ts';
import { noteTask } from './timeline.ts';

export const WORKER_BUNDLE = packageFile('dist/worker.mjs');

/** The tasks of one lane run in order on one thread, so that they can share its state. */
export class Lane {
  worker?: Worker;
}

interface Job extends TaskRequest {
  lane?: Lane;
  startedAt?: number;
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
}

function errorOf({ error, isInputError, code }: WorkerMessage & { kind: 'failed' }): unknown {
  const revived = isInputError ? new InputError(messageOf(error)) : error;
  return code ? Object.assign(revived as Error, { code }) : revived;
}

/** The threads that were asked for, or as many as a limit on virtual memory has room for. */
function threadsWithinLimit(wanted: number): number {
  const room = roomForWorkers();
  if (room === 0) throw new InputError(`${describeLimit()} Raise it to 3 GiB or more.`);
  if (room >= wanted) return wanted;
  log.warn(`${describeLimit()} That has room for ${room} of the ${wanted} threads.`);
  return room;
}

/**
 * Runs tasks on worker threads, first come first served, but those of a lane before the others.
 * After a failure it starts no more.
 */
export class WorkerPool {
  readonly size: number;
  readonly #idle: Worker[] = [];
  readonly #busy = new Map<Worker, Job>();
  readonly #waiting: Job[] = [];
  readonly #inLanes: Job[] = [];
  readonly #unsettled = new Set<Promise<unknown>>();
  #failure: unknown;

  constructor(size: number) {
    this.size = threadsWithinLimit(size);
    // Loading the stages takes a moment, which passes while the main thread checks the input.
    for (let count = Math.min(this.size, 2); count > 0; count--)
      this.#idle.push(this.#startWorker());
  }

  run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    lane?: Lane,
  ): Promise<TaskResult<Name>> {
    const result = new Promise((resolve, reject) => {
      (lane ? this.#inLanes : this.#waiting).push({ name, input, lane, resolve, reject });
    });
    this.#unsettled.add(result);
    this.#dispatch();
    return result.finally(() => this.#unsettled.delete(result)) as Promise<TaskResult<Name>>;
  }

  /** Lets running tasks end: a thread that is stopped inside native code can crash the process. */
  async close(): Promise<void> {
    this.#failure ??= new Error('The worker pool is closed');
    this.#dispatch();
    await Promise.allSettled(this.#unsettled);
    await Promise.all(this.#idle.splice(0).map((worker) => worker.terminate()));
  }

  #dispatch(): void {
    if (this.#failure) {
      const dropped = [...this.#inLanes.splice(0), ...this.#waiting.splice(0)];
      for (const job of dropped) job.reject(this.#failure);
    }
    while (this.#busy.size < this.size) {
      const at = this.#inLanes.findIndex(
        ({ lane }) => !lane!.worker || !this.#busy.has(lane!.worker),
      );
      const job = at >= 0 ? this.#inLanes.splice(at, 1)[0] : this.#waiting.shift();
      if (!job) return;
      const worker = this.#takeWorker(job.lane);
      job.startedAt = performance.now();
      this.#busy.set(worker, job);
      worker.postMessage({ name: job.name, input: job.input } satisfies TaskRequest);
    }
  }

  #takeWorker(lane?: Lane): Worker {
    if (lane?.worker) return this.#idle.splice(this.#idle.indexOf(lane.worker), 1)[0]!;
    const worker = this.#idle.pop() ?? this.#startWorker();
    if (lane) lane.worker = worker;
    return worker;
  }

  #startWorker(): Worker {
    const worker = new Worker(WORKER_BUNDLE, { resourceLimits: WORKER_LIMITS });
    worker.on('error', (error) => this.#fail(worker, error));
    // A thread can end with no error. Its task must not be waited for, nor another sent to it.
    worker.on('exit', (status) =>
      this.#fail(worker, new Error(`A worker thread ended with status ${status}`)),
    );
    worker.on('message', (message: WorkerMessage) => {
      if (message.kind === 'log') return log.info(message.line);
      this.#idle.push(worker);
      if (message.kind === 'failed') return this.#fail(worker, errorOf(message));
      this.#release(worker)?.resolve(message.result);
      this.#dispatch();
    });
    return worker;
  }

  #release(worker: Worker): Job | undefined {
    const job = this.#busy.get(worker);
    this.#busy.delete(worker);
    if (job) noteTask(job.name, job.startedAt!);
    return job;
  }

  #fail(worker: Worker, error: unknown): void {
    this.#failure ??= error;
    this.#release(worker)?.reject(error);
    this.#dispatch();
  }
}
