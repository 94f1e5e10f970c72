// Signal files at URLs, kept open so that a second read costs only its own bytes.
import { mkdtempSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Spool } from '../../lib/files/spool.ts';
import { openRemoteSignal } from '../../lib/formats/signal/remote.ts';
import { withSignalFile } from '../../lib/formats/signal/open.ts';
import type { SignalFile } from '../../lib/formats/signal/source.ts';
import { TransferError } from '../../lib/remote/exchange.ts';

/** Removed when the program ends, which for the viewer is by a signal. */
function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'foxtail-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => process.exit(128 + constants.signals[signal]));
  }
  return folder;
}

export class RemoteSignalFiles {
  readonly #folder = temporaryFolder();
  readonly #spool = new Spool(this.#folder);
  readonly #opened = new Map<string, Awaited<ReturnType<typeof openRemoteSignal>>>();
  #last: Promise<unknown> = Promise.resolve();

  /** `use` may run several times. Calls take turns, as a file fetches for one at a time. */
  with<Result>(location: string, use: (file: SignalFile) => Result): Promise<Result> {
    const result = this.#last.then(() => this.#with(location, use));
    this.#last = result.catch((error: unknown) => {
      // The file may have been replaced, and the next call should see the new one.
      if (error instanceof TransferError) this.#opened.delete(location);
    });
    return result;
  }

  async #with<Result>(location: string, use: (file: SignalFile) => Result): Promise<Result> {
    const opened =
      this.#opened.get(location) ?? (await openRemoteSignal(location, this.#folder, this.#spool));
    this.#opened.set(location, opened);
    if ('copy' in opened) return withSignalFile(opened.copy, use);
    return opened.bytes.whenFetched(() => use(opened.file));
  }
}
