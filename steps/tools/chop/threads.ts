import { Worker } from 'node:worker_threads';
import { chopBatch, type Chopped, type ChopSettings } from './chop.ts';
import type { SequenceRead } from '../../lib/formats/fastq.ts';

/** One to work on and one waiting, so that a thread never idles and memory stays bounded. */
const BATCHES_A_THREAD = 2;

/** A worker answers its batches in the order they were sent. */
class ChopThread {
  readonly #worker: Worker;
  readonly #waiting: { resolve: (done: Chopped) => void; reject: (error: unknown) => void }[] = [];

  constructor(settings: ChopSettings) {
    const script = new URL('./orient-worker.mjs', import.meta.url);
    this.#worker = new Worker(script, { workerData: settings })
      .on('message', (done: Chopped) => this.#waiting.shift()!.resolve(done))
      .on('error', (error) => this.#waiting.splice(0).forEach(({ reject }) => reject(error)));
  }

  chop(reads: SequenceRead[]): Promise<Chopped> {
    const answer = new Promise<Chopped>((resolve, reject) => {
      this.#waiting.push({ resolve, reject });
    });
    // A failure is awaited when this batch's turn comes.
    answer.catch(() => {});
    this.#worker.postMessage(reads);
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
  threadCount: number,
): AsyncGenerator<Chopped> {
  if (threadCount === 1) {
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
