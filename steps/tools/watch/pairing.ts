// Which files of records and of signal share reads, whichever came first. Names tell nothing:
// MinKNOW cuts the two kinds into batches of their own.
import { ReadIdTable, type ReadId } from '../../lib/formats/read-id-table.ts';

/** A number for each read, 0 until it is set. */
class Column {
  #values = new Uint32Array(1024);

  get(read: number): number {
    return this.#values[read] ?? 0;
  }

  set(read: number, value: number): void {
    if (read >= this.#values.length) {
      const grown = new Uint32Array(2 * read);
      grown.set(this.#values);
      this.#values = grown;
    }
    this.#values[read] = value;
  }
}

export class Pairing<Records, Signal> {
  /** Reads with a record and no signal, and the reverse. */
  readonly lacking = { signal: 0, record: 0 };
  readonly #ids = new ReadIdTable();
  readonly #signals: Signal[] = [];
  readonly #records: Records[] = [];
  /** These two count files from 1. */
  readonly #signalOf = new Column();
  readonly #recordsOf = new Column();
  /** The pieces of a split read may lie in several files, as when one passes and one fails. */
  readonly #moreRecords = new Map<number, Set<Records>>();
  readonly #countedFor = new Column();

  /** Gives the files of records that have reads in this one. */
  addSignal(signal: Signal, ids: Iterable<ReadId>): Set<Records> {
    const number = this.#signals.push(signal);
    const partners = new Set<Records>();
    for (const id of ids) {
      const read = this.#ids.add(id);
      const [isNew, first] = [this.#signalOf.get(read) === 0, this.#recordsOf.get(read)];
      this.#signalOf.set(read, number);
      if (isNew && first) this.lacking.signal--;
      else if (isNew) this.lacking.record++;
      if (first) partners.add(this.#records[first - 1]!);
      this.#moreRecords.get(read)?.forEach((other) => partners.add(other));
    }
    return partners;
  }

  /** Gives the files of signal that hold these reads. */
  addRecords(records: Records, signalIds: Iterable<ReadId>): Set<Signal> {
    const number = this.#records.push(records);
    const partners = new Set<Signal>();
    for (const id of signalIds) {
      const read = this.#ids.add(id);
      const [signal, first] = [this.#signalOf.get(read), this.#recordsOf.get(read)];
      if (signal) partners.add(this.#signals[signal - 1]!);
      if (!first) {
        this.#recordsOf.set(read, number);
        if (signal) this.lacking.record--;
        else this.lacking.signal++;
      } else if (first !== number) {
        this.#moreRecords.set(
          read,
          (this.#moreRecords.get(read) ?? new Set<Records>()).add(records),
        );
      }
    }
    return partners;
  }

  signalOf(id: string): Signal | undefined {
    return this.#signals[this.#signalOf.get(this.#ids.find(id)) - 1];
  }

  /** False for a read that this sample has counted already, from another file. */
  countOnce(name: string, sample: number): boolean {
    const read = this.#ids.add(name);
    if (this.#countedFor.get(read) === sample + 1) return false;
    this.#countedFor.set(read, sample + 1);
    return true;
  }
}
