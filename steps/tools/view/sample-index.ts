// What the browser filters by, for every read of one sample, in about 30 bytes a read.
import { badFile } from '../../lib/errors.ts';
import { RESIDUES } from '../../lib/exchange/results/labels.ts';
import { lookupBy, RERUN, type Header, type Row } from '../../lib/formats/tables/scan.ts';
import { FINAL_CLASSES, type ReadFilter, type ReadRecord } from '../../report/page/view-api.ts';
import { NameIndex } from './names.ts';
import { describeRead, type SampleResults } from './results.ts';

const READS_IN_BLOCK = 64;
const PROBABILITY_STEPS = 10_000;
const DECORATED = FINAL_CLASSES.indexOf('decorated');

/** A contig or a transcript: what to call it, and the words that find it, in lower case. */
export interface Place {
  label: string;
  keys: string[];
}

function blockOf(row: number): number {
  return Math.floor(row / READS_IN_BLOCK);
}

/** Tells calls apart within a sample. */
function callKeys({ column }: Header): (read: number, row: Row) => string {
  const [base, position] = [column('prediction'), column('est_nonA_pos')];
  return (read, row) => [read, row.raw(base), row.number(position)].join();
}

export class SampleIndex {
  readonly results: SampleResults;
  readonly size: number;
  readonly names: NameIndex;
  /** Indices into the list of places. A read outside the comparison has its contig for both. */
  readonly contigs: Uint32Array;
  readonly transcripts: Uint32Array;
  /** Indices into FINAL_CLASSES. */
  readonly classes: Uint8Array;
  /** For each read and residue: 0 without such a call, else 1 + the best probability, in steps. */
  readonly #best: Uint16Array;

  constructor(results: SampleResults) {
    this.results = results;
    this.size = results.qc.reads;
    this.names = new NameIndex(this.size);
    this.contigs = new Uint32Array(this.size);
    this.transcripts = new Uint32Array(this.size);
    this.classes = new Uint8Array(this.size);
    this.#best = new Uint16Array(RESIDUES.length * this.size);
  }

  async build(placeOfContig: (contig: string) => number): Promise<void> {
    await this.#readClasses(placeOfContig);
    // The details have one row for each row of the classes, in the same order.
    let row = 0;
    await this.results.details?.scan(() => () => blockOf(row++));
    await this.#readCalls(await this.#readRemoved());
  }

  /** `places` has a 1 for each place that the filter's transcript names. */
  matcher(filter: ReadFilter, places?: Uint8Array): (row: number) => boolean {
    const wantedClass = filter.class && FINAL_CLASSES.indexOf(filter.class);
    const needsCall = filter.base !== undefined || filter.probability !== undefined;
    const bases = (filter.base ? [filter.base] : RESIDUES).map((base) => RESIDUES.indexOf(base));
    const least = 1 + Math.ceil((filter.probability ?? 0) * PROBABILITY_STEPS - 1e-6);
    const hasCall = (row: number): boolean =>
      bases.some((base) => this.#best[RESIDUES.length * row + base]! >= least);
    return (row) =>
      (wantedClass === undefined || this.classes[row] === wantedClass) &&
      (!places || places[this.transcripts[row]!] === 1 || places[this.contigs[row]!] === 1) &&
      (!needsCall || (this.classes[row] === DECORATED && hasCall(row)));
  }

  describe(row: number): ReadRecord {
    const cells = this.results.classes.rowsOf(blockOf(row))[row % READS_IN_BLOCK]!;
    return describeRead(this.results, blockOf(row), cells);
  }

  async #readClasses(placeOfContig: (contig: string) => number): Promise<void> {
    const { classes } = this.results;
    const mismatch = badFile(
      classes.path,
      `qc.json counts ${this.size} reads, and this table does not`,
      RERUN,
    );
    let read = 0;
    await classes.scan(({ column }) => {
      const name = column('readname');
      const contigOf = lookupBy(column('contig'), placeOfContig);
      return (row) => {
        if (read === this.size) throw mismatch;
        this.names.add(row.raw(name), read);
        this.contigs[read] = this.transcripts[read] = contigOf(row);
        return blockOf(read++);
      };
    });
    if (read < this.size) throw mismatch;
  }

  async #readRemoved(): Promise<Set<string>> {
    const removed = new Set<string>();
    await this.results.removed?.scan((header) => {
      const [name, keyOf] = [header.column('readname'), callKeys(header)];
      return (row) => {
        const read = this.names.rowOf(row.raw(name));
        removed.add(keyOf(read, row));
        return blockOf(read);
      };
    });
    return removed;
  }

  async #readCalls(removed: Set<string>): Promise<void> {
    await this.results.calls.scan((header) => {
      const [name, prediction] = [header.column('readname'), header.column('prediction')];
      const keyOf = callKeys(header);
      // A table of residues has neither of these.
      const status = header.names.indexOf('status');
      const probabilities = RESIDUES.map((base) => header.names.indexOf(`p_${base}`));
      return (row) => {
        const read = this.names.rowOf(row.raw(name));
        const base = RESIDUES.findIndex((residue) => residue === row.raw(prediction));
        const isKept = read >= 0 && base >= 0 && (status < 0 || row.raw(status) === 'kept');
        if (isKept && !removed.has(keyOf(read, row))) {
          const probability = status < 0 ? 0 : row.number(probabilities[base]!);
          const at = RESIDUES.length * read + base;
          const steps = 1 + Math.floor(probability * PROBABILITY_STEPS + 1e-6);
          this.#best[at] = Math.max(this.#best[at]!, steps);
        }
        return blockOf(read);
      };
    });
  }
}
