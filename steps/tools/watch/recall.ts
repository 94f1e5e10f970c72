// The results are made by `foxtail run` itself, on this pool. It takes a read's calls from the watch
// wherever the read went into extract exactly as it would now, and calls the rest.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { newRead, type Read } from '../../lib/exchange/chunks/read.ts';
import { readChunk, writeChunk } from '../../lib/exchange/chunks/reads-file.ts';
import type { Chunk, ChunkInfo, RawExample } from '../../lib/exchange/chunks/reads-file.ts';
import { CALLS_FORMAT } from '../../lib/exchange/chunks/windows-file.ts';
import { writeStream } from '../../lib/exchange/ipc/stream.ts';
import { ExampleSample } from '../../lib/tail/examples.ts';
import { WindowQueue } from '../../merge/chunk-results.ts';
import type { ClassifiedWindow } from '../../merge/calls.ts';
import { WorkerPool, type Lane } from '../../runner/pool.ts';
import type { ChunkTask, TaskInput, TaskName, TaskResult } from '../../runner/tasks.ts';

export interface CalledChunk {
  chunk: string;
  tails: string;
  calls: string;
  /** The ids of its signal files. */
  signal: string[];
}

export interface Earlier {
  idOf(path: string): string | undefined;
  chunksOf(sample: string, signalId: string): CalledChunk[];
}

interface Called {
  read: Read;
  windows: ClassifiedWindow[];
  example?: RawExample;
}

/** These depend on the sample's other files, and change no call. */
const OF_SAMPLE = new Set<keyof Read>(['signalFile', 'decision', 'isProbed', 'umi']);
const COMPARED = (Object.keys(newRead('')) as (keyof Read)[]).filter((key) => !OF_SAMPLE.has(key));

const settingsOf = ({ library, tailSource, tailDesigns }: ChunkInfo): string =>
  JSON.stringify([library, tailSource, tailDesigns]);

function* calledReads({ tails, calls }: Pick<CalledChunk, 'tails' | 'calls'>): Generator<Called> {
  const { info, reads } = readChunk(tails);
  const examples = new Map(info.extracted!.examples.map((example) => [example.name, example]));
  const queue = new WindowQueue(calls);
  for (const read of reads) {
    yield { read, windows: queue.take(read.windowCount), example: examples.get(read.name) };
  }
  queue.expectEnd();
}

/** By row of the chunk. `ids` are those of its signal files. */
function recall({ info, reads }: Chunk, ids: string[], earlier: Earlier): Map<number, Called> {
  const rows = new Map(reads.map(({ name }, row) => [name, row]));
  const found = new Map<number, Called>();
  for (const source of new Set(ids.flatMap((id) => earlier.chunksOf(info.sample, id)))) {
    const before = readChunk(source.chunk);
    if (settingsOf(before.info) !== settingsOf(info)) continue;
    for (const [index, called] of [...calledReads(source)].entries()) {
      const then = before.reads[index]!;
      const row = rows.get(then.name) ?? -1;
      const now = reads[row];
      if (!now || ids[now.signalFile] !== source.signal[then.signalFile]) continue;
      if (now.isProbed && !then.isProbed) continue;
      if (!COMPARED.every((key) => Object.is(now[key], then[key]))) continue;
      const { signalFile, decision, isProbed, umi } = now;
      Object.assign(called.read, { signalFile, decision, isProbed, umi });
      if (!isProbed) called.read.interruption = '';
      found.set(row, called);
    }
  }
  // The report draws a few reads of each chunk. One whose signal was not kept is read again.
  const drawn = new ExampleSample<number>();
  for (const [row, { read }] of found) {
    if (read.windowCount > 0 || read.candidates) drawn.offer(read.name, () => row);
  }
  for (const row of drawn.values()) if (!found.get(row)!.example) found.delete(row);
  return found;
}

async function writeCalled(task: ChunkTask, info: ChunkInfo, called: Called[]): Promise<void> {
  const examples = new ExampleSample<RawExample>();
  for (const { read, example } of called) if (example) examples.offer(read.name, () => example);
  const extracted = { route: task.route, readsWithoutMoves: 0, examples: examples.values() };
  const reads = called.map(({ read }) => read);
  await writeChunk(task.tails, { info: { ...info, extracted }, reads });
  const windows = called.flatMap((one) => one.windows);
  await writeStream(task.calls, CALLS_FORMAT, { sample: info.sample, name: info.name }, (write) =>
    write({
      start: Float64Array.from(windows, ({ start }) => start),
      probabilities: Float32Array.from(windows.flatMap(({ probabilities }) => probabilities)),
    }),
  );
}

export class RecallingPool extends WorkerPool {
  readonly reads = { recalled: 0, called: 0 };
  readonly #earlier: Earlier;
  /** A chunk is held in memory for its turn, so only as many start as there are threads. */
  readonly #turns: Promise<unknown>[] = [];
  #started = 0;

  constructor(size: number, earlier: Earlier) {
    super(size);
    this.#earlier = earlier;
  }

  override run<Name extends TaskName>(
    name: Name,
    input: TaskInput<Name>,
    lane?: Lane,
  ): Promise<TaskResult<Name>> {
    if (name !== 'chunk') return super.run(name, input, lane);
    const turn = this.#started++ % this.size;
    const before = this.#turns[turn] ?? Promise.resolve();
    this.#turns[turn] = before.then(() => this.#callChunk(input as ChunkTask));
    return this.#turns[turn] as Promise<TaskResult<Name>>;
  }

  async #callChunk(task: ChunkTask): Promise<void> {
    const chunk = readChunk(task.chunk);
    const { info, reads } = chunk;
    const ids = task.signal.map((path) => this.#earlier.idOf(path) ?? '');
    const called = recall(chunk, ids, this.#earlier);
    const missing = [...reads.keys()].filter((row) => !called.has(row));
    this.reads.recalled += called.size;
    this.reads.called += missing.length;
    if (called.size === 0) return void (await super.run('chunk', task));
    if (missing.length > 0) {
      const rest = join(task.scratch, 'rest.arrow');
      await writeChunk(rest, { info, reads: missing.map((row) => reads[row]!) });
      await super.run('chunk', { ...task, chunk: rest });
      [...calledReads(task)].forEach((one, index) => called.set(missing[index]!, one));
      rmSync(rest);
    }
    await writeCalled(
      task,
      info,
      reads.map((_, row) => called.get(row)!),
    );
  }
}
