// What a worker thread can be asked to do: the stages, as Nextflow would run them.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { alignReads } from '../align/align.ts';
import { classifyChunk } from '../classify/classify.ts';
import { collapseSample } from '../compare/molecules/collapse.ts';
import { scanPart } from '../compare/passes.ts';
import { extractChunk, type ExtractOptions } from '../extract/extract.ts';
import { importSample } from '../import/import.ts';
import { indexSignal } from '../index/index-signal.ts';
import type { Device } from '../lib/options/model.ts';
import type { OrientOptions } from '../lib/options/orient.ts';
import { orientChunk } from '../orient/orient.ts';
import { reclassifySample } from '../reclassify/sample.ts';
import { summariseCalls } from '../report/gather/calls.ts';
import { splitSample } from '../split/split.ts';
import { finishMerge, mergeNext, openMerge } from './merging.ts';

export interface ChunkTask extends Omit<ExtractOptions, 'windows'> {
  /** Given for cDNA. */
  orient?: OrientOptions;
  modelDir: string;
  device: Device;
  calls: string;
  /** For the files that only the next stage needs. */
  scratch: string;
}

async function callChunk({ orient, scratch, ...task }: ChunkTask): Promise<void> {
  const oriented = join(scratch, 'oriented.arrow');
  const windows = join(scratch, 'windows.arrow');
  if (orient) await orientChunk({ ...orient, chunk: task.chunk, output: oriented });
  await extractChunk({ ...task, chunk: orient ? oriented : task.chunk, windows });
  await classifyChunk({ ...task, windows, output: task.calls, threads: 1 });
  for (const path of [oriented, windows]) rmSync(path, { force: true });
}

export const TASKS = {
  align: alignReads,
  index: indexSignal,
  split: splitSample,
  chunk: callChunk,
  openMerge,
  mergeNext,
  finishMerge,
  import: importSample,
  reclassify: reclassifySample,
  collapse: collapseSample,
  scan: scanPart,
  summariseCalls,
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

export interface TaskRequest {
  name: TaskName;
  input: unknown;
}

/** An error loses its class and code on its way between threads, so they travel beside it. */
export type WorkerMessage =
  | { kind: 'log'; line: string }
  | { kind: 'done'; result: unknown }
  | { kind: 'failed'; error: unknown; isInputError: boolean; code?: string };
