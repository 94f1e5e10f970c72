// Orient, extract and classify as one task. The reads and their windows stay in memory between them.
import {
  classifyBatch,
  closeClassifiers,
  openClassifiers,
  type Classifiers,
} from '../classify/classify.ts';
import { extractReads, writeTails, type ExtractOptions, type Outlets } from '../extract/extract.ts';
import { ColumnStore } from '../lib/exchange/chunks/read-columns.ts';
import { streamChunk } from '../lib/exchange/chunks/reads-file.ts';
import { CALLS_FORMAT, joinCalls, type Calls } from '../lib/exchange/chunks/windows-file.ts';
import { writeStream } from '../lib/exchange/ipc/stream.ts';
import type { Device } from '../lib/options/model.ts';
import type { OrientOptions } from '../lib/options/orient.ts';
import { orienting } from '../orient/orient.ts';
import { Recall, type ChunkWork, type Earlier } from './recall.ts';

export interface ChunkTask extends Omit<ExtractOptions, 'windows'> {
  /** Given for cDNA. */
  orient?: OrientOptions;
  modelDir: string;
  device: Device;
  calls: string;
  /** Where some of the reads may have been called already. */
  earlier?: Earlier;
}

type ModelChoice = Pick<ChunkTask, 'modelDir' | 'device'>;

let kept: { modelDir: string; classifiers: Classifiers } | undefined;

export async function releaseModels(): Promise<void> {
  if (kept) await closeClassifiers(kept.classifiers);
  kept = undefined;
}

/** Opening a model takes as long as calling hundreds of reads, so a thread keeps its last. */
async function classifiersOf({ modelDir, device }: ModelChoice): Promise<Classifiers> {
  if (kept?.modelDir !== modelDir) {
    await releaseModels();
    kept = { modelDir, classifiers: await openClassifiers(modelDir, { device, threads: 1 }) };
  }
  return kept.classifiers;
}

/** For a thread that has to wait for its first chunk. */
export async function openModels(choice: ModelChoice): Promise<void> {
  await classifiersOf(choice);
}

export async function callChunk(task: ChunkTask): Promise<ChunkWork> {
  const given = streamChunk(task.chunk);
  const { info } = given;
  const recall = new Recall(task.chunk, info, task.earlier);
  const recalled = { info, batches: recall.swapIn(given.batches) };
  const stream = task.orient ? await orienting(recalled, task.orient) : recalled;

  const classifiers = await classifiersOf(task);
  const tails = new ColumnStore();
  const batches: Calls[] = [];
  const outlets: Outlets = {
    reads(reads) {
      tails.add(reads);
      recall.follow(reads);
    },
    windows: async (windows) => void batches.push(await classifyBatch(windows, classifiers)),
  };
  const found = await extractReads(stream, task, outlets, recall.swapped);

  const extracted = { ...found, examples: recall.withExamples(found.examples) };
  await writeTails(task.tails, info, extracted, tails);
  const calls = recall.withCalls(joinCalls(batches));
  const { sample, name } = info;
  await writeStream(task.calls, CALLS_FORMAT, { sample, name }, (write) => write(calls));
  return recall.work;
}
