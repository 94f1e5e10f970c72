// The pairs that `dorado duplex` has made already.
import type { AtomicFile } from '../../lib/files/atomic.ts';
import type { AlignmentRecord } from '../../lib/formats/bam/record.ts';
import { formatPair, pairInName, type ReadPair } from '../../lib/formats/pair-ids.ts';
import { ReadIdTable } from '../../lib/formats/read-id-table.ts';

/** The dx tag of a read that is one strand of a duplex read. */
const PARENT = -1;

export class DoradoPairs {
  pairs = 0;
  /** Reads that are tagged as a strand of some pair. */
  parents = 0;
  readonly #paired = new ReadIdTable();
  readonly #file: AtomicFile;

  constructor(file: AtomicFile) {
    this.#file = file;
  }

  /** Writes the pairs that these records name. */
  take(records: AlignmentRecord[]): void {
    let lines = '';
    for (const { name, tags } of records) {
      if (tags.integer('dx') === PARENT) this.parents++;
      const pair = pairInName(name);
      // A pair of two known reads is a record that came twice.
      if (!pair || !pair.map((id) => this.#paired.addNew(id)).includes(true)) continue;
      lines += formatPair(pair);
      this.pairs++;
    }
    this.#file.write(lines);
  }

  holdsEither(pair: ReadPair): boolean {
    return this.pairs > 0 && pair.some((id) => this.#paired.find(id) >= 0);
  }
}
