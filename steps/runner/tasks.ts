// What a worker thread can be asked to do. A task gets its input, and may give pieces as it runs.
import { alignReads } from '../align/align.ts';
import { importSample } from '../import/import.ts';
import { indexSignal } from '../index/index-signal.ts';
import { findSteps } from '../lib/passes/slices.ts';
import { summariseCalls } from '../report/gather/calls.ts';
import { splitSample } from '../split/split.ts';
import { callChunk, openModels } from './chunk.ts';
import { mergeAside, mergePart, mergeWhole } from './merge-tasks.ts';
import { PASSES } from './pass-list.ts';

export const TASKS = {
  align: alignReads,
  index: indexSignal,
  split: splitSample,
  openModels,
  chunk: callChunk,
  mergeAside,
  mergePart,
  merge: mergeWhole,
  import: importSample,
  findSteps,
  ...PASSES,
  summariseCalls,
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
export type TaskPiece<Name extends TaskName> =
  NonNullable<Parameters<(typeof TASKS)[Name]>[1]> extends (piece: infer Piece) => void
    ? Piece
    : never;

export interface TaskRequest {
  name: TaskName;
  input: unknown;
  /** URLs with a login or a signature that the thread has not been told of. */
  access?: string[];
}

/** Tells a thread to free what it keeps between tasks, and to end. */
export type Dismissal = 'dismissed';

/** An error loses its class and code on its way between threads, so they travel beside it. */
export type WorkerMessage =
  | { kind: 'log'; line: string }
  | { kind: 'piece'; piece: unknown }
  | { kind: 'done'; result: unknown }
  | { kind: 'failed'; error: unknown; isInputError: boolean; code?: string };
