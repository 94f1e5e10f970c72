// The bytes of one version of a remote file.
import { createHash } from 'node:crypto';
import { AtomicFile } from '../files/atomic.ts';
import type { ByteRange } from '../files/ranges.ts';
import { exchange, RefusalError, TransferError, type Attempt } from './exchange.ts';
import type { StoredFile } from './stores/store.ts';

/** Enough for a file's signature, and for the random marker that follows it in POD5. */
const HEAD: ByteRange = { offset: 0, length: 64 };

/** A file as it was when it was first read. Every later answer is checked against this. */
export interface RemoteObject extends StoredFile {
  /** Stands in for the version where the server gives none. */
  headHash: string;
}

const hashOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('base64');

export function versionOf({ headers }: Response): string {
  const marks = ['x-goog-generation', 'etag', 'last-modified'].map((name) => headers.get(name));
  return marks.find(Boolean) ?? '';
}

/** Of the whole file; NaN if the server does not say. */
export function sizeOf({ status, headers }: Response): number {
  if (status === 200) {
    const isEncoded = (headers.get('content-encoding') ?? 'identity') !== 'identity';
    return isEncoded ? NaN : Number(headers.get('content-length') ?? NaN);
  }
  const stated = /\/(\d+)$/.exec(headers.get('content-range') ?? '')?.[1];
  return Number(stated ?? (status === 416 ? 0 : NaN));
}

export function askFor(attempt: Attempt, location: string, range?: ByteRange): Promise<Response> {
  return attempt.send((request) => {
    if (range) request.headers.range = `bytes=${range.offset}-${range.offset + range.length - 1}`;
    return attempt.store.get(location, request);
  });
}

function changed({ location }: RemoteObject): TransferError {
  const remedy = 'Run again once nothing is writing to it.';
  return new RefusalError(location, 'the file has changed since this run first read it', remedy);
}

function checkAnswer(reply: Response, object: RemoteObject, { offset, length }: ByteRange): void {
  const isWhole = reply.status === 200;
  if (isWhole && length < object.size) throw new Error('the server ignored the range');
  const isSame = versionOf(reply) === object.version && sizeOf(reply) === object.size;
  if (reply.status === 416 || !isSame) throw changed(object);
  if (!isWhole && !reply.headers.get('content-range')?.startsWith(`bytes ${offset}-`)) {
    throw new Error('the server sent another range');
  }
}

/** After a dropped connection, only what is still missing is asked for. */
export async function readRange(
  object: RemoteObject,
  { offset, length }: ByteRange,
  stop?: AbortSignal,
): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(length);
  let done = 0;
  async function readRest(attempt: Attempt): Promise<void> {
    const rest = { offset: offset + done, length: length - done };
    const reply = await askFor(attempt, object.location, rest);
    checkAnswer(reply, object, rest);
    for await (const piece of attempt.piecesOf(reply)) {
      const wanted = piece.subarray(0, length - done);
      bytes.set(wanted, done);
      done += wanted.length;
      attempt.noteProgress();
      if (wanted.length < piece.length) break;
    }
    if (offset + done === rest.offset) throw new Error('the answer is empty');
  }
  // A server may send less than it is asked for.
  while (done < length) {
    await exchange(object.location, async (one) => done < length && readRest(one), { stop });
  }
  return bytes;
}

/** Answers are checked by their version. Without one, the start of the file must be the same. */
export async function checkUnchanged(object: RemoteObject, stop?: AbortSignal): Promise<void> {
  if (object.version) return;
  const head = await readRange(
    object,
    { ...HEAD, length: Math.min(HEAD.length, object.size) },
    stop,
  );
  if (hashOf(head) !== object.headHash) throw changed(object);
}

async function saveBody(attempt: Attempt, reply: Response, path: string): Promise<void> {
  const file = new AtomicFile(path);
  try {
    if (reply.status !== 416) for await (const piece of attempt.piecesOf(reply)) file.write(piece);
    if (file.bytesWritten < sizeOf(reply)) throw new Error('the answer ends early');
    file.commit();
  } finally {
    file.discard();
  }
}

/**
 * Reads the first bytes of a file. A server that ignores the range answers with the whole file,
 * which is then saved at `path`, so that it is sent only once; nothing comes back in that case.
 */
export function openObject(
  location: string,
  path: string,
): Promise<{ object: RemoteObject; head: Buffer } | undefined> {
  return exchange(location, async (attempt) => {
    let reply = await askFor(attempt, location, HEAD);
    const size = sizeOf(reply);
    if (reply.status === 206 && Number.isNaN(size)) {
      await reply.body?.cancel();
      reply = await askFor(attempt, location);
    }
    if (reply.status !== 206) return void (await saveBody(attempt, reply, path));
    const pieces: Uint8Array[] = [];
    for await (const piece of attempt.piecesOf(reply)) pieces.push(piece);
    const head = Buffer.concat(pieces);
    if (head.length !== Math.min(size, HEAD.length))
      throw new Error('the server sent another range');
    return { object: { location, size, version: versionOf(reply), headHash: hashOf(head) }, head };
  });
}
