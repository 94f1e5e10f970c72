// Files that foxtail fetches once and then keeps.
import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { InputError, messageOf } from '../errors.ts';
import { log } from '../log.ts';
import { writeFileAtomic } from './atomic.ts';
import { sha256Of } from './checksum.ts';
import { httpFetch, networkFault, readBody } from './http.ts';

export interface PinnedFile {
  /** Its name in the cache and on a mirror. */
  name: string;
  /** An address whose content cannot change, such as one that names a commit. */
  url: string;
  /** Absent only where none is published; the first download is then trusted. */
  sha256?: string;
  /** What to do with a copy fetched by hand, such as "pass it as --model FILE.h5". */
  manualUse: string;
}

const MAX_DOWNLOAD_MIB = 256;
const TIMEOUT_MS = 300_000;

export function cacheFolder(): string {
  const { FOXTAIL_CACHE, XDG_CACHE_HOME = '' } = process.env;
  if (FOXTAIL_CACHE) return resolve(FOXTAIL_CACHE);
  return join(isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache'), 'foxtail');
}

/**
 * A cache entry, or undefined if it is missing or damaged. Without an expected checksum, the one
 * that `writeCached` left beside the entry is used.
 */
export function readCached(name: string, sha256?: string): Buffer | undefined {
  try {
    const path = join(cacheFolder(), name);
    const bytes = readFileSync(path);
    const expected = sha256 ?? readFileSync(`${path}.sha256`, 'utf8').trim();
    return sha256Of(bytes) === expected ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** The cache only saves time, so a run goes on without it. */
export function writeCached(name: string, bytes: Uint8Array): void {
  try {
    const path = join(cacheFolder(), name);
    writeFileAtomic(path, bytes);
    writeFileAtomic(`${path}.sha256`, `${sha256Of(bytes)}\n`);
  } catch (error) {
    log.warn(
      `${name} could not be kept for later runs (${messageOf(error)}). ` +
        'Set FOXTAIL_CACHE to a folder that you can write to.',
    );
  }
}

async function download(url: string): Promise<Buffer> {
  const response = await httpFetch(url, { signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (response.ok) return readBody(response, MAX_DOWNLOAD_MIB);
  await response.body?.cancel();
  throw new Error(`the server answered ${response.status}`);
}

/**
 * The file's bytes, from the cache or else from the network. FOXTAIL_MIRROR names a base URL that
 * holds the files by name and replaces their own addresses. `check` throws to refuse a download.
 */
export async function fetchPinned(
  file: PinnedFile,
  check?: (bytes: Buffer) => void,
): Promise<Buffer> {
  const cached = readCached(file.name, file.sha256);
  if (cached) return cached;

  const mirror = process.env.FOXTAIL_MIRROR?.replace(/\/+$/, '');
  const url = mirror ? `${mirror}/${file.name}` : file.url;
  log.info(`Downloading ${url}`);
  let bytes: Buffer;
  try {
    bytes = await download(url);
    if (file.sha256 && sha256Of(bytes) !== file.sha256) {
      throw new Error(`its SHA-256 is ${sha256Of(bytes)}, not ${file.sha256}`);
    }
    check?.(bytes);
  } catch (error) {
    throw new InputError(
      `${file.name} could not be downloaded from ${url}: ${networkFault(error)}.\n` +
        `On a machine with internet access, get ${file.url} and ${file.manualUse}.`,
    );
  }
  writeCached(file.name, bytes);
  return bytes;
}
