import { parentPort } from 'node:worker_threads';
import { codeOf, InputError } from '../lib/errors.ts';
import { redirectLog } from '../lib/log.ts';
import { TASKS, type TaskRequest, type WorkerMessage } from './tasks.ts';

const send = (message: WorkerMessage): void => parentPort!.postMessage(message);

async function perform({ name, input }: TaskRequest): Promise<void> {
  try {
    send({ kind: 'done', result: await TASKS[name](input as never) });
  } catch (error) {
    send({ kind: 'failed', error, isInputError: error instanceof InputError, code: codeOf(error) });
  }
}

redirectLog((line) => send({ kind: 'log', line }));
parentPort!.on('message', (request: TaskRequest) => void perform(request));
