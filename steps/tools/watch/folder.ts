// Follows growing folders by polling, which works on network shares too, and tells of closed files.
import { closeSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import type { Stats } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf, explainOpenFailure } from '../../lib/errors.ts';
import { sha256Of } from '../../lib/files/checksum.ts';
import { POD5_SIGNATURE } from '../../lib/formats/pod5/container.ts';
import { SIGNAL_FILE_PATTERN } from '../../lib/formats/signal/open.ts';
import { ALIGNMENT_FILES } from '../../lib/inputs/unread-files.ts';

export interface RunFile {
  /** From its content and time, so that it outlasts a new name. */
  id: string;
  isSignal: boolean;
  /** Where it lies now; empty once it is gone or changed. */
  paths: Set<string>;
  time: number;
}

const FINAL_SUMMARY = /^final_summary.*\.txt$/;
const ENDINGS: [RegExp, Buffer][] = [
  [/\.pod5$/i, POD5_SIGNATURE],
  [/\.u?bam$/i, Buffer.from('1b0003000000000000000000', 'hex')],
];
const END_BYTES = 4096;
/** Some file systems keep times so coarsely that a change can leave a folder's time as it was. */
const COARSE_TIME_MS = 3000;
/** Closed files seldom change, so a few are looked at again in each round. */
const RECHECKED = 50;

const stateOf = (stats?: Stats): string => `${stats?.size} ${Math.floor(stats?.mtimeMs ?? 0)}`;
const statOf = (path: string): Stats | undefined => statSync(path, { throwIfNoEntry: false });

/** Undefined while the file lacks the ending that its writer adds last. */
function identify(path: string, stats: Stats): string | undefined {
  const length = Math.min(END_BYTES, stats.size);
  const ends = Buffer.alloc(2 * length);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, ends, 0, length, 0);
    readSync(descriptor, ends, length, length, stats.size - length);
  } finally {
    closeSync(descriptor);
  }
  const ending = ENDINGS.find(([name]) => name.test(path))?.[1];
  if (length === 0 || (ending && !ends.subarray(-ending.length).equals(ending))) return undefined;
  return sha256Of(Buffer.concat([ends, Buffer.from(stateOf(stats))])).slice(0, 24);
}

export class RunFolder {
  readonly summaries = new Set<string>();
  /** The state in which each unfinished file was last seen. */
  readonly unfinished = new Map<string, string>();
  readonly closed = new Map<string, { state: string; file: RunFile }>();
  changedAt = Date.now();
  readonly #roots: string[];
  readonly #folders = new Map<string, { state: string; since: number; names: Set<string> }>();
  readonly #realFolders = new Set<string>();
  readonly #byId = new Map<string, RunFile>();
  #rechecks = this.closed.keys();

  constructor(roots: string[]) {
    this.#roots = roots;
  }

  /** The files that were closed, or renamed, since the last look. `isThorough` trusts no time. */
  look(isThorough = false): RunFile[] {
    for (const root of this.#roots) this.#notice(root, true);
    for (const folder of this.#folders.keys()) this.#list(folder, isThorough);
    for (const path of isThorough ? [...this.closed.keys()] : this.#someClosed()) {
      if (stateOf(statOf(path)) === this.closed.get(path)?.state) continue;
      this.#forget(path);
      this.#notice(path);
    }
    return [...this.unfinished.keys()].flatMap((path) => this.#tryToClose(path) ?? []);
  }

  *#someClosed(): Generator<string> {
    for (let count = 0; count < RECHECKED; count++) {
      const { done, value } = this.#rechecks.next();
      if (done) return void (this.#rechecks = this.closed.keys());
      yield value;
    }
  }

  #list(folder: string, isThorough: boolean): void {
    const known = this.#folders.get(folder)!;
    const stats = statOf(folder);
    const state = `${stats?.mtimeMs} ${stats?.ctimeMs}`;
    if (state !== known.state) Object.assign(known, { state, since: Date.now() });
    else if (!isThorough && Date.now() - known.since > COARSE_TIME_MS) return;
    const names = new Set(unlessGone(folder, () => readdirSync(folder)));
    for (const name of known.names) if (!names.has(name)) this.#forget(join(folder, name));
    for (const name of names) {
      if (!known.names.has(name) && !name.startsWith('.')) this.#notice(join(folder, name));
    }
    known.names = names;
  }

  #notice(path: string, isRoot = false): void {
    if (this.#folders.has(path) || this.closed.has(path) || this.unfinished.has(path)) return;
    const stats = statOf(path);
    if (!stats) return;
    if (stats.isDirectory()) {
      const real = realpathSync(path);
      // A link may lead back to a folder above it.
      if (!isRoot && this.#realFolders.has(real) && realpathSync(dirname(path)).startsWith(real))
        return;
      this.#realFolders.add(real);
      this.#folders.set(path, { state: '', since: 0, names: new Set() });
    } else if (FINAL_SUMMARY.test(basename(path))) {
      this.summaries.add(path);
      this.changedAt = Date.now();
    } else if (SIGNAL_FILE_PATTERN.test(path) || ALIGNMENT_FILES.test(path)) {
      this.unfinished.set(path, '');
    }
  }

  #forget(path: string): void {
    this.closed.get(path)?.file.paths.delete(path);
    for (const known of [this.closed, this.unfinished, this.summaries]) known.delete(path);
  }

  #tryToClose(path: string): RunFile | undefined {
    const stats = statOf(path);
    if (!stats) return void this.#forget(path);
    const state = stateOf(stats);
    if (state !== this.unfinished.get(path)) {
      this.unfinished.set(path, state);
      this.changedAt = Date.now();
      return undefined;
    }
    const id = unlessGone(path, () => identify(path, stats));
    if (!id) return undefined;
    const isSignal = SIGNAL_FILE_PATTERN.test(path);
    const file = this.#byId.get(id) ?? { id, isSignal, paths: new Set(), time: stats.mtimeMs };
    this.#byId.set(id, file);
    file.paths.add(path);
    this.unfinished.delete(path);
    this.closed.set(path, { state, file });
    return file;
  }
}

function unlessGone<Result>(path: string, read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw explainOpenFailure(path, error);
  }
}

/** Undefined if it was renamed or removed, even a moment ago. */
export const placeOf = (file: RunFile): string | undefined => [...file.paths].find(statOf);
