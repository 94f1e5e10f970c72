// One exchange with a server: a turn among the others, a limit on silence, and bounded retries.
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, UnskippableError } from '../errors.ts';
import { networkFault } from '../files/http.ts';
import { counted } from '../wording.ts';
import { hideSecrets } from './location.ts';
import { storeOf } from './stores/open.ts';
import type { Store, StoreRequest } from './stores/store.ts';

/** For each thread. A barcoded run needs a request for nearly every read. */
export const REQUESTS_AT_ONCE = 32;
const DEFAULT_RETRIES = 10;
const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 30_000;
const SILENCE_MS = 60_000;
const PASSING_STATUSES = [408, 425, 429, 500, 502, 503, 504];
/** From a server that has not answered yet, these mean a wrong address more often than an outage. */
const UNREACHABLE =
  /ENOTFOUND|EAI_AGAIN|ECONNREFUSED|certificate|SSL|Invalid URL|bad port|redirect/;
const RETRIES_IF_UNREACHABLE = 3;

/** The file may be sound, so --skip-bad-files must not leave it out. */
export class TransferError extends UnskippableError {
  constructor(location: string, cause: string, remedy: string) {
    super(`${location}: ${cause}. ${remedy}`);
  }
}

/** A refusal that a retry would not change. */
export class RefusalError extends TransferError {}
export class DenialError extends RefusalError {}

/** The retries are used up, but a later run may well succeed. */
export class OutageError extends TransferError {
  readonly code = 'ECONNRESET';
}

class BusyError extends Error {
  readonly waitMs: number;

  constructor({ status, headers }: Response) {
    super(`the server answered ${status}`);
    this.waitMs = 1000 * (Number(headers.get('retry-after')) || 0);
  }
}

export interface Attempt {
  store: Store;
  /** Sends a request, and gives the reply if it is good or says that the range is beyond the end. */
  send(call: (request: StoreRequest) => Promise<Response>): Promise<Response>;
  /** A reply's body, piece by piece. */
  piecesOf(reply: Response): AsyncGenerator<Uint8Array>;
  /** Call it when bytes are kept that the next attempt will not ask for again. */
  noteProgress(): void;
}

let running = 0;
let hasBeenAnswered = false;
const waiting: (() => void)[] = [];

async function inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
  if (running < REQUESTS_AT_ONCE) running++;
  else await new Promise<void>((start) => waiting.push(start));
  try {
    return await work();
  } finally {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }
}

function allowedRetries(): number {
  const text = process.env.FOXTAIL_RETRIES;
  if (!text) return DEFAULT_RETRIES;
  if (/^\d+$/.test(text)) return Number(text);
  throw new UnskippableError(`FOXTAIL_RETRIES is "${text}". Set it to a whole number.`);
}

/** A server's own words are not shown: they may repeat the signature. */
function faultOf(reply: Response, location: string, store: Store): Error {
  const { status } = reply;
  if (PASSING_STATUSES.includes(status)) return new BusyError(reply);
  const refusal = (cause: string, remedy: string, Kind = RefusalError): Error =>
    new Kind(location, `${cause} (the server answered ${status})`, remedy);
  if (status === 404 || status === 410) return refusal('no such file or folder', 'Check the URL.');
  if (status === 407) return refusal('the proxy wants a login', 'Add it to the proxy variable.');
  const isDenied = [400, 401, 403].includes(status);
  if (isDenied) return refusal('access is denied', store.remedy(location), DenialError);
  return refusal('it cannot be read', 'Check the URL.');
}

async function attemptOnce<Result>(
  location: string,
  store: Store,
  noteProgress: () => void,
  work: (attempt: Attempt) => Promise<Result>,
): Promise<Result> {
  const control = new AbortController();
  const silence = setTimeout(() => control.abort(new Error('the server is silent')), SILENCE_MS);
  let unread: Response | undefined;
  try {
    return await work({
      store,
      noteProgress,
      async send(call) {
        // Sizes and ranges must count the stored bytes.
        unread = await call({ headers: { 'accept-encoding': 'identity' }, signal: control.signal });
        hasBeenAnswered = true;
        if (unread.ok || unread.status === 416) return unread;
        throw faultOf(unread, location, store);
      },
      async *piecesOf({ body }) {
        for await (const piece of (body ?? []) as unknown as AsyncIterable<Uint8Array>) {
          silence.refresh();
          yield piece;
        }
      },
    });
  } finally {
    clearTimeout(silence);
    if (unread && !unread.bodyUsed) await unread.body?.cancel().catch(() => undefined);
  }
}

/** Runs `work` again after a fault that may pass. `stop` ends the retries of unwanted work. */
export async function exchange<Result>(
  location: string,
  work: (attempt: Attempt) => Promise<Result>,
  { stop, retries = allowedRetries() }: { stop?: AbortSignal; retries?: number } = {},
): Promise<Result> {
  const store = await storeOf(location);
  let failures = 0;
  const noteProgress = (): void => void (failures = 0);
  for (;;) {
    try {
      return await inTurn(() => {
        stop?.throwIfAborted();
        return attemptOnce(location, store, noteProgress, work);
      });
    } catch (error) {
      // A system error is the local disk's: those of the network come wrapped by fetch.
      if (error instanceof InputError || (error instanceof Error && 'syscall' in error))
        throw error;
      stop?.throwIfAborted();
      const cause = hideSecrets(networkFault(error));
      const isUnreachable = !hasBeenAnswered && UNREACHABLE.test(cause);
      if (failures++ >= Math.min(retries, isUnreachable ? RETRIES_IF_UNREACHABLE : Infinity)) {
        const fault = `it could not be read in ${counted(failures, 'attempt')} (${cause})`;
        throw new OutageError(location, fault, 'Check the URL and the network, and run again.');
      }
      const backoff = FIRST_WAIT_MS * 2 ** (failures - 1) * (0.5 + Math.random());
      const asked = error instanceof BusyError ? error.waitMs : 0;
      await sleep(Math.min(LONGEST_WAIT_MS, Math.max(backoff, asked)), undefined, { signal: stop });
    }
  }
}
