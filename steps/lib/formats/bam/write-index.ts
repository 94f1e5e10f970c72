// The index of a sorted BAM: BAI (SAM specification, section 5), or CSI (its own specification)
// where a contig is too long for that. Each contig's part is written as soon as the contig ends.
import { AtomicFile } from '../../files/atomic.ts';
import { BgzfWriter } from './write-bgzf.ts';

/** The smallest bins, and the windows of the linear index, are 2^14 bases wide. */
const WINDOW_BITS = 14;
const BAI_DEPTH = 5;
/** An alignment may hang over the end of its contig. */
const OVERHANG = 256;

const widthAt = (levelsUp: number): number => 2 ** (WINDOW_BITS + 3 * levelsUp);
const firstBinAt = (level: number): number => (8 ** level - 1) / 7;

/** A `number` takes four bytes and a `bigint` eight. */
function pack(values: (number | bigint)[]): Buffer {
  const bytes = Buffer.allocUnsafe(8 * values.length);
  let at = 0;
  for (const value of values) {
    if (typeof value === 'number') at = bytes.writeUInt32LE(value, at);
    else at = bytes.writeBigUInt64LE(value, at);
  }
  return bytes.subarray(0, at);
}

export interface IndexedRecord {
  /** -1 for none. */
  contig: number;
  start: number;
  end: number;
  isMapped: boolean;
}

interface Bin {
  firstWindow: number;
  /** Start, end, start, end, ... as virtual offsets. */
  chunks: bigint[];
}

class ContigIndex {
  readonly bins = new Map<number, Bin>();
  /** For each window, the first record that reaches or passes it. */
  readonly windows: bigint[] = [];
  lastOffset = 0n;
  mapped = 0;
  unmapped = 0;
}

export class BamIndexWriter {
  readonly #file: AtomicFile | BgzfWriter;
  readonly #depth: number;
  readonly #contigCount: number;
  #finished = 0;
  #current = new ContigIndex();
  #unplaced = 0;

  /** The index gets the BAM's name with .bai or .csi added. */
  constructor(bamPath: string, contigLengths: number[]) {
    const longest = contigLengths.reduce((most, length) => Math.max(most, length), 0);
    this.#depth = BAI_DEPTH;
    while (longest + OVERHANG > widthAt(this.#depth)) this.#depth++;
    this.#contigCount = contigLengths.length;
    const isCsi = this.#depth > BAI_DEPTH;
    this.#file = isCsi ? new BgzfWriter(`${bamPath}.csi`) : new AtomicFile(`${bamPath}.bai`);
    this.#file.write(Buffer.from(isCsi ? 'CSI\x01' : 'BAI\x01'));
    this.#file.write(pack([...(isCsi ? [WINDOW_BITS, this.#depth, 0] : []), this.#contigCount]));
  }

  /** Takes the records in the file's order, each with the virtual offsets at which it lies. */
  add(record: IndexedRecord, from: bigint, to: bigint): void {
    if (record.contig < 0) {
      this.#unplaced++;
      return;
    }
    this.#finishBefore(record.contig);
    const index = this.#current;
    const within = (place: number): number => Math.min(place, widthAt(this.#depth) - 1);
    const first = within(Math.max(record.start, 0));
    const last = record.isMapped ? within(Math.max(first, record.end - 1)) : first;
    while (index.windows.length <= last / widthAt(0)) index.windows.push(from);

    const { chunks } = this.#binOf(first, last);
    // A reader inflates whole blocks, so a gap within one is not worth a new chunk.
    if (chunks.length > 0 && chunks.at(-1)! >> 16n === from >> 16n) chunks[chunks.length - 1] = to;
    else chunks.push(from, to);
    index.lastOffset = to;
    index[record.isMapped ? 'mapped' : 'unmapped']++;
  }

  commit(): void {
    this.#finishBefore(this.#contigCount);
    this.#file.write(pack([BigInt(this.#unplaced)]));
    this.#file.commit();
  }

  discard(): void {
    this.#file.discard();
  }

  /** The smallest bin that holds both places. */
  #binOf(first: number, last: number): Bin {
    let [level, from, to] = [this.#depth, first >>> WINDOW_BITS, last >>> WINDOW_BITS];
    for (; from !== to; level--) [from, to] = [from >>> 3, to >>> 3];
    const number = firstBinAt(level) + from;
    const { bins } = this.#current;
    if (!bins.has(number)) {
      bins.set(number, { firstWindow: from * 8 ** (this.#depth - level), chunks: [] });
    }
    return bins.get(number)!;
  }

  #finishBefore(contig: number): void {
    for (; this.#finished < contig; this.#finished++) {
      this.#file.write(pack(this.#describe(this.#current)));
      this.#current = new ContigIndex();
    }
  }

  /** CSI keeps one offset of the linear index with each bin, and BAI all of them at the end. */
  #describe({ bins, windows, lastOffset, mapped, unmapped }: ContigIndex): (number | bigint)[] {
    const isCsi = this.#depth > BAI_DEPTH;
    const entries = [...bins].map(([number, { firstWindow, chunks }]) => ({
      number,
      offset: windows[firstWindow]!,
      chunks,
    }));
    if (entries.length > 0) {
      // The bin past the last holds the counts that `samtools idxstats` prints.
      const chunks = [windows[0]!, lastOffset, BigInt(mapped), BigInt(unmapped)];
      entries.push({ number: firstBinAt(this.#depth + 1) + 1, offset: 0n, chunks });
    }
    return [
      entries.length,
      ...entries.flatMap(({ number, offset, chunks }) => [
        number,
        ...(isCsi ? [offset] : []),
        chunks.length / 2,
        ...chunks,
      ]),
      ...(isCsi ? [] : [windows.length, ...windows]),
    ];
  }
}
