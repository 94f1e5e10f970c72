// Orient, extract and classify as one task. The reads and their windows stay in memory between them.
import {
  classifyBatch,
  closeClassifiers,
  openClassifiers,
  type Classifiers,
} from '../classify/classify.ts';
import { extractReads, type ExtractOptions } from '../extract/extract.ts';
import { readChunk, writeChunk } from '../lib/exchange/chunks/reads-file.ts';
import { CALLS_FORMAT, joinCalls, type Calls } from '../lib/exchange/chunks/windows-file.ts';
import { writeStream } from '../lib/exchange/ipc/stream.ts';
import type { Device } from '../lib/options/model.ts';
import type { OrientOptions } from '../lib/options/orient.ts';
import { orientReads } from '../orient/orient.ts';
import { recall, withRecalled, type Earlier } from './recall.ts';

export interface ChunkTask extends Omit<ExtractOptions, 'windows'> {
  /** Given for cDNA. */
  orient?: OrientOptions;
  modelDir: string;
  device: Device;
  calls: string;
  /** Where some of the reads may have been called already. */
  earlier?: Earlier;
}

/** How many of a chunk's reads were called now, and how many before. */
export interface ChunkWork {
  called: number;
  recalled: number;
}

let kept: { modelDir: string; classifiers: Classifiers } | undefined;

export async function releaseModels(): Promise<void> {
  if (kept) await closeClassifiers(kept.classifiers);
  kept = undefined;
}

/** Opening a model takes as long as calling hundreds of reads, so a thread keeps its last. */
async function classifiersOf({ modelDir, device }: ChunkTask): Promise<Classifiers> {
  if (kept?.modelDir !== modelDir) {
    await releaseModels();
    kept = { modelDir, classifiers: await openClassifiers(modelDir, { device, threads: 1 }) };
  }
  return kept.classifiers;
}

export async function callChunk(task: ChunkTask): Promise<ChunkWork> {
  const { info, reads: given } = readChunk(task.chunk);
  const recalled = recall({ info, reads: given }, task.earlier);
  const reads = given.map((read, row) => recalled.get(row)?.read ?? read);
  if (task.orient) await orientReads({ info, reads }, task.orient);

  const classifiers = await classifiersOf(task);
  const batches: Calls[] = [];
  const fresh = { info, reads: given.filter((_, row) => !recalled.has(row)) };
  const found = await extractReads(fresh, task, async (windows) => {
    batches.push(await classifyBatch(windows, classifiers));
  });

  const { calls, examples } = withRecalled(reads, recalled, {
    calls: joinCalls(batches),
    examples: found.examples,
  });
  const extracted = { ...found, examples };
  await writeChunk(task.tails, { info: { ...info, remoteFiles: undefined, extracted }, reads });
  const { sample, name } = info;
  await writeStream(task.calls, CALLS_FORMAT, { sample, name }, (write) => write(calls));
  return { called: fresh.reads.length, recalled: recalled.size };
}
