import { randomBytes } from 'node:crypto';
import { closeSync, fsyncSync, mkdirSync, openSync, renameSync, rmSync, writeSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const unfinished = new Set<string>();
process.once('exit', () => {
  for (const path of unfinished) rmSync(path, { force: true });
});

/** A file that gets its name only once it is whole, so a kill or a full disk leaves no half. */
export class AtomicFile {
  readonly path: string;
  bytesWritten = 0;
  readonly #temporaryPath: string;
  readonly #descriptor: number;

  constructor(path: string) {
    this.path = path;
    const temporaryName = `.${basename(path)}.${randomBytes(4).toString('hex')}.partial`;
    this.#temporaryPath = join(dirname(path), temporaryName);
    mkdirSync(dirname(path), { recursive: true });
    this.#descriptor = openSync(this.#temporaryPath, 'wx');
    unfinished.add(this.#temporaryPath);
  }

  write(data: Uint8Array | string): void {
    const bytes = typeof data === 'string' ? Buffer.from(data) : data;
    for (let done = 0; done < bytes.length;) done += writeSync(this.#descriptor, bytes, done);
    this.bytesWritten += bytes.length;
  }

  commit(): void {
    // Network file systems may report a full disk only here.
    fsyncSync(this.#descriptor);
    renameSync(this.#temporaryPath, this.path);
    unfinished.delete(this.#temporaryPath);
    closeSync(this.#descriptor);
  }

  /** Throws away what was written. Does nothing after a commit, so it suits a `finally`. */
  discard(): void {
    if (!unfinished.delete(this.#temporaryPath)) return;
    closeSync(this.#descriptor);
    rmSync(this.#temporaryPath, { force: true });
  }
}

export function writeFileAtomic(path: string, data: Uint8Array | string): void {
  const file = new AtomicFile(path);
  try {
    file.write(data);
    file.commit();
  } finally {
    file.discard();
  }
}
