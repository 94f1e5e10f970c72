// Adds the tags to each record, and accounts for the reads of the results and of the files.
import { badFile } from '../../lib/errors.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { tagRemover, withTags } from '../../lib/formats/bam/copy.ts';
import { isPrimary, type AlignmentRecord } from '../../lib/formats/bam/record.ts';
import { skippedKind } from '../../lib/inputs/reads/dorado-bam.ts';
import { log } from '../../lib/log.ts';
import { counted } from '../../lib/wording.ts';
import { NotExportable } from '../job.ts';
import { TAGS, type ReadLabels } from './labels.ts';

const withoutOurTags = tagRemover(Object.values(TAGS));

export class Tagger {
  readonly #labels: ReadLabels;
  readonly #mayReplace: boolean;
  readonly #isSeen: Uint8Array;
  #strangers = 0;

  /** With `mayReplace`, tags of our names are those of an earlier export, and give way. */
  constructor(labels: ReadLabels, mayReplace: boolean) {
    this.#labels = labels;
    this.#mayReplace = mayReplace;
    this.#isSeen = new Uint8Array(labels.size);
  }

  /** `bytes` are the record's. */
  tag(record: AlignmentRecord, bytes: Buffer): Buffer {
    const bare = withoutOurTags(bytes);
    if (bare !== bytes && !this.#mayReplace) {
      throw new NotExportable(
        `another program has used one of the tags ${Object.values(TAGS).join(', ')}. Remove it ` +
          'with `samtools view -b -x`, and give that file to `foxtail export`.',
      );
    }
    const read = this.#labels.find(record.name);
    if (read < 0) {
      if (!skippedKind(record)) this.#strangers++;
      return bare;
    }
    if (isPrimary(record)) this.#isSeen[read] = 1;
    return withTags(bare, this.#labels.tagsOf(read));
  }

  /** The wrong file must never end as a success with no tags. */
  check({ name, runs }: Sample): void {
    const missing = this.#isSeen.reduce((count, isSeen) => count + 1 - isSeen, 0);
    if (missing > 0) {
      const paths = runs.flatMap(({ reads }) => reads ?? []).join(', ');
      const cause = `it lacks ${counted(missing, 'read')} of sample ${name}`;
      throw badFile(paths, cause, 'Give the reads that these results were made from.');
    }
    if (this.#strangers === 0) return;
    const reads = counted(this.#strangers, 'read is', 'reads are');
    log.warn(`${name}: ${reads} not in the results, and so got no tags.`);
  }
}
