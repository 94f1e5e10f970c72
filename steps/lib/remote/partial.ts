// The fetched parts of a remote file, for readers that cannot wait for the network.
import { countLeading } from '../bisect.ts';
import { ByteSource, NotFetchedError, type ByteRange } from '../files/ranges.ts';
import type { Spool } from '../files/spool.ts';
import { ahead } from './ahead.ts';
import { REQUESTS_AT_ONCE } from './exchange.ts';
import { cutIntoRequests, endOf, joinRanges, MAX_REQUEST_BYTES } from './join.ts';
import { readRange, type RemoteObject } from './object.ts';

/** With the index, which takes a few percent, a run stays under 1.2 times the size of its files. */
const WASTE_SHARE = 0.05;
const BYTES_UNDER_WAY = 8 * MAX_REQUEST_BYTES;

interface Part extends ByteRange {
  /** The bytes, or their place in the spool. */
  kept: Uint8Array | number;
}

/** Each range with its bytes, in order. */
export function readRanges(
  object: RemoteObject,
  ranges: Iterable<ByteRange>,
  outerStop?: AbortSignal,
): AsyncGenerator<{ offset: number; bytes: Buffer }> {
  return ahead(
    cutIntoRequests(ranges),
    BYTES_UNDER_WAY,
    async (range, stop) => ({ ...range, bytes: await readRange(object, range, outerStop ?? stop) }),
    ({ length }) => Math.max(length, BYTES_UNDER_WAY / (4 * REQUESTS_AT_ONCE)),
  );
}

export class PartialFile extends ByteSource {
  readonly size: number;
  readonly #object: RemoteObject;
  readonly #spool: Spool | undefined;
  /** Sorted; no two overlap. */
  readonly #parts: Part[] = [];

  /** With a spool, what is fetched is kept on disk. */
  constructor(object: RemoteObject, spool?: Spool) {
    super();
    this.size = object.size;
    this.#object = object;
    this.#spool = spool;
  }

  /** Only one call may be under way at a time. */
  async fetch(ranges: ByteRange[], stop?: AbortSignal): Promise<void> {
    const missing = joinRanges(ranges, WASTE_SHARE).flatMap((range) => this.#gapsIn(range));
    for await (const { offset, bytes } of readRanges(this.#object, missing, stop)) {
      this.keep(offset, bytes);
    }
  }

  /** Takes bytes that it does not hold yet. */
  keep(offset: number, bytes: Uint8Array): void {
    const kept = this.#spool ? this.#spool.write(bytes) : bytes;
    this.#parts.splice(this.#firstEndingAfter(offset), 0, { offset, length: bytes.length, kept });
  }

  /** Runs `read`, and again after fetching whatever it found missing. */
  async whenFetched<Result>(read: () => Result | Promise<Result>): Promise<Result> {
    for (;;) {
      try {
        return await read();
      } catch (error) {
        if (!(error instanceof NotFetchedError)) throw error;
        await this.fetch(error.ranges);
      }
    }
  }

  override readonly expect = (ranges: ByteRange[]): void => {
    const missing = ranges.flatMap((range) => this.#gapsIn(range));
    if (missing.length > 0) throw new NotFetchedError(missing);
  };

  fill(target: Uint8Array, offset: number): void {
    if (offset + target.length > this.size) throw new Error('the file ends early');
    this.expect([{ offset, length: target.length }]);
    for (let done = 0, index = this.#firstEndingAfter(offset); done < target.length; index++) {
      const { kept, ...part } = this.#parts[index]!;
      const skipped = offset + done - part.offset;
      const piece = target.subarray(done, done + part.length - skipped);
      if (typeof kept === 'number') this.#spool!.fill(piece, kept + skipped);
      else piece.set(kept.subarray(skipped, skipped + piece.length));
      done += piece.length;
    }
  }

  /** It holds nothing open. */
  close(): void {}

  #firstEndingAfter(offset: number): number {
    return countLeading(this.#parts.length, (at) => endOf(this.#parts[at]!) <= offset);
  }

  #gapsIn(range: ByteRange): ByteRange[] {
    const gaps: ByteRange[] = [];
    const end = Math.min(endOf(range), this.size);
    let offset = Math.max(0, range.offset);
    for (let index = this.#firstEndingAfter(offset); offset < end; index++) {
      const part = this.#parts[index] ?? { offset: end, length: 0 };
      if (part.offset > offset) gaps.push({ offset, length: Math.min(part.offset, end) - offset });
      offset = endOf(part);
    }
    return gaps;
  }
}
