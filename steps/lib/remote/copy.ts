// Whole copies, of files that cannot be read in place.
import { createHash } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { naming } from '../files/bad-files.ts';
import { AtomicFile } from '../files/atomic.ts';
import { fileNameOf } from './location.ts';
import { openObject, type RemoteObject } from './object.ts';
import { readRanges } from './partial.ts';

const MAX_NAME_BYTES = 230;

/** A copy keeps the file's name, which tables show; names may repeat, so each has a folder. */
export function placeOfCopy(location: string, folder: string): string {
  const name = fileNameOf(location);
  const isUsable = /^[^.]/.test(name) && !name.includes('\0');
  const own = createHash('sha256').update(location).digest('hex').slice(0, 16);
  return join(folder, own, isUsable && Buffer.byteLength(name) <= MAX_NAME_BYTES ? name : 'file');
}

export async function saveObject(object: RemoteObject, head: Buffer, path: string): Promise<void> {
  const file = new AtomicFile(path);
  try {
    file.write(head);
    const rest = { offset: head.length, length: object.size - head.length };
    for await (const { bytes } of readRanges(object, [rest])) file.write(bytes);
    file.commit();
  } finally {
    file.discard();
  }
}

export async function download(location: string, path: string): Promise<void> {
  const opened = await openObject(location, path);
  if (opened) await saveObject(opened.object, opened.head, path);
}

/** For a small file that is read once. */
export async function withCopy<Result>(
  location: string,
  use: (path: string) => Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'foxtail-'));
  const path = placeOfCopy(location, folder);
  try {
    await download(location, path);
    return await use(path).catch(naming(path, location));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
