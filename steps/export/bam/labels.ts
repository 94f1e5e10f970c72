// What the analysis says of each read of a sample, as BAM tags. It takes about 35 bytes a read.
import { badFile } from '../../lib/errors.ts';
import { CallTable } from '../../lib/exchange/annotated/calls.ts';
import { REASONS, RESIDUES } from '../../lib/exchange/results/labels.ts';
import type { SampleFiles } from '../../lib/exchange/results/layout.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import { readJson } from '../../lib/files/json.ts';
import { encodeTags, type BamTag } from '../../lib/formats/bam/write-tags.ts';
import { ReadIdTable } from '../../lib/formats/read-id-table.ts';
import { lookupBy, RERUN, scanTable, type Row } from '../../lib/formats/tables/scan.ts';

/** Lower case is for users' own tags, and neither Dorado nor minimap2 starts one with y. */
export const TAGS = {
  class: 'yc',
  comment: 'yr',
  length: 'yl',
  bases: 'yb',
  positions: 'yp',
  probabilities: 'yq',
};

interface Label {
  isDecorated: boolean;
  tags: Buffer;
}

function labelOf(readClass: string, comment: string): Label {
  const tags = encodeTags([
    [TAGS.class, 'Z', readClass],
    [TAGS.comment, 'Z', comment],
  ]);
  return { isDecorated: readClass === REASONS.decorated.class, tags };
}

const MADE_BLANK = labelOf(REASONS.no_residue_kept.class, REASONS.no_residue_kept.comment);
const LENGTH_TAG = encodeTags([[TAGS.length, 'f', 0]]);
const UUID_LENGTH = 36;

/** Decoding takes longer than all else, and a UUID needs none. */
function nameIn(row: Row, column: number): string {
  const stored = row.raw(column);
  return stored.length === UUID_LENGTH && /^[\w-]+$/.test(stored) ? stored : row.text(column);
}

export class ReadLabels {
  readonly #ids = new ReadIdTable();
  readonly #labels: Label[] = [];
  readonly #labelOfRead: Uint8Array;
  readonly #lengths: Float32Array;
  /** Each read's residues form a chain from its last one back. They are numbered from 1. */
  readonly #lastResidue: Uint32Array;
  readonly #previous: Uint32Array;
  readonly #bases: Uint8Array;
  readonly #positions: Float32Array;
  readonly #probabilities: Float32Array;

  private constructor({ reads, residues }: SampleQc) {
    this.#labelOfRead = new Uint8Array(reads);
    this.#lengths = new Float32Array(reads);
    this.#lastResidue = new Uint32Array(reads);
    const room = Object.values(residues).reduce((sum, count) => sum + count, 1);
    this.#previous = new Uint32Array(room);
    this.#bases = new Uint8Array(room);
    this.#positions = new Float32Array(room);
    this.#probabilities = new Float32Array(room);
  }

  /** `removed` is the table of the calls that reclassification took away, if it ran. */
  static async read(files: SampleFiles, removed?: string): Promise<ReadLabels> {
    const labels = new ReadLabels(readJson<SampleQc>(files.qc));
    await labels.#readClasses(files.classes);
    await labels.#readCalls(files.calls, removed ? await CallTable.read(removed) : undefined);
    return labels;
  }

  get size(): number {
    return this.#ids.size;
  }

  /** The read's number, or -1. */
  find(name: string): number {
    return this.#ids.find(name);
  }

  tagsOf(read: number): Buffer {
    const label = this.#labels[this.#labelOfRead[read]!]!;
    const hasResidues = this.#lastResidue[read] !== 0;
    const parts = [(label.isDecorated && !hasResidues ? MADE_BLANK : label).tags];
    // Dorado writes 0 or -1 where it measured no tail.
    if (this.#lengths[read]! > 0) {
      LENGTH_TAG.writeFloatLE(this.#lengths[read]!, LENGTH_TAG.length - 4);
      parts.push(LENGTH_TAG);
    }
    if (hasResidues) parts.push(encodeTags(this.#residueTags(read)));
    return Buffer.concat(parts);
  }

  /** From the tail's 5' end on. */
  #residueTags(read: number): BamTag[] {
    const own: number[] = [];
    for (let at = this.#lastResidue[read]!; at !== 0; at = this.#previous[at]!) own.push(at);
    const [positions, bases] = [this.#positions, this.#bases];
    own.sort((a, b) => positions[a]! - positions[b]! || bases[a]! - bases[b]!);
    return [
      [TAGS.bases, 'Z', own.map((at) => RESIDUES[bases[at]!]).join('')],
      [TAGS.positions, 'Bf', own.map((at) => positions[at]!)],
      [TAGS.probabilities, 'Bf', own.map((at) => this.#probabilities[at]!)],
    ];
  }

  async #readClasses(path: string): Promise<void> {
    let read = 0;
    await scanTable(path, ({ column }) => {
      const [name, length] = [column('readname'), column('polya_length')];
      const byClass = lookupBy(column('class'), (readClass) =>
        lookupBy(
          column('comments'),
          (comment) => this.#labels.push(labelOf(readClass, comment)) - 1,
        ),
      );
      return (row) => {
        if (!this.#ids.addNew(nameIn(row, name))) {
          throw badFile(path, `${row.text(name)} is listed twice`, RERUN);
        }
        this.#labelOfRead[read] = byClass(row)(row);
        this.#lengths[read++] = row.number(length);
      };
    });
    if (read !== this.#lengths.length) {
      throw badFile(path, 'its reads are not as many as qc.json counts', RERUN);
    }
  }

  async #readCalls(path: string, removed?: CallTable): Promise<void> {
    let count = 0;
    await scanTable(path, ({ column }) => {
      const [name, status, place] = [column('readname'), column('status'), column('est_nonA_pos')];
      const baseOf = lookupBy(column('prediction'), (text) =>
        RESIDUES.findIndex((b) => b === text),
      );
      const probabilities = RESIDUES.map((base) => column(`p_${base}`));
      return (row) => {
        if (row.raw(status) !== 'kept') return;
        const at = ++count;
        const [readname, base, position] = [nameIn(row, name), baseOf(row), row.number(place)];
        const read = this.find(readname);
        if (read < 0) throw badFile(path, `${readname} is no read of this sample`, RERUN);
        const gone = removed?.of(readname);
        if (gone?.some((call) => call.residue === base && call.position === position)) return;
        this.#bases[at] = base;
        this.#positions[at] = position;
        this.#probabilities[at] = row.number(probabilities[base]!);
        this.#previous[at] = this.#lastResidue[read]!;
        this.#lastResidue[read] = at;
      };
    });
    if (count !== this.#bases.length - 1) {
      throw badFile(path, 'its residues are not as many as qc.json counts', RERUN);
    }
  }
}
