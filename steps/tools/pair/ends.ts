// The ends of the reads that may be paired, kept on disk.
import { Spool } from '../../lib/files/spool.ts';
import { FLAGS, type AlignmentRecord } from '../../lib/formats/bam/record.ts';
import type { ReadIdTable } from '../../lib/formats/read-id-table.ts';
import { reverseComplement } from '../../lib/primers/bases.ts';

/** The two strands of a duplex meet where the first ends and the second begins. */
export interface Ends {
  /** Of the whole read. */
  length: number;
  /** Its last bases, as it was sequenced. */
  asFirst: Uint8Array;
  /** The reverse complement of its first bases. */
  asSecond: Uint8Array;
}

const LENGTH_BYTES = 4;

export function endsOf(record: AlignmentRecord, bases: number): Ends {
  const stored = record.sequence().toUpperCase();
  const ends = [stored.slice(-bases), reverseComplement(stored.slice(0, bases))];
  if (record.flags & FLAGS.reverse) ends.reverse();
  return {
    length: stored.length,
    asFirst: Buffer.from(ends[0]!, 'latin1'),
    asSecond: Buffer.from(ends[1]!, 'latin1'),
  };
}

export class EndStore {
  readonly #wanted: ReadIdTable;
  readonly #bases: number;
  readonly #slotBytes: number;
  readonly #spool: Spool;
  /** For each wanted read, its slot in the spool plus 1, or 0. */
  readonly #slots: Uint32Array;
  #size = 0;

  constructor(folder: string, wanted: ReadIdTable, bases: number) {
    this.#wanted = wanted;
    this.#bases = bases;
    this.#slotBytes = LENGTH_BYTES + 2 * bases;
    this.#slots = new Uint32Array(wanted.size);
    this.#spool = new Spool(folder);
  }

  get size(): number {
    return this.#size;
  }

  keepWanted(records: AlignmentRecord[]): void {
    const kept = records.filter(({ name, sequenceLength }) => {
      const number = this.#wanted.find(name);
      if (number < 0 || sequenceLength === 0 || this.#slots[number]) return false;
      this.#slots[number] = ++this.#size;
      return true;
    });
    const bytes = Buffer.alloc(kept.length * this.#slotBytes);
    for (const [index, record] of kept.entries()) {
      const { length, asFirst, asSecond } = endsOf(record, this.#bases);
      const at = bytes.writeUInt32LE(length, index * this.#slotBytes);
      bytes.set(asFirst, at);
      bytes.set(asSecond, at + this.#bases);
    }
    this.#spool.write(bytes);
  }

  get(id: string): Ends | undefined {
    const slot = this.#slots[this.#wanted.find(id)];
    if (!slot) return undefined;
    const bytes = Buffer.allocUnsafe(this.#slotBytes);
    this.#spool.fill(bytes, (slot - 1) * this.#slotBytes);
    const length = bytes.readUInt32LE();
    const end = (at: number): Buffer => bytes.subarray(at, at + Math.min(length, this.#bases));
    return { length, asFirst: end(LENGTH_BYTES), asSecond: end(LENGTH_BYTES + this.#bases) };
  }

  close(): void {
    this.#spool.close();
  }
}
