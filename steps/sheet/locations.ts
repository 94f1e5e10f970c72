// Paths in a sheet: local ones, and URLs such as s3://.
import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, isAbsolute, join, posix, resolve } from 'node:path';
import { explainOpenFailure, messageOf } from '../lib/errors.ts';
import { isRemote } from '../lib/exchange/sheet.ts';
import { admitLocation } from '../lib/remote/location.ts';

const FILE_SCHEME = /^file:\/\/(?=\/)/i;

/** The folder that holds a sheet. */
export function folderOf(location: string): string {
  const path = location.replace(FILE_SCHEME, '');
  return isRemote(path) ? path.slice(0, path.lastIndexOf('/')) : dirname(resolve(path));
}

/** A URL comes back in its public form. */
export function resolveLocation(location: string, base: string): string {
  const path = location.replace(FILE_SCHEME, '');
  if (isRemote(path)) return admitLocation(path);
  if (path.startsWith('~/')) return join(homedir(), path.slice(2));
  if (isAbsolute(path) || !isRemote(base)) return resolve(base, path);
  // Not `new URL`, which would percent-encode the spaces of an object's key.
  const [bucket] = /^[^/]+\/\/[^/]*/.exec(base)!;
  return bucket + posix.join('/', base.slice(bucket.length), path);
}

/** What is wrong with a local path, with the remedy; undefined if nothing is. */
export function faultOfPath(path: string, mustBeFile: boolean): string | undefined {
  if (isRemote(path)) return undefined;
  try {
    accessSync(path, constants.R_OK);
    if (mustBeFile && statSync(path).isDirectory()) return `${path} is a folder. Name a file.`;
    return undefined;
  } catch (error) {
    const hint = /[*?]/.test(path) ? ' Wildcards are not expanded: name the folder.' : '';
    return messageOf(explainOpenFailure(path, error)) + hint;
  }
}
