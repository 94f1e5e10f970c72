import { closeSync, openSync, readSync } from 'node:fs';
import { badFile, explainOpenFailure } from '../errors.ts';

/** The first bytes of a user's file. Refuses an empty file and a Git LFS pointer. */
export function peekFile(path: string, length: number): Buffer {
  const head = Buffer.alloc(Math.max(length, 64));
  let filled: number;
  try {
    const descriptor = openSync(path, 'r');
    try {
      filled = readSync(descriptor, head, 0, head.length, 0);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    if (error instanceof Error && 'code' in error && error.code === 'ESPIPE') {
      throw badFile(path, 'this is a pipe, which can be read only once', 'Save it to a file.');
    }
    throw explainOpenFailure(path, error);
  }
  if (filled === 0) throw badFile(path, 'the file is empty', 'Copy or download it again.');
  if (head.toString('latin1', 0, 23) === 'version https://git-lfs') {
    throw badFile(path, 'this is a Git LFS pointer, not the data', 'Run `git lfs pull`.');
  }
  return head.subarray(0, Math.min(filled, length));
}

export function isGzip(head: Uint8Array): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}
