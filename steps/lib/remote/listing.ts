// The files that a URL names, each with what tells whether it has changed since an earlier run.
import { randomUUID } from 'node:crypto';
import { InputError, manyProblems } from '../errors.ts';
import { compareText, counted } from '../wording.ts';
import { exchange, RefusalError, TransferError, type Attempt } from './exchange.ts';
import { fullLocation, isFetchable, isPrivate } from './location.ts';
import { askFor, sizeOf, versionOf } from './object.ts';
import { storeOf } from './stores/open.ts';
import { splitLocation, type Page, type Store, type StoredFile } from './stores/store.ts';

export interface Listing {
  files: StoredFile[];
  /** What else a folder holds, by the path within it. */
  others: string[];
}

const FIRST_BYTE = { offset: 0, length: 1 };
const HEAD_RETRIES = 3;

const asFolder = (location: string): string => location.replace(/\/?$/, '/');

/** Empty if `location` names the file itself. */
export function pathWithin(location: string, file: StoredFile): string {
  return file.location.slice(asFolder(location).length);
}

function describe(location: string, reply: Response): StoredFile {
  return { location, size: sizeOf(reply) || 0, version: versionOf(reply) };
}

function statByGet(location: string): Promise<StoredFile> {
  return exchange(location, async (attempt) =>
    describe(location, await askFor(attempt, location, FIRST_BYTE)),
  );
}

/** HEAD costs nothing where ranges are ignored, but a presigned URL allows GET alone. */
async function statOnWeb(location: string): Promise<StoredFile> {
  const byHead = async ({ send, store }: Attempt): Promise<StoredFile> =>
    describe(
      location,
      await send((request) => store.get(location, { ...request, method: 'HEAD' })),
    );
  try {
    return await exchange(location, byHead, { retries: HEAD_RETRIES });
  } catch (error) {
    if (!(error instanceof TransferError)) throw error;
    return statByGet(location);
  }
}

/** Folder by folder, as a local search goes. */
function inSearchOrder(a: StoredFile, b: StoredFile): number {
  return compareText(a.location.replaceAll('/', '\0'), b.location.replaceAll('/', '\0'));
}

async function listFolder(
  location: string,
  { list, parse }: NonNullable<Store['folders']>,
): Promise<StoredFile[]> {
  const folder = asFolder(location);
  const files: StoredFile[] = [];
  let page: Page | undefined;
  do {
    const token = page?.next;
    page = await exchange(location, async ({ send, piecesOf }) => {
      const pieces: Uint8Array[] = [];
      const reply = await send((request) => list(folder, token, request));
      for await (const piece of piecesOf(reply)) pieces.push(piece);
      return parse(folder, Buffer.concat(pieces).toString());
    });
    files.push(...page.files);
  } while (page.next);
  return files.filter((file) => !file.location.endsWith('/')).sort(inSearchOrder);
}

/** A key and a folder look alike. The key is tried first, as reading it needs no right to list. */
async function lookUp(location: string): Promise<StoredFile[]> {
  const { folders } = await storeOf(location);
  if (!folders) {
    if (!location.endsWith('/') || fullLocation(location).includes('?')) {
      return [await statOnWeb(location)];
    }
    const remedy = 'Name each file, in a row of its own in the sample sheet.';
    throw new RefusalError(location, "a web server's folder cannot be listed", remedy);
  }
  if (isPrivate(location)) {
    const remedy = "Take them out, and give them to the store's credential chain.";
    throw new RefusalError(location, 'keys cannot be part of this kind of URL', remedy);
  }
  let refusal: unknown;
  if (/[^/]$/.test(splitLocation(location).key)) {
    const file = await statByGet(location).catch((error: unknown) => {
      if (!(error instanceof RefusalError)) throw error;
      refusal = error;
    });
    // Some tools mark a folder with an empty object of its name.
    if (file && file.size > 0) return [file];
  }
  const files = await listFolder(location, folders);
  if (files.length > 0) return files;
  throw refusal ?? new RefusalError(location, 'this file or folder is empty', 'Check the URL.');
}

/** A file as it is; from a folder, at any depth, those that match the first pattern that any does. */
export async function listRemote(location: string, patterns: RegExp[]): Promise<Listing> {
  const all = await lookUp(location);
  // Nothing would show that such a file is still the same, so no earlier work may be reused.
  for (const file of all) file.version ||= `unknown-${randomUUID()}`;
  if (all[0]!.location === location) return { files: all, others: [] };
  const nameOf = (file: StoredFile): string => pathWithin(location, file);
  // As on a disk, a hidden folder is not entered, and a hidden file is only mentioned.
  const seen = all.filter((file) => !/(^|\/)\..*\//.test(nameOf(file)));
  const shown = seen.filter((file) => !/(^|\/)\./.test(nameOf(file)));
  const matches = patterns.map((pattern) => shown.filter((file) => pattern.test(nameOf(file))));
  const chosen = new Set(matches.find((found) => found.length > 0));
  return { files: [...chosen], others: seen.filter((file) => !chosen.has(file)).map(nameOf) };
}

/** Lists each of the URLs among `locations` once, and names all the faulty ones together. */
export async function listAll<Result>(
  locations: string[],
  list: (location: string) => Promise<Result>,
): Promise<Map<string, Result>> {
  const urls = [...new Set(locations.filter(isFetchable))];
  const found = new Map<string, Result>();
  const faults: string[] = [];
  for (const [index, outcome] of (await Promise.allSettled(urls.map(list))).entries()) {
    if (outcome.status === 'fulfilled') found.set(urls[index]!, outcome.value);
    else if (outcome.reason instanceof InputError) faults.push(outcome.reason.message);
    else throw outcome.reason;
  }
  if (faults.length > 0)
    throw manyProblems(`${counted(faults.length, 'URL')} cannot be read:`, faults);
  return found;
}
