import { Worker } from 'node:worker_threads';
import { packageFile } from '../../lib/package.ts';
import { roomForWorkers, WORKER_LIMITS } from '../../lib/address-space.ts';
import { chopBatch, type Chopped, type ChopSettings } from './chop.ts';
import type { SequenceRead } from '../../lib/formats/fastq.ts';

/** One to work on and one waiting, so that a thread never idles and memory stays bounded. */
const BATCHES_A_THREAD = 2;

/** A worker answers its batches in the order they were sent. */
class ChopThread {
  readonly #worker: Worker;
  readonly #waiting: { resolve: (done: Chopped) => void; reject: (error: unknown) => void }[] = [];
  #failure: unknown;

  constructor(settings: ChopSettings) {
    const script = packageFile('dist/orient-worker.mjs');
    this.#worker = new Worker(script, { workerData: settings, resourceLimits: WORKER_LIMITS })
      .on('message', (done: Chopped) => this.#waiting.shift()!.resolve(done))
      .on('error', (error) => this.#fail(error))
      .on('exit', (status) => this.#fail(new Error(`A worker thread ended with status ${status}`)));
  }

  #fail(error: unknown): void {
    this.#failure ??= error;
    for (const { reject } of this.#waiting.splice(0)) reject(this.#failure);
  }

  chop(reads: SequenceRead[]): Promise<Chopped> {
    const answer = new Promise<Chopped>((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
    });
    // A failure is awaited when this batch's turn comes.
    answer.catch(() => {});
    if (this.#failure) this.#fail(this.#failure);
    else this.#worker.postMessage(reads);
    return answer;
  }

  stop(): Promise<unknown> {
    return this.#worker.terminate();
  }
}

/** The results in the order of the batches, whatever the number of threads. */
export async function* chopAll(
  batches: AsyncIterable<SequenceRead[]>,
  settings: ChopSettings,
  threadsWanted: number,
): AsyncGenerator<Chopped> {
  const threadCount = Math.min(threadsWanted, roomForWorkers());
  if (threadCount <= 1) {
    for await (const reads of batches) yield chopBatch(reads, settings);
    return;
  }
  const threads: ChopThread[] = [];
  const running: Promise<Chopped>[] = [];
  let sent = 0;
  try {
    for await (const reads of batches) {
      const thread = (threads[sent++ % threadCount] ??= new ChopThread(settings));
      running.push(thread.chop(reads));
      if (running.length >= BATCHES_A_THREAD * threadCount) yield running.shift()!;
    }
    yield* running;
  } finally {
    await Promise.all(threads.map((thread) => thread.stop()));
  }
}
