// The contigs of the new file, by which its records are numbered and ordered.
import { bytesOfRecord, contigIndexOf } from '../../lib/formats/bam/copy.ts';
import type { AlignmentRecord } from '../../lib/formats/bam/record.ts';
import { NotExportable } from '../job.ts';

const PLACES_ON_CONTIG = 2 ** 31;

function unlisted(): NotExportable {
  return new NotExportable(
    'its records name contigs that their header lacks. Put the @SQ lines back with ' +
      '`samtools view -bt`, and give that file to `foxtail export`.',
  );
}

export class Contigs {
  readonly lengths: number[];
  readonly #indices: Map<string, number>;

  constructor(contigs: { name: string; length: number }[]) {
    this.lengths = contigs.map(({ length }) => length);
    this.#indices = new Map(contigs.map(({ name }, index) => [name, index]));
  }

  /** -1 for "*". */
  readonly indexOf = (name: string): number => {
    const index = name === '*' ? -1 : this.#indices.get(name);
    if (index === undefined) throw unlisted();
    return index;
  };

  /** Rises through a file that is sorted by coordinate, where unplaced records come last. */
  readonly keyOf = ({ contig, start }: AlignmentRecord): number => {
    const index = this.indexOf(contig);
    return index < 0
      ? this.lengths.length * PLACES_ON_CONTIG
      : index * PLACES_ON_CONTIG + start + 1;
  };

  readonly encode = (record: AlignmentRecord): Buffer => {
    const bytes = bytesOfRecord(record, this.indexOf);
    // A BAM lists its contigs twice, and only its text is carried over.
    if (contigIndexOf(bytes) !== this.indexOf(record.contig)) throw unlisted();
    return bytes;
  };
}
