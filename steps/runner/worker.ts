import { parentPort } from 'node:worker_threads';
import { codeOf, InputError } from '../lib/errors.ts';
import { redirectLog } from '../lib/log.ts';
import { admitLocation } from '../lib/remote/location.ts';
import { releaseModels } from './chunk.ts';
import { TASKS, type Dismissal, type TaskRequest, type WorkerMessage } from './tasks.ts';

// Bytes are copied. To move a buffer would make V8 compile all code on typed arrays anew, and slower.
const send = (message: WorkerMessage): void => parentPort!.postMessage(message);
const give = (piece: object): void => send({ kind: 'piece', piece });

async function perform({ name, input, access }: TaskRequest): Promise<void> {
  access?.forEach(admitLocation);
  try {
    send({ kind: 'done', result: await TASKS[name](input as never, give) });
  } catch (error) {
    send({ kind: 'failed', error, isInputError: error instanceof InputError, code: codeOf(error) });
  }
}

redirectLog((line) => send({ kind: 'log', line }));
parentPort!.on('message', (request: TaskRequest | Dismissal) => {
  // In a worker, `exit` ends this thread alone.
  if (request === 'dismissed') void releaseModels().finally(() => process.exit());
  else void perform(request);
});
