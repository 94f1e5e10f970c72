// A gzipped table is a row of gzip members, one for each block of its text.
import { constants, gzip, gzipSync } from 'node:zlib';

/** With `flush`, the background makes the one call to zlib that gzipSync does, for the same bytes. */
const GZIP = { level: 2, chunkSize: 128 * 1024, flush: constants.Z_FINISH };
/** Past so many, the writer does the work itself, so that text cannot pile up. */
const MOST_WAITING = 8;

export function compressBlock(block: Uint8Array): Buffer {
  return gzipSync(block, GZIP);
}

interface Member {
  bytes?: Buffer;
  done?: Promise<void>;
}

/** Compresses blocks on Node's own threads, and gives the members back in order. */
export class BackgroundMembers {
  readonly #members: Member[] = [];
  #failure?: Error;

  /** The block may be overwritten as soon as this returns. */
  add(block: Uint8Array): void {
    const member: Member = {};
    if (this.#members.push(member) > MOST_WAITING) {
      member.bytes = compressBlock(block);
      return;
    }
    member.done = new Promise((resolve) => {
      gzip(Buffer.from(block), GZIP, (error, bytes) => {
        if (error) this.#failure ??= error;
        else member.bytes = bytes;
        resolve();
      });
    });
  }

  get isEmpty(): boolean {
    return this.#members.length === 0;
  }

  /** The members that are finished, up to the first that is not. */
  *takeFinished(): Generator<Buffer> {
    if (this.#failure) throw this.#failure;
    while (this.#members[0]?.bytes) yield this.#members.shift()!.bytes!;
  }

  async finishAll(): Promise<void> {
    for (const { done } of [...this.#members]) await done;
  }
}
