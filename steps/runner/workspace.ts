// The work folder of a run: finished steps, kept so that a rerun can reuse them.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { badFile, codeOf, explainOpenFailure } from '../lib/errors.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { sha256Of } from '../lib/files/checksum.ts';
import { lockFolder } from './lock.ts';
import { WORKER_BUNDLE } from './pool.ts';

const WORK_FOLDER = 'foxtail-work';
const STEP_NAME = /^[a-z]+-[0-9a-f]{24}$/;
const DONE_FILE = 'done';

export interface Step {
  /** Its name holds a hash of all that went into the step, so it can stand for that in another's. */
  folder: string;
  isReused: boolean;
}

/** Changes when the file does. Hashing a terabyte of signal would cost more than calling it. */
export function fingerprint(path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  try {
    const { size, mtimeMs, ctimeMs } = statSync(path);
    return [path, size, mtimeMs, ctimeMs].join();
  } catch (error) {
    throw explainOpenFailure(path, error);
  }
}

function sizesOf(folder: string): string {
  return readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name !== DONE_FILE)
    .sort()
    .map((name) => `${statSync(join(folder, name), { throwIfNoEntry: false })?.size} ${name}\n`)
    .join('');
}

/** A cluster's clean-up may remove or cut files of a step that had finished. */
function isWhole(folder: string): boolean {
  const marker = join(folder, DONE_FILE);
  return existsSync(marker) && readFileSync(marker, 'utf8') === sizesOf(folder);
}

export class Workspace {
  readonly folder: string;
  readonly #program = sha256Of(readFileSync(WORKER_BUNDLE));
  readonly #steps = new Map<string, Promise<Step>>();
  readonly #scratchFolders: string[] = [];

  constructor(outdir: string) {
    this.folder = join(outdir, WORK_FOLDER);
    try {
      mkdirSync(this.folder, { recursive: true });
    } catch (error) {
      if (codeOf(error) !== 'ENOTDIR' && codeOf(error) !== 'EEXIST') throw error;
      throw badFile(outdir, 'this is a file, not a folder', 'Choose another --outdir.');
    }
    lockFolder(this.folder);
  }

  /** Makes a folder of outputs, unless this program has made it before from the same `inputs`. */
  step(kind: string, inputs: unknown, make: (folder: string) => Promise<unknown>): Promise<Step> {
    const key = sha256Of(Buffer.from(JSON.stringify([this.#program, inputs])));
    const name = `${kind}-${key.slice(0, 24)}`;
    if (!this.#steps.has(name)) this.#steps.set(name, this.#make(join(this.folder, name), make));
    return this.#steps.get(name)!;
  }

  /** An empty folder for what is made afresh in every run. */
  scratch(name: string): string {
    const folder = join(this.folder, name);
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    this.#scratchFolders.push(folder);
    return folder;
  }

  /** Removes what this run did not use, so that reruns do not pile up; with `all`, every step. */
  tidy({ all }: { all: boolean }): void {
    const unwanted = readdirSync(this.folder)
      .filter((name) => STEP_NAME.test(name) && (all || !this.#steps.has(name)))
      .map((name) => join(this.folder, name));
    for (const folder of [...unwanted, ...this.#scratchFolders]) {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  async #make(folder: string, make: (folder: string) => Promise<unknown>): Promise<Step> {
    if (isWhole(folder)) return { folder, isReused: true };
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder);
    await make(folder);
    writeFileAtomic(join(folder, DONE_FILE), sizesOf(folder));
    return { folder, isReused: false };
  }
}
