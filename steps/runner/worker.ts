import { parentPort } from 'node:worker_threads';
import { codeOf, InputError } from '../lib/errors.ts';
import type { TableBlock } from '../lib/formats/tables/write.ts';
import { redirectLog } from '../lib/log.ts';
import { admitLocation } from '../lib/remote/location.ts';
import { TASKS, type TaskRequest, type WorkerMessage } from './tasks.ts';

const send = (message: WorkerMessage, moved?: ArrayBuffer[]): void =>
  parentPort!.postMessage(message, moved);

/** The bytes of a table's block are moved, and not copied. */
function give(piece: object): void {
  send({ kind: 'piece', piece }, 'bytes' in piece ? [(piece as TableBlock).bytes.buffer] : []);
}

async function perform({ name, input, access }: TaskRequest): Promise<void> {
  access?.forEach(admitLocation);
  try {
    send({ kind: 'done', result: await TASKS[name](input as never, give) });
  } catch (error) {
    send({ kind: 'failed', error, isInputError: error instanceof InputError, code: codeOf(error) });
  }
}

redirectLog((line) => send({ kind: 'log', line }));
parentPort!.on('message', (request: TaskRequest) => void perform(request));
